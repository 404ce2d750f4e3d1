import type { StudyHeader } from '../../experiments/study/study.js';
import type { Metric, PointSummary, RowSummary } from '../../experiments/study/summary.js';
import { ABSENT, plural, valueText, withInterval } from '../figures.js';
import type { TextTable } from '../text-table.js';
import { rowLabel } from './comparison-table.js';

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
function relative({ metrics }: RowSummary, metric: 'gain' | 'gapToStatic' | 'gapToDynamic'): string {
  const share = metrics[`${metric}Percent` as Metric];
  if (share) return withInterval(share, 2, { sign: true });
  return metrics[metric] ? `${withInterval(metrics[metric], 3, { sign: true })} QoE` : ABSENT;
}

function meansTable(study: StudyHeader, points: readonly PointSummary[]): TextTable {
  const rows = points.flatMap((point) => point.rows);
  const unbalanced = [...new Set(rows.filter(({ metrics }) => metrics.imbalance?.mean).map(({ name }) => name))];
  const cellsOf = (row: RowSummary): string[] => [
    rowLabel(row) + (row.basis === 'infeasible' ? ' (off)' : ''),
    withInterval(row.metrics.qoe, 3),
    ...(['gain', 'gapToStatic', 'gapToDynamic'] as const).map((metric) => relative(row, metric)),
    withInterval(row.metrics.worstMissRate, 2, { scale: 100 }),
    withInterval(row.metrics.worstShortfallRatio, 2),
    countsText(row).replace(/^(\d+) ok$/, '$1'),
  ];
  return {
    title: `${study.name}: means with 95% intervals over ${plural(study.seeds.length, 'seed')}`,
    headers: [
      '',
      'QoE',
      'gain\n(%)',
      'gap to\nstatic (%)',
      'gap to\ndynamic (%)',
      'worst\nmisses (%)',
      'shortfall\n/ allowed',
      'seeds',
    ],
    wordColumns: [0, 7],
    sections: points.map((point) => ({
      heading:
        points.length > 1 || study.parameters.length > 0 || point.scenario !== study.name
          ? pointLabel(study, point)
          : undefined,
      rows: point.rows.map(cellsOf),
    })),
    notes: [
      `Gain is over no sharing. A gap is the optimum less the row: a negative one beside a shortfall above 1 comes with a broken guarantee. Misses and shortfall are the worst client's. An optimum's QoE is its lower bound, within ${study.gap.toExponential()} (relative) of its upper.`,
      ...(unbalanced.length > 0
        ? [`Net lending ended beyond ζ, which no optimum may, under: ${unbalanced.join(', ')}.`]
        : []),
      ...study.axes.flatMap((axis) => (axis.length > 1 ? [`Varied together: ${axis.join(', ')}.`] : [])),
      ...(rows.some((row) => row.basis === 'infeasible')
        ? ['(off): the guarantee was infeasible for every seed that was settled, so this is the optimum with it off.']
        : []),
      ...(rows.some(({ counts, basis }) =>
        Object.entries(counts).some(([outcome, count]) => count > 0 && outcome !== basis),
      )
        ? ['Where seeds came out differently, a mean, and every gap to it, is over the ok seeds only.']
        : []),
    ],
  };
}

function differencesTable(study: StudyHeader, points: readonly PointSummary[]): TextTable {
  const sign = { sign: true };
  return {
    title: `${study.name}: paired differences from ${points[0].differences[0].baseline}, with 95% intervals`,
    headers: ['', 'QoE', 'worst misses\n(% points)', 'shortfall\n/ allowed', 'pairs'],
    sections: points.map((point) => ({
      heading: points.length > 1 ? pointLabel(study, point) : undefined,
      rows: point.differences.map(({ policy, metrics }) => [
        policy,
        withInterval(metrics.qoe, 3, sign),
        withInterval(metrics.worstMissRate, 2, { ...sign, scale: 100 }),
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
