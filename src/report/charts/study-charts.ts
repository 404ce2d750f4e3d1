import type { Line, Plot } from '../../experiments/reproduce/figures.js';
import type { Metric } from '../../experiments/rows/metrics.js';
import { RELATIONS } from '../../experiments/rows/relations.js';
import type { PolicyRow, Row } from '../../experiments/rows/rows.js';
import type { Run, Study } from '../../experiments/study/study.js';
import { outcomeOf, type PointSummary, type RowSummary } from '../../experiments/study/summary.js';
import { type Estimate, estimate, mean } from '../../statistics/student.js';
import { ESTIMATE_COLUMNS, estimateCells } from '../csv.js';
import { fixed, rate, valueText } from '../number-text.js';
import { seedsKept, verdict } from '../tables/guarantee-text.js';
import { summaryOf } from '../tables/references.js';
import { optimaThenPolicies, rowLabel, summaryLabel } from '../tables/row-names.js';
import type { ChartWithData } from './figure-files.js';
import { linePlot } from './line-plot.js';
import { type ChartRow, inParts, marked, rowChart } from './row-chart.js';
import type { StyleOf } from './styles.js';

/** One scenario at one setting of what was varied, with all that its charts need. */
export interface PointView {
  readonly study: Study;
  readonly point: PointSummary;
  readonly runs: readonly Run[];
  /** That of its guarantee, where the study tells it. */
  readonly missRate?: number;
  readonly styleOf: StyleOf;
}

/** The seeds' rows that a summary's means are over. */
function countedRows({ runs, point }: PointView, place: number): Row[] {
  return runs.map(({ rows }) => rows[place]).filter((row): row is Row => outcomeOf(row) === point.rows[place].basis);
}

/** The gap to the static optimum where there is one, else to the dynamic, else QoE itself. */
function headlineMetric(study: Study, points: readonly PointSummary[]): [Metric, string] {
  const { rows, gaps } = summaryOf(study, points);
  const gap = gaps.find((each) => rows.some(({ metrics }) => metrics[each]));
  return gap ? [gap, `QoE below the\n${RELATIONS[gap]} optimum`] : ['qoe', 'QoE'];
}

/**
 * The policies along one axis, with what they did to the guarantee underneath. It shows their gaps, or else their QoE
 * beside that of the optima.
 */
export function axisChart(
  axis: readonly string[],
  views: readonly Omit<PointView, 'runs'>[],
  shows: 'gap' | 'qoe',
): ChartWithData {
  const [{ study, styleOf }] = views;
  const points = views.map(({ point }) => point);
  const values = points.map((point) => point.values[study.parameters.indexOf(axis[0])]);
  const xs = values.every((value) => typeof value === 'number') ? values : values.map(valueText);
  const played = points[0].rows.some(({ kind }) => kind === 'policy');
  const drawn = [...points[0].rows.entries()].filter(([, { kind }]) => kind === 'policy' || !played);
  const optima = [...points[0].rows.entries()].filter(
    ([, { kind, name }]) => played && kind === 'optimum' && name !== 'no-sharing',
  );
  const linesOf = (metric: Metric, scale = 1, shown = drawn): Line[] =>
    shown.map(([place, row]) => ({
      series: rowLabel(row),
      points: points.flatMap(({ rows }, step) => {
        const value = rows[place].metrics[metric];
        if (!value) return [];
        return [{ x: xs[step], n: value.n, mean: scale * value.mean, halfWidth: scale * (value.halfWidth ?? 0) }];
      }),
    }));
  const guarantee = (limitOf: (missRate: number) => number): Line => ({
    reference: 'guarantee',
    points: views.flatMap(({ missRate }, step) =>
      missRate === undefined ? [] : [{ x: xs[step], ...estimate([limitOf(missRate)]) }],
    ),
  });
  const [metric, yTitle] = headlineMetric(study, points);
  const panels: Plot['panels'] = [
    shows === 'qoe'
      ? { yTitle: 'QoE', lines: linesOf('qoe', 1, [...drawn, ...optima]) }
      : { yTitle, lines: linesOf(metric) },
    { yTitle: 'Worst\nmisses (%)', lines: [...linesOf('worstMissRate', 100), guarantee((limit) => 100 * limit)] },
    summaryOf(study, points).exact
      ? { yTitle: 'Clients\nsatisfied (%)', lines: linesOf('satisfied', 100) }
      : {
          yTitle: 'Shortfall\n÷ allowance',
          scale: 'symlog',
          lines: [...linesOf('worstShortfallRatio'), guarantee(() => 1)],
        },
  ];
  return linePlot(
    {
      xTitle: shows === 'qoe' && axis[0] === 'policies.abs.hyperperiod' ? 'Periods between renegotiations, H' : axis[0],
      panels,
    },
    new Map([...drawn, ...optima].map(([, row]) => [rowLabel(row), styleOf(row)])),
  );
}

/** Whether each row kept the guarantees, to stand beside its figure. */
function keptColumns({ study, point, missRate }: PointView): {
  headers: string[];
  textsOf: (row: RowSummary) => string[];
} {
  const kinds = summaryOf(study, [point]).exact ? (['exact'] as const) : (['exact', 'hinge'] as const);
  const names = { exact: missRate === undefined ? 'misses' : rate(1 - missRate), hinge: 'hinge' };
  return {
    headers: kinds.map((kind) => `kept\n${names[kind]}`),
    textsOf: (row) =>
      kinds.map((kind) => (study.seeds.length > 1 ? seedsKept(row, kind) : verdict(row.kept && row.kept[kind] > 0))),
  };
}

/** The last columns of a chart's data. */
const RECORD_END = [...ESTIMATE_COLUMNS, 'seedsKeptMissRate', 'seedsKeptHinge', 'version'];

function recordEnd({ kept }: RowSummary, value: Estimate): unknown[] {
  return [...estimateCells(value), kept?.exact, kept?.hinge, 1];
}

function chartRow({ styleOf }: PointView, row: RowSummary, marks: Omit<ChartRow, 'label'>): ChartRow {
  return { label: summaryLabel(row), style: styleOf(row), ...marks };
}

function rowsWith({ point }: PointView, metric: Metric): (readonly [RowSummary, Estimate])[] {
  // An optimum with no schedule still has a count of exchanges, which would pass for a result.
  const rows = optimaThenPolicies(point.rows)
    .flat()
    .filter(({ metrics }) => metrics.qoe || metric === 'seconds');
  return rows.flatMap((row) => (row.metrics[metric] ? [[row, row.metrics[metric]] as const] : []));
}

function metricData(view: PointView, ...metrics: readonly Metric[]): unknown[][] {
  const records = metrics.flatMap((metric) =>
    rowsWith(view, metric).map(([row, value]) => [row.name, row.kind, metric, ...recordEnd(row, value)]),
  );
  return [['name', 'kind', 'metric', ...RECORD_END], ...records];
}

function metricRows(
  view: PointView,
  metric: Metric,
  besideOf: (row: RowSummary) => string[],
  least?: number,
): ChartRow[] {
  return rowsWith(view, metric).map(([row, value]) =>
    chartRow(view, row, { beside: besideOf(row), ...marked(value, least) }),
  );
}

export function gapsChart(view: PointView): ChartWithData {
  const [metric, title] = headlineMetric(view.study, [view.point]);
  const { headers, textsOf } = keptColumns(view);
  const rows = metricRows(view, metric, textsOf);
  return {
    chart: rowChart({ xTitle: title.replace('\n', ' '), rows, besideHeaders: headers }),
    data: metricData(view, metric),
  };
}

/** Each operator's gain under each policy and optimum. Many operators take several charts, on one scale. */
export function operatorCharts(view: PointView): ChartWithData[] {
  const { headers, textsOf } = keptColumns(view);
  const rows = optimaThenPolicies(view.point.rows)
    .flat()
    .filter(({ kind, name }) => kind === 'policy' || name !== 'no-sharing');
  const gains = rows.flatMap((row) =>
    (row.operators ?? []).flatMap(({ name, gain }) => (gain ? [{ operator: name, row, gain }] : [])),
  );
  const operators = [...new Set(gains.map(({ operator }) => operator))];
  if (operators.length < 2) return [];
  return inParts(
    { xTitle: 'Gain in QoE over no sharing', besideHeaders: headers },
    ['operator', 'name', 'kind', ...RECORD_END],
    operators.map((operator) => {
      const own = gains.filter((each) => each.operator === operator);
      return {
        heading: `Operator ${operator}`,
        rows: own.map(({ row, gain }) => chartRow(view, row, { beside: textsOf(row), ...marked(gain) })),
        records: own.map(({ row, gain }) => [operator, row.name, row.kind, ...recordEnd(row, gain)]),
      };
    }),
  );
}

export function exchangesChart(view: PointView): ChartWithData {
  const { headers, textsOf } = keptColumns(view);
  const rows = metricRows(view, 'exchanges', (row) => [fixed(row.metrics.qoe?.mean, 2), textsOf(row)[0]], 0);
  const besideHeaders = ['QoE', headers[0]];
  return {
    chart: rowChart({ xTitle: 'Exchanges between operators', scale: 'counts', rows, besideHeaders }),
    data: metricData(view, 'exchanges', 'qoe'),
  };
}

export function runtimeChart(view: PointView): ChartWithData {
  const rows = metricRows(view, 'seconds', () => [], 0);
  return { chart: rowChart({ xTitle: 'Seconds a run', rows }), data: metricData(view, 'seconds') };
}

/** None where no policy was played. */
export function convergenceCharts(view: PointView): ChartWithData[] {
  const { point, styleOf } = view;
  const curves = point.rows.flatMap(({ kind, name }, place): Line[] => {
    const series =
      kind === 'policy' ? (countedRows(view, place) as PolicyRow[]).map(({ convergence }) => convergence) : [];
    if (series.length === 0) return [];
    const points = series[0].qoe.map((_, step) => ({
      x: (step + 0.5) * series[0].periodsPerPoint,
      ...estimate(series.map(({ qoe }) => qoe[step])),
    }));
    return [{ series: name, points }];
  });
  if (curves.length === 0) return [];
  const end = Math.max(1, ...curves.map(({ points }) => Number(points.at(-1)?.x)));
  const optima = rowsWith(view, 'qoe')
    .filter(([{ kind, name }]) => kind === 'optimum' && name !== 'no-sharing')
    .map(([row, qoe]): Line => ({ reference: summaryLabel(row), points: [0, end].map((x) => ({ x, ...qoe })) }));
  const policies = point.rows.filter(({ kind }) => kind === 'policy');
  return [
    linePlot(
      { xTitle: 'Period', panels: [{ yTitle: 'QoE', lines: [...curves, ...optima] }] },
      new Map(policies.map((row) => [row.name, styleOf(row)])),
    ),
  ];
}

export function spreadChart(view: PointView): ChartWithData {
  const spreads = rowsWith(view, 'qoe').flatMap(([row]) => {
    const fives = countedRows(view, view.point.rows.indexOf(row)).flatMap(({ clientQuality }) =>
      clientQuality?.length ? [clientQuality] : [],
    );
    if (fives.length === 0) return [];
    return [{ row, seeds: fives.length, five: fives[0].map((_, k) => mean(fives.map((five) => five[k]))) }];
  });
  const rows = spreads.map(({ row, five: [least, lower, median, upper, highest] }) =>
    chartRow(view, row, { value: median, box: [lower, upper], whisker: [least, highest] }),
  );
  return {
    chart: rowChart({ xTitle: "A client's mean quality", scale: 'free', rows }),
    data: [
      ['name', 'kind', 'least', 'lowerQuartile', 'median', 'upperQuartile', 'highest', 'seeds', 'version'],
      ...spreads.map(({ row, five, seeds }) => [row.name, row.kind, ...five, seeds, 1]),
    ],
  };
}
