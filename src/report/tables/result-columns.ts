import type { Comparison } from '../../experiments/compare/compare.js';
import type { Metric } from '../../experiments/rows/metrics.js';
import { RELATIONS, type Relation } from '../../experiments/rows/relations.js';
import type { OptimumRow, PolicyCeiling, PolicyRow, Row } from '../../experiments/rows/rows.js';
import type { RowSummary } from '../../experiments/study/summary.js';
import { grouped } from '../../io/limits.js';
import { type Column, type ColumnName, nameColumn, ON_REQUEST } from '../columns.js';
import {
  ABSENT,
  duration,
  fixed,
  lowerBound,
  percent,
  rate,
  timesAllowance,
  upperBound,
  withInterval,
} from '../number-text.js';
import type { ColumnRole } from '../text-table.js';
import { CEILING_NOTE, ceilingName } from './ceiling-text.js';
import { type Bounds, distance, loosestBound, provenWithin, WITHIN_NOTE } from './distance-text.js';
import { keptRole, satisfiedText, seedsKept, verdict } from './guarantee-text.js';
import { missRatesOf } from './points.js';
import { optimaNamed, referencesOf, type Summary } from './references.js';
import { labelOf, paperNameOf, sharingOf, summaryLabel } from './row-names.js';

/** A column's cells, with whatever of its role differs between one seed and several. */
type Form<Item> = Partial<ColumnRole> & Pick<Column<Item>, 'cell'>;
/** Several columns can share a name, and there are none if the results lack what they would show. */
type Forms<Item> = Form<Item> | Form<Item>[];
type FormsFor<Results, Item> = Forms<Item> | ((results: Results) => Forms<Item>);

interface Definition extends Partial<ColumnRole> {
  readonly oneSeed?: FormsFor<Comparison, Row>;
  readonly overSeeds?: FormsFor<Summary, RowSummary>;
}

export const EXCHANGE_NOTE =
  'An exchange is a renegotiation of the sharing between operators, counted over the scored periods.';
const SHORTFALL = {
  header: 'shortfall /\nallowance',
  note: "Shortfall is how far the worst client's packets fell below the least quality, as a multiple of the hinge's allowance.",
};

/** Leaves a policy's cell empty. */
function ofOptima(cell: (row: OptimumRow) => string): Form<Row>['cell'] {
  return (row) => (row.kind === 'optimum' ? cell(row) : '');
}

function ofCeiling(cell: (ceiling: PolicyCeiling) => string): Form<Row>['cell'] {
  return (row) => (row.kind === 'policy' && row.ceiling ? cell(row.ceiling) : ABSENT);
}

function meanOf(metric: Metric, decimals: number, style?: { scale?: number; sign?: boolean }): Form<RowSummary> {
  return { cell: ({ metrics }) => withInterval(metrics[metric], decimals, style) };
}

function qoeText(row: Row): string {
  return row.kind === 'optimum' ? lowerBound(row.lower, 3) : fixed(row.qoe, 3);
}

export function matchedBounds(row: Row): Bounds {
  const { matchedLower = null, matchedUpper = null } = row as PolicyRow;
  return { lower: matchedLower, upper: matchedUpper };
}

function referenceHeader(row: OptimumRow): string {
  if (row.relaxedMissRate !== undefined) return `${sharingOf(row)} at\n${rate(row.relaxedMissRate)} misses`;
  return paperNameOf(row) ?? (row.name === 'no-sharing' ? sharingOf(row) : `${sharingOf(row)}\n(${row.guarantee})`);
}

/** One seed's rows against an optimum. */
function against(reference: OptimumRow): Form<Row> {
  return {
    header: `against\n${referenceHeader(reference)}`,
    beside: ['kept'],
    cell: (row) => (row === reference ? '' : distance(row.qoe, reference)),
  };
}

/** Several seeds' rows against an optimum: in percent, or in QoE and marked so where the optimum is too near 0. */
function meanAgainst(relation: Relation, { exact }: Summary): Form<RowSummary> {
  return {
    beside: [exact ? 'kept' : 'hinge'],
    cell: ({ metrics }) => {
      const share = metrics[`${relation}Percent`];
      if (share) return withInterval(share, 2, { sign: true });
      return metrics[relation] ? `${withInterval(metrics[relation], 3, { sign: true })} QoE` : ABSENT;
    },
  };
}

/** The gap to the first or the second of the optima that rows are measured against. */
function gapColumn(place: number): Definition {
  return {
    oneSeed: (comparison) => {
      const reference = referencesOf(comparison).at(place);
      if (!reference) return [];
      const beside = reference.guarantee === 'hinge' ? ['kept', 'hinge'] : ['kept'];
      return { ...against(reference), rank: place === 0 ? undefined : 3, beside };
    },
    overSeeds: (summary) => {
      const { rows, gaps, exact } = summary;
      const gap = gaps[place];
      // A sweep need not solve both optima.
      const solved = gaps.filter((each) => rows.some(({ metrics }) => metrics[each]));
      return {
        ...meanAgainst(gap, summary),
        header: `below\n${RELATIONS[gap].replace('-', '-\n')}${exact ? ' ' : '\n'}(%)`,
        rank: !solved.includes(gap) ? ON_REQUEST : gap === solved[0] ? undefined : 3,
        note: "Below: the optimum's QoE less the row's, so a negative figure means that the row scored more.",
      };
    },
  };
}

/** The loosest of the settled optima's bounds. An unsettled one has a note of its own. */
function loosestBoundNote({ rows }: Comparison): string | undefined {
  const loosest = loosestBound(
    rows.filter((row): row is OptimumRow => row.kind === 'optimum' && row.status === 'optimal'),
  );
  return loosest && `Each settled optimum is proven to lie at most ${loosest} above the QoE shown.`;
}

/** In how many seeds each row kept the miss guarantee, which is named by its rate if all points have the same. */
function keptOverSeeds({ study, points }: Summary): Form<RowSummary> {
  const [missRate, ...others] = new Set(missRatesOf(study, points));
  const known = missRate !== undefined && others.length === 0;
  const name = known ? rate(1 - missRate) : 'missRate';
  return {
    header: `kept\n${name}`,
    guarantee: 'verdict',
    note: `Kept ${name}: the seeds in which no client missed more than ${known ? rate(missRate) : 'that share'} of its packets.`,
    cell: (row) => seedsKept(row, 'exact'),
  };
}

function countsText({ counts }: RowSummary): string {
  return Object.entries(counts)
    .flatMap(([outcome, count]) => (count === 0 ? [] : [`${count} ${outcome}`]))
    .join(', ')
    .replace(/^(\d+) ok$/, '$1');
}

/** Every column of a comparison or a study, for the terminal, Markdown, LaTeX and HTML alike. */
const COLUMNS: Readonly<Record<ColumnName, Definition>> = {
  qoe: { header: 'QoE', oneSeed: { cell: qoeText }, overSeeds: meanOf('qoe', 3) },
  within: {
    header: 'proven\nwithin',
    rank: 2,
    note: WITHIN_NOTE,
    oneSeed: (comparison) => ({ cell: ofOptima(provenWithin), noteInstead: loosestBoundNote(comparison) }),
  },
  bounds: {
    oneSeed: [
      { header: 'lower\nbound', cell: ofOptima(({ lower }) => lowerBound(lower, 3)) },
      { header: 'upper\nbound', cell: ofOptima(({ upper }) => upperBound(upper, 3)) },
    ],
  },
  'aimed-at': {
    oneSeed: ({ gap }) => ({ header: 'gap\naimed\nat', cell: ofOptima((row) => (row.gap ?? gap).toExponential()) }),
  },
  gain: {
    oneSeed: (comparison) => optimaNamed(comparison, 'no-sharing').map(against),
    overSeeds: (summary) => ({
      ...meanAgainst('gain', summary),
      header: 'gain\n(%)',
      rank: 4,
      note: 'Gain is over the best with no sharing.',
    }),
  },
  gap: gapColumn(0),
  'second-gap': gapColumn(1),
  'dynamic-gap': {
    oneSeed: (comparison) =>
      optimaNamed(comparison, comparison.judgedBy === 'exact' ? 'dynamic-exact' : 'dynamic').map(against),
  },
  kept: {
    oneSeed: ({ guarantee }) => ({
      ...keptRole(guarantee),
      cell: (row) => verdict(row.keptMissRate, percent(row.worstMissRate)),
    }),
    overSeeds: (summary) => ({ ...keptOverSeeds(summary), ...(!summary.exact && { paperOnly: true, rank: 1 }) }),
  },
  // What `kept` says, without the misses, for the tables after the first.
  verdict: {
    name: '',
    id: 'kept',
    oneSeed: ({ guarantee }) => ({
      ...keptRole(guarantee),
      header: `kept\n${rate(1 - guarantee.missRate)}?`,
      cell: (row) => verdict(row.keptMissRate),
    }),
    overSeeds: keptOverSeeds,
  },
  hinge: {
    oneSeed: ({ judgedBy }) => ({
      header: 'kept hinge?\nand worst\nshortfall',
      ...(judgedBy === 'exact' ? { rank: 5 } : { rank: 1, guarantee: 'verdict' }),
      note: "The hinge limits how far packets fall short of the least quality; the worst client's shortfall is a multiple of its allowance.",
      cell: (row) => verdict(row.keptHinge, timesAllowance(row.worstShortfallRatio)),
    }),
    overSeeds: ({ exact }) => ({
      header: 'kept\nhinge',
      ...(exact ? { paperOnly: true, rank: 7 } : { guarantee: 'verdict' }),
      note: "Kept hinge: the seeds in which every client's shortfall in quality stayed within its allowance.",
      cell: (row) => seedsKept(row, 'hinge'),
    }),
  },
  misses: {
    header: 'worst\nmisses\n(%)',
    rank: 2,
    guarantee: 'margin',
    note: "Misses are the worst client's.",
    overSeeds: meanOf('worstMissRate', 2, { scale: 100 }),
  },
  satisfied: {
    note: 'A client is satisfied if its own misses are within the guarantee.',
    oneSeed: { header: 'clients\nsatisfied', rank: 4, cell: (row) => satisfiedText(row.satisfied) },
    overSeeds: ({ exact }) => ({
      ...meanOf('satisfied', 1, { scale: 100 }),
      header: 'clients\nsatisfied\n(%)',
      rank: exact ? 5 : 6,
      paperOnly: !exact,
    }),
  },
  shortfall: {
    ...SHORTFALL,
    overSeeds: ({ exact }) => ({ ...meanOf('worstShortfallRatio', 2), rank: exact ? 7 : 5, paperOnly: exact }),
  },
  exchanges: {
    header: 'exchanges',
    note: EXCHANGE_NOTE,
    oneSeed: { cell: (row) => (row.qoe === null ? ABSENT : grouped(row.exchanges)) },
  },
  time: { header: 'time', oneSeed: { cell: (row) => duration(row.seconds) } },
  seeds: {
    overSeeds: ({ study, rows }) => ({
      header: 'seeds',
      words: true,
      rank: rows.every(({ counts }) => counts.ok === study.seeds.length) ? ON_REQUEST : undefined,
      cell: countsText,
    }),
  },

  // A policy beside its matched optimum.
  'matched-qoe': { header: 'QoE', oneSeed: { cell: qoeText } },
  // The policy's QoE again, for a later table.
  'own-qoe': { name: '', id: 'own-qoe', header: 'QoE', oneSeed: { cell: qoeText }, overSeeds: meanOf('qoe', 3) },
  'matched-bounds': {
    oneSeed: [
      { header: 'matched,\nlower bound', rank: 1, cell: (row) => lowerBound(matchedBounds(row).lower, 3) },
      { header: 'matched,\nupper bound', rank: 1, cell: (row) => upperBound(matchedBounds(row).upper, 3) },
    ],
  },
  'matched-gap': {
    header: 'against\nmatched',
    beside: ['kept'],
    oneSeed: { cell: (row) => distance(row.qoe, matchedBounds(row)) },
  },

  // A policy beside its ceiling.
  ceiling: {
    note: CEILING_NOTE,
    beside: ['own-qoe', 'kept'],
    oneSeed: [
      { header: 'ceiling', words: true, cell: ofCeiling(({ hyperperiod }) => ceilingName(hyperperiod)) },
      { header: 'lower\nbound', cell: ofCeiling(({ lower }) => lowerBound(lower, 3)) },
      { header: 'upper\nbound', cell: ofCeiling(({ upper }) => upperBound(upper, 3)) },
    ],
    overSeeds: [
      { header: 'ceiling', words: true, cell: ({ ceiling }) => (ceiling ? ceilingName(ceiling.hyperperiod) : ABSENT) },
      {
        header: "ceiling's\nQoE",
        cell: ({ ceiling }) =>
          ceiling?.infeasible ? `infeasible in ${ceiling.infeasible}` : withInterval(ceiling?.qoe, 3),
      },
    ],
  },
  'ceiling-gap': {
    beside: ['own-qoe', 'kept'],
    oneSeed: { header: 'against\nceiling', cell: (row) => ofCeiling((ceiling) => distance(row.qoe, ceiling))(row) },
    overSeeds: {
      header: 'below\nceiling (%)',
      cell: ({ ceiling }) => withInterval(ceiling?.distancePercent, 2, { sign: true }),
    },
  },

  // A policy less the baseline, seed by seed.
  'diff-qoe': { header: 'QoE', beside: ['diff-misses'], overSeeds: meanOf('qoe', 3, { sign: true }) },
  'diff-misses': {
    header: 'worst misses\n(% points)',
    guarantee: 'margin',
    overSeeds: meanOf('worstMissRate', 2, { sign: true, scale: 100 }),
  },
  'diff-satisfied': {
    header: 'clients satisfied\n(% points)',
    rank: 1,
    overSeeds: meanOf('satisfied', 1, { sign: true, scale: 100 }),
  },
  'diff-shortfall': {
    ...SHORTFALL,
    overSeeds: ({ exact }) => ({ ...meanOf('worstShortfallRatio', 2, { sign: true }), rank: exact ? ON_REQUEST : 2 }),
  },
  pairs: {
    header: 'pairs',
    overSeeds: ({ study, points }) => {
      const differences = points.flatMap((point) => point.differences);
      const allPaired = differences.every(({ metrics }) => metrics.qoe?.n === study.seeds.length);
      return { rank: allPaired ? ON_REQUEST : undefined, cell: ({ metrics }) => String(metrics.qoe?.n ?? 0) };
    },
  },
};

function columnsOf<Results, Item>(name: ColumnName, results: Results, given?: FormsFor<Results, Item>): Column<Item>[] {
  if (!given) throw new Error(`The column ${name} has no form for this table.`);
  const forms = typeof given === 'function' ? given(results) : given;
  return [forms].flat().map((form) => ({ name, header: '', ...COLUMNS[name], ...form }));
}

/** The rows' names, and then these columns. */
export function oneSeedColumns(comparison: Comparison, names: readonly ColumnName[], label = labelOf): Column<Row>[] {
  return [nameColumn(label), ...names.flatMap((name) => columnsOf(name, comparison, COLUMNS[name].oneSeed))];
}

/** The same, with means over seeds. */
export function overSeedsColumns(summary: Summary, names: readonly ColumnName[]): Column<RowSummary>[] {
  return [nameColumn(summaryLabel), ...names.flatMap((name) => columnsOf(name, summary, COLUMNS[name].overSeeds))];
}
