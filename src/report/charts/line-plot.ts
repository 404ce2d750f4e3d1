import type { Line, Panel, Plot } from '../../experiments/reproduce/figures.js';
import { widenedEnds, type XAxis, xAxisOf } from './axes.js';
import type { Chart } from './draw.js';
import type { ChartWithData } from './figure-files.js';
import type { LegendEntry } from './legend.js';
import { titleLines } from './lettering.js';
import { GUARANTEE_STYLE, nthStyle, optimumStyle, STYLED, type Style, styleFields } from './styles.js';

/** Markers on each line, which tell the lines apart in grey print. */
const MARKERS = 6;
const SYMLOG_TICKS = [0, 1, 10, 100, 1000, 10_000, 100_000];
/** In points: of a panel that stands alone, of the first of several, and of each one under it. */
const HEIGHTS = { alone: 125, first: 100, lower: 52 };
const THICKNESS = { series: 1.1, reference: 0.8 };

export type SeriesStyles = ReadonlyMap<string, Style>;

function referenceStyle(reference: string): Style {
  const name = reference.split(' ')[0];
  return { ...(name === 'guarantee' ? GUARANTEE_STYLE : optimumStyle(name)), marker: undefined };
}

/** A reference that belongs to a series takes its colour, and its marker hollow. */
function styleOf({ series, reference }: Line, styles: SeriesStyles): Style {
  const own = styles.get(series ?? '') ?? nthStyle(0);
  if (reference === undefined) return own;
  return { ...referenceStyle(reference), ...(series !== undefined && { colour: own.colour, marker: own.marker }) };
}

/** Where a panel's bands are cut off. The lower panels' quantities are never negative, and their percentages never above 100. */
function limitsOf({ yTitle }: Panel, first: boolean): number[] {
  return first ? [-Infinity, Infinity] : [0, yTitle.endsWith('(%)') ? 100 : Infinity];
}

function lineLayers(
  line: Line,
  place: number,
  { tint, ...style }: Style & { readonly tint: number },
  [floor, ceiling]: readonly number[],
  axes: { x: XAxis; y: object },
): object[] {
  const every = line.points.length > 2 * MARKERS ? Math.ceil(line.points.length / MARKERS) : 1;
  const values = line.points.map(({ x, mean, halfWidth }, step) => ({
    ...styleFields(style),
    x: axes.x.positionOf(x),
    mean,
    low: Math.max(floor, mean - (halfWidth ?? 0)),
    high: Math.max(mean, Math.min(ceiling, mean + (halfWidth ?? 0))),
    marked: style.marker !== undefined && (step + Math.ceil(0.38 * every) * place) % every === 0,
  }));
  const encoding = { x: axes.x.encoding, y: axes.y };
  const strokeWidth = THICKNESS[line.reference === undefined ? 'series' : 'reference'];
  const band = { ...encoding, y: { ...axes.y, field: 'low' }, y2: { field: 'high' } };
  const interval =
    values.length === 1
      ? { type: 'rule', stroke: style.colour, strokeWidth: 0.7 }
      : { type: 'area', fill: style.colour, opacity: line.reference === undefined ? tint : tint / 2 };
  return [
    { data: { values: values.some(({ low, high }) => high > low) ? values : [] }, mark: interval, encoding: band },
    {
      data: { values },
      mark: { type: 'line', stroke: style.colour, strokeWidth, strokeJoin: 'round', strokeDash: style.dash },
      encoding,
    },
    {
      data: { values: values.filter(({ marked }) => marked) },
      mark: STYLED.marker.mark,
      encoding: { ...encoding, ...STYLED.marker.encoding },
    },
  ];
}

function yEncoding({ lines, yTitle, scale }: Panel, first: boolean, height: number, panelCount: number): object {
  const reach = lines
    .flatMap(({ points }) => points)
    .flatMap(({ mean, halfWidth }) => [mean - (halfWidth ?? 0), mean + (halfWidth ?? 0)]);
  const top = reach.reduce((most, value) => Math.max(most, value), 0);
  const ceiling = SYMLOG_TICKS.find((tick) => tick > top) ?? top;
  // The 1 is the allowance, so it keeps its label, and the 0 gives way where the two are too near.
  const roomForZero = (height * Math.LN2) / Math.log1p(ceiling) >= 8;
  const ticks = SYMLOG_TICKS.filter((tick) => tick <= ceiling && (tick > 0 || roomForZero));
  return {
    field: 'mean',
    type: 'quantitative',
    scale: scale
      ? { type: scale, domain: [0, ceiling], nice: false }
      : { zero: !first, domain: widenedEnds(first ? reach : [0, top]), ...(first && { padding: 4 }) },
    axis: {
      title: titleLines(yTitle, height + 8),
      minExtent: panelCount > 1 ? 30 : 0,
      ...(scale ? { values: ticks, labelOverlap: false, format: ',d' } : { tickCount: first ? 5 : 3 }),
    },
  };
}

function distinct(plot: Plot, key: 'series' | 'reference'): string[] {
  const drawn = plot.panels.flatMap(({ lines }) => lines.filter(({ points }) => points.length > 0));
  return [...new Set(drawn.flatMap((line) => line[key] ?? []))];
}

function plotChart(plot: Plot, given?: SeriesStyles): Chart {
  const { panels, legendTitle } = plot;
  const series = distinct(plot, 'series');
  const styles = given ?? new Map(series.map((name, place) => [name, nthStyle(place)]));
  const legend: LegendEntry[] = [
    ...series.map((label) => ({ label, style: styles.get(label), thickness: THICKNESS.series })),
    ...distinct(plot, 'reference').map((label) => ({
      label,
      style: referenceStyle(label),
      thickness: THICKNESS.reference,
    })),
  ];
  // The bands of many series lie on one another, and together must stay lighter than the lines.
  const tint = Math.min(0.14, 0.45 / series.length);
  const xs = panels.flatMap(({ lines }) => lines.flatMap(({ points }) => points.map(({ x }) => x)));
  const { footnotes, at } = xAxisOf(plot.xTitle, xs);
  const panelSpec = (panel: Panel, place: number, width: number): object => {
    const height = HEIGHTS[panels.length === 1 ? 'alone' : place === 0 ? 'first' : 'lower'];
    const axes = { x: at(width, place === panels.length - 1), y: yEncoding(panel, place === 0, height, panels.length) };
    const lines = panel.lines.length > 0 ? panel.lines : [{ points: [] }];
    const layers = lines.map((line, order) =>
      lineLayers(line, order, { ...styleOf(line, styles), tint }, limitsOf(panel, place === 0), axes),
    );
    // Every band lies under every line, and every line under every marker.
    return { width, height, layer: [0, 1, 2].flatMap((depth) => layers.map((own) => own[depth])) };
  };
  return {
    legendTitle,
    legend,
    footnotes,
    width: panels.length > 1 ? 178 : 202,
    spec: (width) => ({
      spacing: 13,
      bounds: 'flush',
      vconcat: panels.map((panel, place) => panelSpec(panel, place, width)),
      resolve: { scale: { x: 'shared' } },
    }),
  };
}

function plotData({ panels }: Plot): unknown[][] {
  const records = panels.flatMap(({ yTitle, lines }) =>
    lines.flatMap(({ series, reference, points }) =>
      points.map(({ x, mean, halfWidth, n }) => {
        const figures = [0, -1, 1].map((side) => Number((mean + side * (halfWidth ?? 0)).toPrecision(6)));
        return [yTitle.replaceAll('\n', ' '), series, reference, x, ...figures, n, 1];
      }),
    ),
  );
  return [['panel', 'series', 'reference', 'x', 'mean', 'low', 'high', 'seeds', 'version'], ...records];
}

/**
 * Means as lines and their 95% intervals as bands, in panels that share an x axis. Without `styles`, the series take
 * theirs in turn.
 */
export function linePlot(plot: Plot, styles?: SeriesStyles): ChartWithData {
  return { chart: plotChart(plot, styles), data: plotData(plot) };
}
