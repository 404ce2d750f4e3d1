import type { Comparison } from '../../experiments/compare/compare.js';
import type { PolicyRow } from '../../experiments/rows/rows.js';
import type { RunHeader } from '../../experiments/rows/run-header.js';
import { grouped } from '../../io/limits.js';
import { LAYOUTS, tableOf } from '../columns.js';
import { plural } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { CEILING_NOTE, ceilingCaveat, FORESIGHT_NOTE } from './ceiling-text.js';
import { comparisonCaveats, comparisonNotes } from './comparison-notes.js';
import { whatIsKnown } from './distance-text.js';
import { EXCHANGE_NOTE, matchedBounds, oneSeedColumns } from './result-columns.js';
import { comparisonGroups } from './row-names.js';

export function runTitle({ scenario, seed, periods, scoredPeriods }: RunHeader): string {
  const window = scoredPeriods === periods ? '' : `, the last ${grouped(scoredPeriods)} scored`;
  return `${scenario}: seed ${seed}, ${plural(periods, 'period')}${window}`;
}

export function comparisonTable(comparison: Comparison): TextTable {
  return tableOf({
    title: `${runTitle(comparison)}; ${comparison.kernel === 'simd' ? 'SIMD' : 'scalar'} kernel`,
    columns: oneSeedColumns(comparison, LAYOUTS.comparison),
    groups: comparisonGroups(comparison),
    notes: comparisonNotes(comparison),
    paper: { title: runTitle(comparison), notes: comparisonCaveats(comparison) },
  });
}

/** Each row's bounds, and what it cost. */
export function detailsTable(comparison: Comparison): TextTable {
  const table = tableOf({
    title: `${comparison.scenario}: bounds and costs`,
    columns: oneSeedColumns(comparison, LAYOUTS.details),
    groups: comparisonGroups(comparison),
    notes: [EXCHANGE_NOTE],
    paper: { name: 'details', notes: [] },
  });
  // HTML would move the verdict in between the two bounds.
  return { ...table, guaranteeColumns: [] };
}

/** None for results that have no ceilings. */
export function ceilingTables(comparison: Comparison): TextTable[] {
  const policies = comparison.rows.filter(
    (row): row is PolicyRow => row.kind === 'policy' && row.ceiling !== undefined,
  );
  if (policies.length === 0) return [];
  const caveats = [...new Set(policies.flatMap(({ ceiling }) => (ceiling && ceilingCaveat(ceiling)) || []))];
  return [
    tableOf({
      title: `${comparison.scenario}: each policy against its ceiling`,
      columns: oneSeedColumns(comparison, LAYOUTS.ceilings),
      groups: [{ items: policies }],
      notes: [`${CEILING_NOTE} ${FORESIGHT_NOTE}`, ...caveats],
      paper: { name: 'ceilings', onRequest: true, notes: [FORESIGHT_NOTE, ...caveats] },
    }),
  ];
}

/** One table if matched optima were solved, else none. */
export function matchedTables(comparison: Comparison): TextTable[] {
  const { scenario, rows, judgedBy } = comparison;
  const policies = rows.filter((row): row is PolicyRow => 'matchedUpper' in row);
  if (policies.length === 0) return [];
  const allowed = judgedBy === 'exact' ? 'as many misses as' : 'as much shortfall as';
  return [
    tableOf({
      title: `${scenario}: each policy against its matched optimum`,
      columns: oneSeedColumns(comparison, LAYOUTS.matched, ({ name }) => name),
      groups: [{ items: policies }],
      notes: [
        `A policy's matched optimum is the dynamic one in which each client may have ${allowed} the policy gave it, where that is more than the guarantee allows. No lawful policy can beat it.`,
        ...policies
          .filter(({ matchedLimited }) => matchedLimited)
          .map((row) => `That of ${row.name} is not settled: ${whatIsKnown(matchedBounds(row))}.`),
      ],
      paper: { name: 'matched' },
    }),
  ];
}
