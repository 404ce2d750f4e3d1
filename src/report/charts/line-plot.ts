import type { Panel, Plot } from '../../experiments/reproduce/figures.js';
import { oneLine } from '../text-table.js';
import { COLOURS, drawSvg } from './draw.js';

export const SHAPES = [
  'circle',
  'square',
  'triangle-up',
  'diamond',
  'cross',
  'triangle-down',
  'triangle-right',
  'triangle-left',
];
const DASHES: Readonly<Record<string, number[]>> = {
  'static optimum': [7, 4],
  'dynamic optimum': [2, 3],
  'static-exact': [14, 3],
  'dynamic-exact': [1, 6],
  guarantee: [10, 3, 2, 3],
};
/** Markers tell lines apart in grey print; this many a line are enough. */
const MARKERS = 8;
const SYMLOG_TICKS = [0, 1, 10, 100, 1000, 10_000, 100_000];

export interface PlotSize {
  readonly width: number;
  /** Of the first panel, and of each one under it. */
  readonly heights: readonly [number, number];
  readonly legendColumns: number;
}

/** A record for each point. Only the first panel's quantity can be negative, so the others' bands stop at 0. */
function recordsOf({ lines }: Panel, floor: number): object[] {
  return lines.flatMap(({ series, reference, points }, line) =>
    points.map(({ x, mean, halfWidth }, place) => {
      const every = Math.ceil(points.length / MARKERS);
      const marked = reference === undefined && (place + 2 * line) % every === 0;
      return {
        line,
        series: series && oneLine(series),
        reference,
        marked,
        x,
        mean,
        low: Math.max(floor, mean - (halfWidth ?? 0)),
        high: mean + (halfWidth ?? 0),
      };
    }),
  );
}

function distinct(plot: Plot, key: 'series' | 'reference'): string[] {
  return [...new Set(plot.panels.flatMap(({ lines }) => lines.flatMap((line) => line[key] ?? [])))].map(oneLine);
}

function panelSpec(plot: Plot, place: number, { width, heights, legendColumns }: PlotSize): object {
  const panel = plot.panels[place];
  const last = place === plot.panels.length - 1;
  const [series, references] = [distinct(plot, 'series'), distinct(plot, 'reference')];
  const xs = plot.panels.flatMap(({ lines }) => lines.flatMap(({ points }) => points.map(({ x }) => x)));
  const numeric = xs.every((x) => typeof x === 'number');
  const top = Math.max(
    ...panel.lines.flatMap(({ points }) => points.map(({ mean, halfWidth }) => mean + (halfWidth ?? 0))),
  );
  const ceiling = SYMLOG_TICKS.find((tick) => tick > top) ?? top;
  const axis = {
    title: last ? oneLine(plot.xTitle) : null,
    labels: last,
    tickCount: 6,
    labelAngle: 0,
    titleLimit: width,
  };
  const x = numeric
    ? { field: 'x', type: 'quantitative', scale: { nice: false, zero: false, padding: 6 }, axis }
    : { field: 'x', type: 'ordinal', sort: null, axis };
  const yAxis = {
    title: panel.yTitle.split('\n'),
    minExtent: 34,
    // Otherwise the 1, which is the allowance, is dropped for being near the 0.
    labelOverlap: !panel.scale,
    ...(panel.scale ? { values: SYMLOG_TICKS.filter((tick) => tick <= ceiling) } : { tickCount: place === 0 ? 6 : 3 }),
  };
  const y = {
    field: 'mean',
    type: 'quantitative',
    scale: {
      zero: place > 0,
      type: panel.scale ?? 'linear',
      nice: !panel.scale,
      ...(panel.scale && { domain: [0, ceiling] }),
    },
    axis: yAxis,
  };
  const legend = { title: plot.legendTitle ?? null, titleLimit: width, columns: legendColumns, symbolOpacity: 1 };
  const color = { field: 'series', type: 'nominal', scale: { domain: series, range: COLOURS }, legend };
  const shape = { field: 'series', type: 'nominal', scale: { domain: series, range: SHAPES }, legend };
  const strokeDash = {
    field: 'reference',
    type: 'nominal',
    scale: { domain: references, range: references.map((name) => DASHES[name.replace(/ \(.*/, '')] ?? [7, 4]) },
    legend: { title: null, columns: legendColumns, symbolType: 'stroke', symbolSize: 700, symbolStrokeColor: '#222' },
  };
  const layer = (filter: string, mark: object, encoding: object): object => ({
    transform: [{ filter }],
    mark,
    encoding: { x, y, detail: { field: 'line' }, ...encoding },
  });
  const band = { y: { ...y, field: 'low' }, y2: { field: 'high' } };
  const dashed = { type: 'line', strokeWidth: 1.3 };
  return {
    width,
    height: heights[place === 0 ? 0 : 1],
    data: { values: recordsOf(panel, place === 0 ? -Infinity : 0) },
    layer: [
      layer('!datum.reference', { type: 'area', opacity: 0.18 }, { ...band, color }),
      ...(references.length === 0
        ? []
        : [
            layer('datum.reference && !datum.series', { type: 'area', opacity: 0.1, fill: '#222' }, band),
            layer('datum.reference && !datum.series', { ...dashed, stroke: '#222' }, { strokeDash }),
            layer('datum.reference && datum.series', dashed, { strokeDash, color }),
          ]),
      layer('!datum.reference', { type: 'line', strokeWidth: 1.6 }, { color }),
      layer('datum.marked', { type: 'point', filled: true, size: 42, opacity: 1 }, { color, shape }),
    ],
  };
}

/** Means as lines and their 95% intervals as bands, in panels that share an x axis. */
export function drawPlot(plot: Plot, size: PlotSize): Promise<string> {
  return drawSvg({
    spacing: 24,
    bounds: 'flush',
    vconcat: plot.panels.map((_, place) => panelSpec(plot, place, size)),
    resolve: { scale: { x: 'shared' } },
  });
}
