import type { Relation } from '../../experiments/rows/relations.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { Metric, PointSummary, RowSummary } from '../../experiments/study/summary.js';
import { ABSENT, plural, valueText, withInterval } from '../figures.js';
import type { TextTable } from '../text-table.js';
import { groupRows } from './point-groups.js';
import { gapsShown, summaryLabel } from './row-names.js';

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
      ? ['off: the hinge was infeasible for every seed counted, so this is the optimum with no guarantee.']
      : []),
    ...(marked('% misses')
      ? [
          "A row marked with a share of misses had no schedule at the scenario's missRate. Each seed is solved at its lowest missRate shown feasible, and the mark is their mean.",
        ]
      : []),
    ...(marked('limit')
      ? ['limit: no seed was settled, so the true optimum may be well above this mean of lower bounds.']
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

function meansTable(study: StudyHeader, points: readonly PointSummary[]): TextTable {
  const rows = points.flatMap((point) => point.rows);
  const unbalanced = [...new Set(rows.filter(({ metrics }) => metrics.imbalance?.mean).map(({ name }) => name))];
  const { guarantee, gaps } = gapsShown(study, points);
  const exact = guarantee === 'exact';
  const cellsOf = (row: RowSummary): string[] => [
    summaryLabel(row),
    withInterval(row.metrics.qoe, 3),
    relative(row, 'gain'),
    ...gaps.map(({ metric }) => relative(row, metric)),
    withInterval(row.metrics.worstMissRate, 2, { scale: 100 }),
    exact ? withInterval(row.metrics.satisfied, 1, { scale: 100 }) : withInterval(row.metrics.worstShortfallRatio, 2),
    row.kept ? `${row.kept[guarantee]}/${row.counts[row.basis]}` : ABSENT,
    countsText(row).replace(/^(\d+) ok$/, '$1'),
  ];
  const groups = groupRows(
    study,
    points,
    (point) => point.rows,
    ({ kind, name }) => (kind === 'policy' ? [name] : []),
  );
  const judged = exact
    ? "the miss guarantee (exact): each client's misses stay within missRate, and it is then satisfied"
    : "the hinge guarantee: each client's shortfall stays within what is allowed";
  return {
    title: `${study.name}: means with 95% intervals over ${plural(study.seeds.length, 'seed')}`,
    headers: [
      '',
      'QoE',
      'gain\n(%)',
      ...gaps.map(({ optimum }) => `below\n${optimum.replace('-', '-\n')}${exact ? ' ' : '\n'}(%)`),
      'worst\nmisses\n(%)',
      exact ? 'clients\nsatisfied\n(%)' : 'shortfall\n/ allowed',
      'kept',
      'seeds',
    ],
    wordColumns: [0, 8],
    sections: groups.map(({ point, axes, items }) => ({
      heading:
        points.length > 1 || study.parameters.length > 0 || point.scenario !== study.name
          ? pointLabel({ ...study, axes }, point)
          : undefined,
      rows: items.map(cellsOf),
    })),
    notes: [
      `Rows are judged by ${judged}. "Kept" counts the seeds in which every client kept it. Misses${exact ? '' : ' and shortfall'} are the worst client's.`,
      'Gain is over no sharing. "Below" is the optimum less the row, so a negative figure means that the row scored more: see whether it kept the guarantee.',
      ...(exact && study.judgedBy !== 'exact'
        ? ['The hinge is infeasible here, so the gaps are to the exact optima.']
        : []),
      ...(rows.some(({ kind, name }) => kind === 'optimum' && name.endsWith('-exact'))
        ? [
            `static-exact (OPT-SS) and dynamic-exact (OPT) are the optima under the miss guarantee${exact ? '' : '; --guarantee exact gives the gaps to them'}. Those called static and dynamic are under the hinge.`,
          ]
        : []),
      ...boundsNote(study, rows),
      ...(unbalanced.length > 0
        ? [`Net lending ended beyond ζ, which no optimum may, under: ${unbalanced.join(', ')}.`]
        : []),
      ...study.axes.flatMap((axis) => (axis.length > 1 ? [`Varied together: ${axis.join(', ')}.`] : [])),
      ...(groups.some(({ axes }) => axes.length < study.axes.length)
        ? ['A row is shown once for all values of a setting that its heading does not name.']
        : []),
      ...markNotes(rows),
    ],
  };
}

function differencesTable(study: StudyHeader, points: readonly PointSummary[]): TextTable {
  const sign = { sign: true };
  const groups = groupRows(
    study,
    points,
    (point) => point.differences,
    ({ policy, baseline }) => [policy, baseline],
  );
  return {
    title: `${study.name}: paired differences from ${points[0].differences[0].baseline}, with 95% intervals`,
    headers: ['', 'QoE', 'worst misses\n(% points)', 'clients satisfied\n(% points)', 'shortfall\n/ allowed', 'pairs'],
    sections: groups.map(({ point, axes, items }) => ({
      heading: points.length > 1 ? pointLabel({ ...study, axes }, point) : undefined,
      rows: items.map(({ policy, metrics }) => [
        policy,
        withInterval(metrics.qoe, 3, sign),
        withInterval(metrics.worstMissRate, 2, { ...sign, scale: 100 }),
        withInterval(metrics.satisfied, 1, { ...sign, scale: 100 }),
        withInterval(metrics.worstShortfallRatio, 2, sign),
        String(metrics.qoe?.n ?? 0),
      ]),
    })),
    notes: ['Each pair played the same arrivals and channels. An interval that holds 0 shows no difference.'],
  };
}

export function summaryTables(study: StudyHeader, points: readonly PointSummary[]): TextTable[] {
  return [meansTable(study, points), ...(points[0]?.differences.length ? [differencesTable(study, points)] : [])];
}
