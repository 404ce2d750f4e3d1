import type { Metric } from '../../experiments/rows/metrics.js';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import type { Relation } from '../../experiments/rows/relations.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { PairedDifference, PointSummary, RowSummary } from '../../experiments/study/summary.js';
import { type Column, type Group, nameColumn, ON_REQUEST, tableOf } from '../columns.js';
import { ABSENT, plural, rate, valueText, withInterval } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { groupRows } from './point-groups.js';
import { missRatesOf } from './point-guarantee.js';
import { gapsShown, optimaThenPolicies, summaryLabel } from './row-names.js';

const SHORTFALL_NOTE =
  "Shortfall is how far the worst client's packets fell below the least quality, as a multiple of the hinge's allowance.";

/** Such as `paper, periods = 400`. Of tied paths that have the same value, only the first is named. */
export function pointLabel(
  { parameters, axes }: StudyHeader,
  { scenario, values }: Pick<PointSummary, 'scenario' | 'values'>,
): string {
  const textOf = (path: string): string => valueText(values[parameters.indexOf(path)]);
  const named = axes.flatMap((axis) =>
    axis.filter((path, place) => axis.findIndex((other) => textOf(other) === textOf(path)) === place),
  );
  return [scenario, ...named.map((path) => `${path} = ${textOf(path)}`)].join(', ');
}

function countsText({ counts }: RowSummary): string {
  return Object.entries(counts)
    .flatMap(([outcome, count]) => (count === 0 ? [] : [`${count} ${outcome}`]))
    .join(', ');
}

/** In percent, or in QoE and marked so where the optimum is too near 0. */
function relative({ metrics }: RowSummary, metric: Relation): string {
  const share = metrics[`${metric}Percent` as Metric];
  if (share) return withInterval(share, 2, { sign: true });
  return metrics[metric] ? `${withInterval(metrics[metric], 3, { sign: true })} QoE` : ABSENT;
}

function markNotes(rows: readonly RowSummary[]): string[] {
  const marked = (mark: string): boolean =>
    rows.some((row) => row.kind === 'optimum' && summaryLabel(row).includes(mark));
  return [
    ...(marked('off')
      ? ['A row marked (off) is the optimum with no guarantee, since the hinge was infeasible for every seed counted.']
      : []),
    ...(marked('% misses')
      ? [
          "A row marked with a share of misses had no schedule at the scenario's missRate. Each seed is solved at its lowest missRate shown feasible, and the mark is their mean.",
        ]
      : []),
    ...(marked('limit')
      ? [
          'A row marked (limit) was settled for no seed, so the true optimum may be well above this mean of lower bounds.',
        ]
      : []),
    ...(rows.some(({ counts, basis }) =>
      Object.entries(counts).some(([outcome, count]) => count > 0 && outcome !== basis),
    )
      ? [
          'Where seeds came out differently, a mean, and every gap to it, is over the ok seeds only; with none, over the infeasible ones.',
        ]
      : []),
  ];
}

function boundsNote({ gap }: StudyHeader, rows: readonly RowSummary[]): string[] {
  const widths = new Map<string, number>();
  for (const { name, kind, basis, metrics } of rows) {
    if (kind === 'optimum' && basis !== 'limit' && metrics.qoe)
      widths.set(name, Math.max(widths.get(name) ?? 0, Number((metrics.gap?.mean ?? gap).toPrecision(2))));
  }
  if (widths.size === 0) return [];
  const own = [...widths]
    .filter(([, width]) => width !== gap)
    .map(([name, width]) => `; for ${name}, ${width.toExponential()}`);
  return [`An optimum's QoE is its lower bound, within ${gap.toExponential()} (relative) of its upper${own.join('')}.`];
}

/** In how many seeds each row kept each guarantee. */
export function keptColumns(
  study: StudyHeader,
  points: readonly PointSummary[],
): Record<JudgedGuarantee, Column<RowSummary>> {
  const [missRate, ...others] = new Set(missRatesOf(study, points));
  const known = missRate !== undefined && others.length === 0;
  const name = known ? rate(1 - missRate) : 'missRate';
  const countOf =
    (guarantee: JudgedGuarantee): Column<RowSummary>['cell'] =>
    ({ kept, counts, basis }) =>
      kept ? `${kept[guarantee]}/${counts[basis]}` : ABSENT;
  return {
    exact: {
      name: 'kept',
      header: `kept\n${name}`,
      guarantee: 'verdict',
      note: `Kept ${name}: the seeds in which no client missed more than ${known ? rate(missRate) : 'that share'} of its packets.`,
      cell: countOf('exact'),
    },
    hinge: {
      name: 'hinge',
      header: 'kept\nhinge',
      guarantee: 'verdict',
      note: "Kept hinge: the seeds in which every client's shortfall in quality stayed within its allowance.",
      cell: countOf('hinge'),
    },
  };
}

function meansColumns(study: StudyHeader, points: readonly PointSummary[]): Column<RowSummary>[] {
  const { guarantee, gaps } = gapsShown(study, points);
  const exact = guarantee === 'exact';
  const both = keptColumns(study, points);
  const kept = both[guarantee];
  const other = { ...both[exact ? 'hinge' : 'exact'], paperOnly: true, rank: exact ? 7 : 1 };
  const rows = points.flatMap((point) => point.rows);
  const allOk = rows.every(({ counts }) => counts.ok === study.seeds.length);
  // A sweep need not solve both optima.
  const solved = gaps.map(({ metric }) => metric).filter((metric) => rows.some(({ metrics }) => metrics[metric]));
  return [
    nameColumn(summaryLabel),
    { name: 'qoe', header: 'QoE', cell: ({ metrics }) => withInterval(metrics.qoe, 3) },
    {
      name: 'gain',
      header: 'gain\n(%)',
      rank: 4,
      beside: [kept],
      note: 'Gain is over the best with no sharing.',
      cell: (row) => relative(row, 'gain'),
    },
    ...gaps.map(
      ({ metric, optimum }, place): Column<RowSummary> => ({
        name: place === 0 ? 'gap' : 'second-gap',
        header: `below\n${optimum.replace('-', '-\n')}${exact ? ' ' : '\n'}(%)`,
        rank: !solved.includes(metric) ? ON_REQUEST : metric === solved[0] ? undefined : 3,
        beside: [kept],
        note: "Below: the optimum's QoE less the row's, so a negative figure means that the row scored more.",
        cell: (row) => relative(row, metric),
      }),
    ),
    {
      name: 'misses',
      header: 'worst\nmisses\n(%)',
      rank: 2,
      guarantee: 'margin',
      note: "Misses are the worst client's.",
      cell: ({ metrics }) => withInterval(metrics.worstMissRate, 2, { scale: 100 }),
    },
    {
      name: 'satisfied',
      header: 'clients\nsatisfied\n(%)',
      rank: exact ? 5 : 6,
      paperOnly: !exact,
      note: 'A client is satisfied if its own misses are within the guarantee.',
      cell: ({ metrics }) => withInterval(metrics.satisfied, 1, { scale: 100 }),
    },
    {
      name: 'shortfall',
      header: 'shortfall /\nallowance',
      rank: exact ? 7 : 5,
      paperOnly: exact,
      note: SHORTFALL_NOTE,
      cell: ({ metrics }) => withInterval(metrics.worstShortfallRatio, 2),
    },
    ...(exact ? [kept, other] : [other, kept]),
    {
      name: 'seeds',
      header: 'seeds',
      words: true,
      rank: allOk ? ON_REQUEST : undefined,
      cell: (row) => countsText(row).replace(/^(\d+) ok$/, '$1'),
    },
  ];
}

/** With no heading to bind them, the optima and the policies are ruled apart. */
export function summaryGroups(heading: string | undefined, rows: readonly RowSummary[]): Group<RowSummary>[] {
  const kinds = optimaThenPolicies(rows);
  return heading === undefined ? kinds.map((items) => ({ items })) : [{ heading, items: kinds.flat() }];
}

function meansTable(study: StudyHeader, points: readonly PointSummary[]): TextTable {
  const rows = points.flatMap((point) => point.rows);
  const unbalanced = [...new Set(rows.filter(({ metrics }) => metrics.imbalance?.mean).map(({ name }) => name))];
  const exact = gapsShown(study, points).guarantee === 'exact';
  const groups = groupRows(
    study,
    points,
    (point) => point.rows,
    ({ kind, name }) => (kind === 'policy' ? [name] : []),
  );
  const judged = exact
    ? 'the miss guarantee (exact): a client is satisfied if the share of its packets that miss stays within missRate'
    : "the hinge guarantee: each client's shortfall in quality stays within its allowance";
  const optimaNotes = (aside: string): string[] =>
    rows.some(({ kind, name }) => kind === 'optimum' && name.endsWith('-exact'))
      ? [
          `static-exact (OPT-SS) and dynamic-exact (OPT) are the optima under the miss guarantee${aside}. Those called static and dynamic are under the hinge.`,
        ]
      : [];
  const caveats = [
    ...(exact && study.judgedBy !== 'exact'
      ? ['The hinge is infeasible here, so the gaps are to the exact optima.']
      : []),
    ...boundsNote(study, rows),
    ...(unbalanced.length > 0
      ? [`Net lending ended beyond its limit ζ, which no optimum may do, under: ${unbalanced.join(', ')}.`]
      : []),
    ...study.axes.flatMap((axis) => (axis.length > 1 ? [`Varied together: ${axis.join(', ')}.`] : [])),
    ...(groups.some(({ axes }) => axes.length < study.axes.length)
      ? ['A row is shown once for all values of a setting that its heading does not name.']
      : []),
    ...markNotes(rows),
  ];
  const headed = points.length > 1 || study.parameters.length > 0 || points[0]?.scenario !== study.name;
  return tableOf({
    title: `${study.name}: means with 95% intervals over ${plural(study.seeds.length, 'seed')}`,
    columns: meansColumns(study, points),
    groups: groups.flatMap(({ point, axes, items }) =>
      summaryGroups(headed ? pointLabel({ ...study, axes }, point) : undefined, items),
    ),
    notes: [
      `QoE (quality of experience) is the video quality delivered in a period, summed over clients. A packet below the least quality is a miss. Rows are judged by ${judged}. "Kept" counts the seeds in which every client kept it. Misses${exact ? '' : ' and shortfall'} are the worst client's.`,
      'Gain is over no sharing. "Below" is the optimum less the row, so a negative figure means that the row scored more: see whether it kept the guarantee.',
      ...optimaNotes(exact ? '' : '; --guarantee exact gives the gaps to them'),
      ...caveats,
    ],
    paper: { notes: [...optimaNotes(''), ...caveats] },
  });
}

function differencesTable(study: StudyHeader, points: readonly PointSummary[]): TextTable {
  const groups = groupRows(
    study,
    points,
    (point) => point.differences,
    ({ policy, baseline }) => [policy, baseline],
  );
  const difference =
    (metric: Metric, decimals: number, scale = 1): Column<PairedDifference>['cell'] =>
    ({ metrics }) =>
      withInterval(metrics[metric], decimals, { sign: true, scale });
  const misses: Column<PairedDifference> = {
    name: 'diff-misses',
    header: 'worst misses\n(% points)',
    guarantee: 'margin',
    cell: difference('worstMissRate', 2, 100),
  };
  const allPaired = groups.every(({ items }) => items.every(({ metrics }) => metrics.qoe?.n === study.seeds.length));
  return tableOf<PairedDifference>({
    title: `${study.name}: paired differences from ${points[0].differences[0].baseline}, with 95% intervals`,
    columns: [
      nameColumn(({ policy }) => policy),
      { name: 'diff-qoe', header: 'QoE', beside: [misses], cell: difference('qoe', 3) },
      misses,
      {
        name: 'diff-satisfied',
        header: 'clients satisfied\n(% points)',
        rank: 1,
        cell: difference('satisfied', 1, 100),
      },
      {
        name: 'diff-shortfall',
        header: 'shortfall /\nallowance',
        rank: gapsShown(study, points).guarantee === 'hinge' ? 2 : ON_REQUEST,
        note: SHORTFALL_NOTE,
        cell: difference('worstShortfallRatio', 2),
      },
      {
        name: 'pairs',
        header: 'pairs',
        rank: allPaired ? ON_REQUEST : undefined,
        cell: ({ metrics }) => String(metrics.qoe?.n ?? 0),
      },
    ],
    groups: groups.map(({ point, axes, items }) => ({
      heading: points.length > 1 ? pointLabel({ ...study, axes }, point) : undefined,
      items,
    })),
    notes: [
      'Both policies of a pair played the same arrivals and channels. Where an interval includes 0, the seeds do not tell them apart.',
    ],
    paper: { name: 'differences' },
  });
}

export function summaryTables(study: StudyHeader, points: readonly PointSummary[]): TextTable[] {
  return [meansTable(study, points), ...(points[0]?.differences.length ? [differencesTable(study, points)] : [])];
}
