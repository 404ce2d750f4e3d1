import type { Estimate } from '../../statistics/student.js';
import { widenedEnds } from './axes.js';
import { type Chart, ROOM } from './draw.js';
import type { ChartWithData } from './figure-files.js';
import { LINE_HEIGHT, labelLines, titleLines, widest } from './lettering.js';
import { INK, STYLED, type Style, styleFields } from './styles.js';

export interface ChartRow {
  readonly label: string;
  /** A row with no style is a heading over the rows that follow. */
  readonly style?: Style;
  /** Where its marker stands. */
  readonly value?: number;
  /** The ends of its whisker, and of a box on the whisker. */
  readonly whisker?: readonly [number, number];
  readonly box?: readonly [number, number];
  /** Short texts to the right of the plot, one for each of the chart's `besideHeaders`. */
  readonly beside?: readonly string[];
}

export interface RowChart {
  readonly xTitle: string;
  readonly rows: readonly ChartRow[];
  /** A \n in one is a break. */
  readonly besideHeaders?: readonly string[];
  /** `zero`, the default, takes in 0 and rules it. `counts` is logarithmic but for a linear stretch near 0. */
  readonly scale?: 'zero' | 'free' | 'counts';
  /** Values that the axis must take in, besides the rows' own. */
  readonly covers?: readonly number[];
}

/** In points. */
const WIDEST_LABEL = 88;
const LABEL_GAP = 4;
const COLUMN_GAP = 6;
const ROW_GAP = 3;
/** Rows that are taller together than this, about two thirds of a page, are split among several charts. */
const TALLEST = 420;

/** A mean as a marker, and its interval as a whisker that stops at `least` and `most`. */
export function marked(
  { mean: value, halfWidth }: Estimate,
  least = -Infinity,
  most = Infinity,
): Pick<ChartRow, 'value' | 'whisker'> {
  return {
    value,
    whisker: halfWidth ? [Math.max(least, value - halfWidth), Math.min(most, value + halfWidth)] : undefined,
  };
}

function linesOf({ label, style }: ChartRow): string[] {
  return labelLines(label, style ? WIDEST_LABEL : ROOM - COLUMN_GAP);
}

function reachOf(rows: readonly ChartRow[]): number[] {
  return rows.flatMap(({ value, whisker = [] }) => [...(value === undefined ? [] : [value]), ...whisker]);
}

function xScale({ rows, scale = 'zero', covers = [] }: RowChart, width: number): { scale: object; axis: object } {
  const reach = [...reachOf(rows), ...covers];
  if (scale === 'counts') {
    const highestPower = Math.ceil(Math.log10(Math.max(1, ...reach)));
    const powers = Array.from({ length: highestPower + 1 }, (_, power) => 10 ** power);
    return {
      scale: { type: 'symlog', domain: [-0.4, 1.6 * 10 ** highestPower], nice: false },
      axis: { values: [0, ...powers], format: ',d', labelOverlap: 'greedy' },
    };
  }
  const ends = scale === 'zero' || reach.length === 0 ? [0, ...reach] : reach;
  const [least, most] = widenedEnds(ends) ?? [Math.min(...ends), Math.max(...ends)];
  // Room for a marker at either end.
  const margin = (5 * (most - least)) / (width - 10);
  return {
    scale: { domain: [least - margin, most + margin], nice: false, zero: false },
    axis: { tickCount: Math.max(3, Math.round(width / 30)) },
  };
}

/** A line for each row: its name, its marker with its interval, and then columns of text. */
export function rowChart(chart: RowChart): Chart {
  const { xTitle, rows, besideHeaders = [], scale = 'zero' } = chart;
  let height = 0;
  const placed = rows.map((row) => {
    const lines = linesOf(row);
    const top = height + ROW_GAP / 2;
    height += lines.length * LINE_HEIGHT + ROW_GAP;
    return { ...row, lines, top, middle: top + (lines.length * LINE_HEIGHT) / 2 };
  });
  const marked = placed.filter(({ style }) => style);
  const indent = Math.ceil(widest(marked.flatMap(({ lines }) => lines))) + LABEL_GAP;
  const headingOutdent = marked.length < placed.length ? COLUMN_GAP : 0;
  let right = 0;
  const columns = besideHeaders.map((header, column) => {
    const lines = header.split('\n');
    right += COLUMN_GAP + Math.ceil(widest([...lines, ...marked.map(({ beside = [] }) => beside[column] ?? '')]));
    return { lines, right };
  });
  const pixels = (field: string): object => ({ field, type: 'quantitative', scale: null, axis: null });
  const texts = (align: string, items: readonly { lines: string[]; left: number; top: number }[]): object => ({
    data: {
      values: items.flatMap(({ lines, left, top }) =>
        lines.map((text, line) => ({ text, left, middle: top + (line + 0.5) * LINE_HEIGHT })),
      ),
    },
    mark: { type: 'text', align, baseline: 'middle', x: { expr: 'datum.left' } },
    encoding: { text: { field: 'text' }, y: pixels('middle') },
  });
  const spec = (width: number): object => {
    const { scale: range, axis } = xScale(chart, width);
    const title = titleLines(xTitle, width + 2 * Math.min(indent, right));
    const x = { field: 'from', type: 'quantitative', scale: range, axis: { ...axis, title, grid: false } };
    const layer = (
      ends: (row: ChartRow) => readonly (number | undefined)[] | undefined,
      mark: object,
      encoding: object,
    ): object => ({
      data: {
        values: marked.flatMap((row) => {
          const [from, to] = ends(row) ?? [];
          return from === undefined ? [] : [{ ...styleFields(row.style as Style), middle: row.middle, from, to }];
        }),
      },
      mark,
      encoding: { x, y: pixels('middle'), ...encoding },
    });
    const span = { x2: { field: 'to' }, stroke: STYLED.colour };
    const reach = { y: { expr: 'datum.top' }, y2: { expr: 'datum.bottom' } };
    return {
      width,
      height: Math.max(height, LINE_HEIGHT),
      layer: [
        {
          data: { values: marked.map(({ middle }) => ({ middle })) },
          mark: { type: 'rule', stroke: '#dddddd', strokeWidth: 0.4 },
          encoding: { y: pixels('middle') },
        },
        {
          // Row by row, so that it does not run through a heading.
          data: {
            values: (scale === 'zero' ? marked : []).map(({ top, middle }) => ({
              from: 0,
              top: top - ROW_GAP / 2,
              bottom: 2 * middle - top + ROW_GAP / 2,
            })),
          },
          mark: { type: 'rule', stroke: INK, strokeWidth: 0.5, ...reach },
          encoding: { x },
        },
        layer(({ whisker }) => whisker, { type: 'rule', strokeWidth: 1 }, span),
        layer(({ box }) => box, { type: 'rule', strokeWidth: 7, opacity: 0.35 }, span),
        layer(({ value }) => [value], STYLED.marker.mark, STYLED.marker.encoding),
        texts(
          'left',
          placed.map(({ lines, top, style }) => ({ lines, top, left: -indent - (style ? 0 : headingOutdent) })),
        ),
        texts(
          'right',
          columns.flatMap(({ lines, right: edge }, column) => [
            { lines, left: width + edge, top: -lines.length * LINE_HEIGHT },
            ...marked.map(({ beside = [], middle }) => ({
              lines: [beside[column] ?? ''],
              left: width + edge,
              top: middle - LINE_HEIGHT / 2,
            })),
          ]),
        ),
      ],
    };
  };
  return { spec, width: ROOM - indent - headingOutdent - Math.max(right, 8) - 2 };
}

/** Rows under a heading, with the records of their data. */
export interface RowGroup {
  readonly heading: string;
  readonly rows: readonly ChartRow[];
  readonly records: readonly (readonly unknown[])[];
}

/** The groups in as many charts as it takes for each to fit a page, all on one scale. `header` is that of their data. */
export function inParts(
  chart: Omit<RowChart, 'rows'>,
  header: readonly string[],
  groups: readonly RowGroup[],
): ChartWithData[] {
  const rowsOf = (some: readonly RowGroup[]): ChartRow[] =>
    some.flatMap(({ heading, rows }) => [{ label: heading }, ...rows]);
  const heightOf = (some: readonly RowGroup[]): number =>
    rowsOf(some).reduce((sum, row) => sum + linesOf(row).length * LINE_HEIGHT + ROW_GAP, 0);
  const parts: RowGroup[][] = [];
  for (const group of groups) {
    const last = parts.at(-1);
    if (last && heightOf([...last, group]) <= TALLEST) last.push(group);
    else parts.push([group]);
  }
  const covers = [...(chart.covers ?? []), ...reachOf(rowsOf(groups))];
  return parts.map((part) => ({
    chart: rowChart({ ...chart, covers, rows: rowsOf(part) }),
    data: [header, ...part.flatMap(({ records }) => records)],
  }));
}
