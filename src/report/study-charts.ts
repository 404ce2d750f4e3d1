import type { Line, Plot } from '../experiments/reproduce/figures.js';
import type { PolicyRow, Row } from '../experiments/rows/rows.js';
import type { Run, Study } from '../experiments/study/study.js';
import { type Metric, outcomeOf, type PointSummary } from '../experiments/study/summary.js';
import { estimate, mean } from '../statistics/student.js';
import { drawPlot } from './charts/line-plot.js';
import { drawBars, drawBoxes, drawTradeOff } from './charts/row-charts.js';
import { valueText } from './figures.js';
import { gapsShown, rowLabel, summaryLabel } from './tables/row-names.js';

const SIZE = { width: 370, heights: [170, 90], legendColumns: 3 } as const;

/** The seeds' rows that a summary's means are over. */
function countedRows(runs: readonly Run[], point: PointSummary, place: number): Row[] {
  return runs.map(({ rows }) => rows[place]).filter((row): row is Row => outcomeOf(row) === point.rows[place].basis);
}

/** The gap to the static optimum where there is one, else to the dynamic, else QoE itself. */
function headlineMetric(study: Study, points: readonly PointSummary[]): [Metric, string] {
  const gap = gapsShown(study, points).gaps.find(({ metric }) =>
    points.some(({ rows }) => rows.some(({ metrics }) => metrics[metric])),
  );
  return gap ? [gap.metric, `Gap to the ${gap.optimum}\noptimum (QoE)`] : ['qoe', 'QoE'];
}

/** The policies' gaps along one axis, with what they did to the guarantee underneath. */
export function drawGapAgainst(
  study: Study,
  axis: readonly string[],
  points: readonly PointSummary[],
): Promise<string> {
  const values = points.map((point) => point.values[study.parameters.indexOf(axis[0])]);
  const numeric = values.every((value) => typeof value === 'number');
  const played = points[0].rows.some(({ kind }) => kind === 'policy');
  const linesOf = (metric: Metric, scale = 1): Line[] =>
    points[0].rows.flatMap((row, place) => {
      const found = points.flatMap(({ rows }, step) => {
        const value = rows[place].metrics[metric];
        return value
          ? [
              {
                x: numeric ? (values[step] as number) : valueText(values[step]),
                n: value.n,
                mean: scale * value.mean,
                halfWidth: scale * (value.halfWidth ?? 0),
              },
            ]
          : [];
      });
      return row.kind === 'policy' || !played ? [{ series: rowLabel(row), points: found }] : [];
    });
  const [metric, yTitle] = headlineMetric(study, points);
  const panels: Plot['panels'] = [
    { yTitle, lines: linesOf(metric) },
    { yTitle: 'Worst\nmisses (%)', lines: linesOf('worstMissRate', 100) },
    gapsShown(study, points).guarantee === 'exact'
      ? { yTitle: 'Clients\nsatisfied (%)', lines: linesOf('satisfied', 100) }
      : { yTitle: 'Shortfall\n÷ allowed', scale: 'symlog', lines: linesOf('worstShortfallRatio') },
  ];
  return drawPlot({ xTitle: axis[0], panels }, SIZE);
}

function drawMetric(point: PointSummary, metric: Metric, title: string, least = -Infinity): Promise<string> {
  const bars = point.rows.flatMap((row) => {
    const value = row.metrics[metric];
    return value
      ? [
          {
            label: summaryLabel(row),
            mean: value.mean,
            low: Math.max(least, value.mean - (value.halfWidth ?? 0)),
            high: value.mean + (value.halfWidth ?? 0),
          },
        ]
      : [];
  });
  return drawBars(title, bars);
}

export function drawGaps(study: Study, point: PointSummary): Promise<string> {
  const [metric, title] = headlineMetric(study, [point]);
  return drawMetric(point, metric, title.replace('\n', ' '));
}

export function drawRuntime(point: PointSummary): Promise<string> {
  return drawMetric(point, 'seconds', 'Seconds a run', 0);
}

export function drawConvergence(point: PointSummary, runs: readonly Run[]): Promise<string> {
  const curves = point.rows.flatMap(({ kind, name }, place): Line[] => {
    const series =
      kind === 'policy' ? (countedRows(runs, point, place) as PolicyRow[]).map(({ convergence }) => convergence) : [];
    if (series.length === 0) return [];
    return [
      {
        series: name,
        points: series[0].qoe.map((_, step) => ({
          x: (step + 0.5) * series[0].periodsPerPoint,
          ...estimate(series.map(({ qoe }) => qoe[step])),
        })),
      },
    ];
  });
  const end = Math.max(1, ...curves.map(({ points }) => Number(points.at(-1)?.x)));
  const optima = point.rows.flatMap((row): Line[] => {
    const {
      kind,
      name,
      metrics: { qoe },
    } = row;
    return kind === 'optimum' && name !== 'no-sharing' && qoe
      ? [
          {
            reference: summaryLabel(row).replace(' opt.', ' optimum'),
            points: [0, end].map((x) => ({ x, ...qoe })),
          },
        ]
      : [];
  });
  return drawPlot(
    { xTitle: 'Period', panels: [{ yTitle: 'QoE', lines: [...curves, ...optima] }] },
    { ...SIZE, legendColumns: 2 },
  );
}

export function drawSpread(point: PointSummary, runs: readonly Run[]): Promise<string> {
  const boxes = point.rows.flatMap((row, place) => {
    const fives = countedRows(runs, point, place).flatMap(({ clientQuality }) =>
      clientQuality?.length ? [clientQuality] : [],
    );
    return fives.length === 0
      ? []
      : [{ label: summaryLabel(row), five: fives[0].map((_, k) => mean(fives.map((five) => five[k]))) }];
  });
  return drawBoxes("A client's mean quality", boxes);
}

export function drawExchanges({ rows }: PointSummary): Promise<string> {
  return drawTradeOff(
    rows.flatMap((row) =>
      row.metrics.qoe && row.metrics.exchanges
        ? [{ label: summaryLabel(row), qoe: row.metrics.qoe.mean, exchanges: row.metrics.exchanges.mean }]
        : [],
    ),
  );
}
