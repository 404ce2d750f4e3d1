import { oneLine } from '../../io/input-error.js';
import { labelLines, titleLines, widest } from './lettering.js';

type Value = number | string;

export interface XAxis {
  /** For Vega-Lite, of the field `x`. */
  readonly encoding: object;
  readonly positionOf: (value: Value) => number;
}

interface XAxisPlan {
  /** What the numbers stand for, where names were too long for the axis. */
  readonly footnotes: readonly string[];
  /** For a panel of this width. Only the lowest panel is labelled. */
  readonly at: (width: number, labelled: boolean) => XAxis;
}

/** In points: no line plot's panels are narrower. */
const LEAST_WIDTH = 165;

/** Such as 0.001, 0.01, 0.1 and 1, most of which a linear axis would pile up at one end. */
function spreadByFactors(sorted: readonly number[]): boolean {
  const [least, middle, most] = [0, 0.5, 1].map((share) => sorted[Math.floor(share * (sorted.length - 1))]);
  return sorted.length > 2 && least > 0 && most >= 50 * least && middle < most / 5;
}

function numberAxis(values: readonly number[]): { scale: object; axis: object } {
  const sorted = values.toSorted((a, b) => a - b);
  const scale = { nice: false, zero: false, padding: 6 };
  if (spreadByFactors(sorted))
    return { scale: { ...scale, type: 'log' }, axis: { values: sorted, format: ',~g', labelOverlap: 'greedy' } };
  if (sorted.length === 1) return { scale, axis: { values: sorted, format: ',~g' } };
  return { scale, axis: { tickCount: 5, ...(sorted.every(Number.isInteger) && { tickMinStep: 1 }) } };
}

/** An axis of numbers, or of names in the order given. */
export function xAxisOf(title: string, given: readonly Value[]): XAxisPlan {
  const values = [...new Set(given)];
  const numeric = values.every((value) => typeof value === 'number');
  const step = LEAST_WIDTH / values.length - 4;
  const names = numeric ? [] : values.map((value) => oneLine(String(value)));
  const fit = names.every((name) => widest(name.split(/(?<=[ -])/)) <= step && labelLines(name, step).length <= 3);
  const labels = names.map((name, place) => (fit ? labelLines(name, step) : [String(place + 1)]));
  const { scale, axis } = numeric
    ? numberAxis(values)
    : {
        scale: { domain: [-0.5, values.length - 0.5], nice: false, zero: false },
        axis: { values: [...values.keys()], labelExpr: `${JSON.stringify(labels)}[datum.value]` },
      };
  return {
    footnotes: fit ? [] : names.map((name, place) => `${place + 1}: ${name}`),
    at: (width, labelled) => ({
      positionOf: (value) => (numeric ? (value as number) : values.indexOf(value)),
      encoding: {
        field: 'x',
        type: 'quantitative',
        scale,
        axis: { ...axis, title: labelled ? titleLines(oneLine(title), width) : null, labels: labelled },
      },
    }),
  };
}

/** Tables print three decimals. An axis that spans much less would only magnify rounding and the width of bounds. */
const LEAST_SPAN = 0.01;

/** The ends of an axis for values that are all but equal; nothing for values that have a spread of their own. */
export function widenedEnds(values: readonly number[]): [number, number] | undefined {
  if (values.length === 0) return undefined;
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  if (most - least >= LEAST_SPAN) return undefined;
  return least >= 0 && least < LEAST_SPAN ? [0, most + LEAST_SPAN] : [least - LEAST_SPAN, most + LEAST_SPAN];
}
