import type { Comparison } from '../../experiments/compare/compare.js';
import type { OptimumRow, PolicyRow, Row } from '../../experiments/rows/rows.js';
import { grouped } from '../../io/limits.js';
import { type Column, nameColumn, tableOf } from '../columns.js';
import { ABSENT, duration, fixed, lowerBound, upperBound } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { against, againstHeader, comparisonGroups, keptColumn, labelOf, optimaNamed } from './comparison-table.js';
import { distance, whatIsKnown } from './distance-text.js';

const EXCHANGE_NOTE =
  'An exchange is a renegotiation of the sharing between operators, counted over the scored periods.';

/** What the first table leaves out. */
export function detailsTable(comparison: Comparison): TextTable {
  const { scenario, judgedBy } = comparison;
  const references = optimaNamed(comparison, 'no-sharing', judgedBy === 'exact' ? 'dynamic-exact' : 'dynamic');
  // It stays beside the gaps, and does not come between the bounds.
  const kept = { ...keptColumn(comparison), guarantee: undefined };
  const ofOptima =
    (cell: (row: OptimumRow) => string): Column<Row>['cell'] =>
    (row) =>
      row.kind === 'optimum' ? cell(row) : '';
  return tableOf({
    title: `${scenario}: bounds and costs`,
    columns: [
      nameColumn(labelOf),
      { name: 'bounds', header: 'lower\nbound', cell: ofOptima(({ lower }) => lowerBound(lower, 3)) },
      { name: 'bounds', header: 'upper\nbound', cell: ofOptima(({ upper }) => upperBound(upper, 3)) },
      { name: 'aimed-at', header: 'gap\naimed\nat', cell: ofOptima(({ gap = comparison.gap }) => gap.toExponential()) },
      ...references.map(
        (reference): Column<Row> => ({
          name: reference.name === 'no-sharing' ? 'gain' : 'dynamic-gap',
          header: againstHeader(reference),
          beside: [kept],
          cell: (row) => against(row, reference),
        }),
      ),
      kept,
      {
        name: 'exchanges',
        header: 'exchanges',
        note: EXCHANGE_NOTE,
        cell: (row) => (row.qoe === null ? ABSENT : grouped(row.exchanges)),
      },
      { name: 'time', header: 'time', cell: (row) => duration(row.seconds) },
    ],
    groups: comparisonGroups(comparison),
    notes: [EXCHANGE_NOTE],
    paper: { name: 'details', notes: [] },
  });
}

/** One table if matched optima were solved, else none. */
export function matchedTables(comparison: Comparison): TextTable[] {
  const { scenario, rows, judgedBy } = comparison;
  const policies = rows
    .filter((row): row is PolicyRow => 'matchedUpper' in row)
    .map((row) => ({ ...row, lower: row.matchedLower ?? null, upper: row.matchedUpper ?? null }));
  if (policies.length === 0) return [];
  const allowed = judgedBy === 'exact' ? 'as many misses as' : 'as much shortfall as';
  const kept = keptColumn(comparison);
  return [
    tableOf<(typeof policies)[number]>({
      title: `${scenario}: each policy against its matched optimum`,
      columns: [
        nameColumn(({ name }) => name),
        { name: 'matched-qoe', header: 'QoE', cell: ({ qoe }) => fixed(qoe, 3) },
        { name: 'matched-bounds', header: 'matched,\nlower bound', rank: 1, cell: ({ lower }) => lowerBound(lower, 3) },
        { name: 'matched-bounds', header: 'matched,\nupper bound', rank: 1, cell: ({ upper }) => upperBound(upper, 3) },
        { name: 'matched-gap', header: 'against\nmatched', beside: [kept], cell: (row) => distance(row.qoe, row) },
        kept,
      ],
      groups: [{ items: policies }],
      notes: [
        `A policy's matched optimum is the dynamic one in which each client may have ${allowed} the policy gave it, where that is more than the guarantee allows. No lawful policy can beat it.`,
        ...policies
          .filter(({ matchedLimited }) => matchedLimited)
          .map((row) => `That of ${row.name} is not settled: ${whatIsKnown(row)}.`),
      ],
      paper: { name: 'matched' },
    }),
  ];
}
