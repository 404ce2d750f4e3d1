import type { Comparison } from '../../experiments/compare/compare.js';
import type { OptimumRow, Row } from '../../experiments/rows/rows.js';
import type { RunHeader } from '../../experiments/rows/run-header.js';
import { grouped } from '../../io/limits.js';
import { type Column, type Group, nameColumn, tableOf } from '../columns.js';
import { ABSENT, fixed, lowerBound, percent, plural, rate, timesAllowance } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { comparisonCaveats, comparisonNotes, guaranteeName } from './comparison-notes.js';
import { distance, provenWithin, WITHIN_NOTE } from './distance-text.js';
import { paperNameOf, sharingOf } from './row-names.js';

export function runTitle({ scenario, seed, periods, scoredPeriods }: RunHeader): string {
  const window = scoredPeriods === periods ? '' : `, the last ${grouped(scoredPeriods)} scored`;
  return `${scenario}: seed ${seed}, ${plural(periods, 'period')}${window}`;
}

export function labelOf(row: Row): string {
  if (row.kind === 'policy') return row.name + (row.brokenRules ? ' (invalid)' : '');
  const marks = [
    paperNameOf(row),
    row.relaxedMissRate !== undefined && `${rate(row.relaxedMissRate)} misses`,
    row.guarantee === 'off' && row.infeasibleGuarantee && 'off',
    row.status === 'limit' && 'limit',
    row.status === 'infeasible' && 'infeasible',
  ].filter(Boolean);
  return sharingOf(row) + (marks.length > 0 ? ` (${marks.join(', ')})` : '');
}

/** The rows under headings that say what each group is, the guarantee that users care about first. */
export function comparisonGroups(comparison: Comparison): Group<Row>[] {
  const guarantee = guaranteeName(comparison);
  const headings = {
    exact: `The best possible under the ${guarantee}`,
    relaxed: `The best possible at the lowest missRate shown feasible, in place of the ${guarantee}`,
    hinge: 'The best possible under the hinge, a stricter stand-in for that guarantee',
    off: 'The best possible with no guarantee',
    policy: 'Policies, which do not know the future',
  };
  const groupOf = (row: Row): string =>
    row.kind === 'policy' ? 'policy' : row.relaxedMissRate === undefined ? row.guarantee : 'relaxed';
  return Object.entries(headings)
    .map(([group, heading]) => ({
      heading,
      items: comparison.rows.filter((row) => groupOf(row) === group),
    }))
    .filter(({ items }) => items.length > 0);
}

/** The optima of these names that have a schedule. */
export function optimaNamed({ rows }: Comparison, ...names: readonly string[]): OptimumRow[] {
  return names.flatMap((name) =>
    rows.filter((row): row is OptimumRow => row.kind === 'optimum' && row.name === name && row.qoe !== null),
  );
}

/** The two optima that rows are measured against: OPT-SS, and beside it OPT-SS* under a feasible hinge, or else OPT. */
function referencesOf(comparison: Comparison): OptimumRow[] {
  const [fixedHinge] = optimaNamed(comparison, 'static');
  const byHinge = comparison.judgedBy !== 'exact' && fixedHinge?.guarantee === 'hinge';
  const order = byHinge ? ['static', 'dynamic'] : ['dynamic-exact', 'static', 'dynamic'];
  return optimaNamed(comparison, 'static-exact', ...order).slice(0, 2);
}

export function againstHeader(row: OptimumRow): string {
  if (row.relaxedMissRate !== undefined) return `against\n${sharingOf(row)} at\n${rate(row.relaxedMissRate)} misses`;
  return `against\n${paperNameOf(row) ?? (row.name === 'no-sharing' ? sharingOf(row) : `${sharingOf(row)}\n(${row.guarantee})`)}`;
}

export function against(row: Row, reference: OptimumRow): string {
  return row === reference ? '' : distance(row.qoe, reference);
}

export function verdict(kept: boolean | undefined, figure: string): string {
  return kept === undefined ? ABSENT : `${kept ? 'yes' : 'NO'} ${figure.padStart(6)}`;
}

/** Rounded down, so that 100% means everyone. */
export function satisfiedText(share: number | null | undefined): string {
  return share === null || share === undefined ? ABSENT : `${Math.floor(100 * share + 1e-9)}%`;
}

export function keptNote({ minQuality, missRate }: Comparison['guarantee']): string {
  return `A packet below quality ${minQuality} is a miss, and the ${rate(1 - missRate)} guarantee is kept if no client misses more than ${rate(missRate)} of its packets.`;
}

/** The verdict alone, for the tables that follow the first. */
export function keptColumn({ guarantee }: Comparison): Column<Row> {
  return {
    name: '',
    header: `kept\n${rate(1 - guarantee.missRate)}?`,
    guarantee: 'verdict',
    note: keptNote(guarantee),
    cell: ({ keptMissRate }) => (keptMissRate === undefined ? ABSENT : keptMissRate ? 'yes' : 'NO'),
  };
}

/** The loosest of the settled optima's bounds. An unsettled one has a note of its own. */
function boundsNote({ rows }: Comparison): string | undefined {
  const widths = rows.flatMap((row) => (row.kind === 'optimum' && row.status === 'optimal' ? [provenWithin(row)] : []));
  const loosest = [true, false].flatMap((shares) =>
    widths
      .filter((text) => text.endsWith('%') === shares)
      .sort((a, b) => Number.parseFloat(b) - Number.parseFloat(a))
      .slice(0, 1),
  );
  if (loosest.length === 0) return undefined;
  return `Each settled optimum is proven to lie at most ${loosest.join(' or ')} above the QoE shown.`;
}

export function comparisonTable(comparison: Comparison): TextTable {
  const references = referencesOf(comparison);
  const kept: Column<Row> = {
    ...keptColumn(comparison),
    name: 'kept',
    header: `kept ${rate(1 - comparison.guarantee.missRate)}?\nand worst\nmisses`,
    cell: (row) => verdict(row.keptMissRate, percent(row.worstMissRate)),
  };
  const hinge: Column<Row> = {
    name: 'hinge',
    header: 'kept hinge?\nand worst\nshortfall',
    rank: comparison.judgedBy === 'exact' ? 5 : 1,
    guarantee: comparison.judgedBy === 'exact' ? undefined : 'verdict',
    note: "The hinge limits how far packets fall short of the least quality; the worst client's shortfall is a multiple of its allowance.",
    cell: (row) => verdict(row.keptHinge, timesAllowance(row.worstShortfallRatio)),
  };
  const gaps = references.map(
    (reference, place): Column<Row> => ({
      name: place === 0 ? 'gap' : 'second-gap',
      header: againstHeader(reference),
      rank: place === 0 ? undefined : 3,
      beside: reference.guarantee === 'hinge' ? [kept, hinge] : [kept],
      cell: (row) => against(row, reference),
    }),
  );
  return tableOf({
    title: `${runTitle(comparison)}; ${comparison.kernel === 'simd' ? 'SIMD' : 'scalar'} kernel`,
    columns: [
      nameColumn(labelOf),
      {
        name: 'qoe',
        header: 'QoE',
        cell: (row) => (row.kind === 'optimum' ? lowerBound(row.lower, 3) : fixed(row.qoe, 3)),
      },
      {
        name: 'within',
        header: 'proven\nwithin',
        rank: 2,
        note: WITHIN_NOTE,
        noteInstead: boundsNote(comparison),
        cell: (row) => (row.kind === 'optimum' ? provenWithin(row) : ''),
      },
      ...gaps,
      kept,
      {
        name: 'satisfied',
        header: 'clients\nsatisfied',
        rank: 4,
        note: 'A client is satisfied if its own misses are within the guarantee.',
        cell: (row) => satisfiedText(row.satisfied),
      },
      hinge,
    ],
    groups: comparisonGroups(comparison),
    notes: comparisonNotes(comparison, references),
    paper: { title: runTitle(comparison), notes: comparisonCaveats(comparison, references) },
  });
}
