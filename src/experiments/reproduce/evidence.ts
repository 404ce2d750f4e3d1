import { estimate } from '../../statistics/student.js';

/** One part of a claim's test. */
export interface Finding {
  readonly text: string;
  /** Whether the outcome is `yes`. */
  readonly passes: boolean;
  /** `yes` if the whole interval is among the values that pass, and `no` if none of it is. */
  readonly outcome: 'yes' | 'no' | 'undecided';
  readonly value: number;
  /** The 95% interval of a mean over seeds. A closed form has no sampling error, so its interval is one point. */
  readonly interval: readonly [low: number, high: number];
  /** The values that pass; null leaves a side open. */
  readonly accepted: readonly [least: number | null, most: number | null];
  /** Present if the value misses a claim about the limit but is still moving toward it, which leaves it undecided. */
  readonly closingIn?: true;
}

/** What a part of a test looks at: a value for each seed, or one exact value. */
export interface Measure {
  readonly name: string;
  readonly values: readonly number[] | number;
  /** As written after the number, such as `%` or ` slots`. */
  readonly unit: string;
  /** Whether it is a difference, which is shown with its sign. */
  readonly signed?: boolean;
}

export interface Range {
  readonly least?: number;
  readonly most?: number;
  /** Whether the ends themselves fail. */
  readonly strict?: boolean;
}

export const within = (distance: number): Range => ({ least: -distance, most: distance });
export const atMost = (most: number): Range => ({ most });
export const below = (most: number): Range => ({ most, strict: true });
export const above = (least: number): Range => ({ least, strict: true });

function intervalOf(values: Measure['values']): { value: number; halfWidth: number } {
  if (typeof values === 'number') return { value: values, halfWidth: 0 };
  const { mean, halfWidth } = estimate(values);
  return { value: mean, halfWidth: halfWidth ?? Infinity };
}

/** Such as `QoE +0.62 ± 0.31%`. The interval is rounded up, so that it never looks narrower than it is. */
export function describe({ name, values, unit, signed }: Measure): string {
  const { value, halfWidth } = intervalOf(values);
  const decimals = unit === ' hyperperiods' ? 0 : halfWidth < 1 ? 2 : 1;
  const rounded = Number(value.toFixed(decimals));
  const width = Math.ceil(halfWidth * 10 ** decimals) / 10 ** decimals;
  const figure = `${signed && rounded > 0 ? '+' : ''}${rounded.toFixed(decimals)}`;
  return `${name} ${figure} ± ${width.toFixed(decimals)}${unit}`;
}

export function judge(measure: Measure, { least = -Infinity, most = Infinity, strict }: Range): Finding {
  const { value, halfWidth } = intervalOf(measure.values);
  const [low, high] = [value - halfWidth, value + halfWidth];
  const inside = strict ? low > least && high < most : low >= least && high <= most;
  const outside = strict ? high <= least || low >= most : high < least || low > most;
  return {
    text: describe(measure),
    passes: inside,
    outcome: inside ? 'yes' : outside ? 'no' : 'undecided',
    value,
    interval: [low, high],
    accepted: [Number.isFinite(least) ? least : null, Number.isFinite(most) ? most : null],
  };
}

/**
 * A claim about the limit. No finite run refutes it while it is still closing in, so a `no` becomes `undecided` if the
 * interval of the change since `earlier`, seed by seed, lies wholly on the side of the values that pass.
 */
export function judgeLimit(measure: Measure, earlier: readonly number[], range: Range): Finding {
  const finding = judge(measure, range);
  if (finding.outcome !== 'no' || typeof measure.values === 'number') return finding;
  const change = { ...measure, values: measure.values.map((value, seed) => value - earlier[seed]) };
  if (!judge(change, finding.value >= (range.most ?? Infinity) ? below(0) : above(0)).passes) return finding;
  const before = describe({ ...measure, name: 'from', values: earlier });
  return { ...finding, text: `${finding.text}, still closing in ${before}`, outcome: 'undecided', closingIn: true };
}
