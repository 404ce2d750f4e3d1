import { grouped } from '../io/limits.js';
import type { Estimate } from '../statistics/student.js';

export const ABSENT = '-';

type Maybe = number | null | undefined;

export function fixed(value: Maybe, decimals: number): string {
  if (value === null || value === undefined) return ABSENT;
  if (Math.abs(value) >= 1e7) return value.toExponential(2);
  const text = value.toFixed(decimals);
  return Number(text) === 0 ? text.replace('-', '') : text;
}

export function signed(value: Maybe, decimals: number): string {
  const text = fixed(value, decimals);
  return Number(text) > 0 ? `+${text}` : text;
}

export function percent(share: Maybe, decimals = 1): string {
  return share === null || share === undefined ? ABSENT : `${fixed(100 * share, decimals)}%`;
}

/** Bounds are rounded outward, so that what is printed is still a bound. */
export function lowerBound(value: Maybe, decimals: number): string {
  return fixed(value && Math.floor(value * 10 ** decimals) / 10 ** decimals, decimals);
}

export function upperBound(value: Maybe, decimals: number): string {
  return fixed(value && Math.ceil(value * 10 ** decimals) / 10 ** decimals, decimals);
}

/** Three significant digits, but never fewer than the whole part has. */
export function brief(value: number): string {
  return Math.abs(value) >= 100 ? grouped(Math.round(value)) : String(Number(value.toPrecision(3)));
}

/** A shortfall over its allowance; null stands for a shortfall where none is allowed. */
export function timesAllowance(ratio: Maybe): string {
  if (ratio === undefined) return ABSENT;
  return ratio === null ? 'inf' : `${fixed(ratio, ratio < 10 ? 2 : ratio < 100 ? 1 : 0)}×`;
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(0)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function nanoseconds(value: number): string {
  return value < 1e4 ? `${brief(value)} ns` : value < 1e6 ? `${brief(value / 1e3)} µs` : `${brief(value / 1e6)} ms`;
}

/**
 * A mean and its interval, both rounded to the interval's first digit, or its second if the first is 1 or 2.
 * `decimals` is the most that are shown, and what is shown when there is no interval.
 */
export function withInterval(
  estimate: Estimate | undefined,
  decimals: number,
  { scale = 1, sign = false } = {},
): string {
  if (!estimate) return ABSENT;
  const show = sign ? signed : fixed;
  const [mean, halfWidth] = [estimate.mean * scale, (estimate.halfWidth ?? 0) * scale];
  if (halfWidth < 0.5 * 10 ** -decimals) return show(mean, decimals);
  // However wide the interval, a mean is not rounded away: it keeps its units, or two digits.
  const coarsest = Math.min(0, 1 - Math.floor(Math.log10(Math.abs(mean))));
  const supported = Math.min(decimals, Math.max(coarsest, -Math.floor(Math.log10(halfWidth / 3))));
  const rounded = (value: number): number => Math.round(value * 10 ** supported) / 10 ** supported;
  return `${show(rounded(mean), Math.max(0, supported))} ± ${fixed(rounded(halfWidth), Math.max(0, supported))}`;
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${count === 1 ? noun : `${noun}s`}`;
}

/** A varied value as text. */
export function valueText(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** A missRate or its complement, with no needless zeros: 5%, 0.25%. */
export function rate(share: number): string {
  return `${Number((100 * share).toFixed(share < 0.01 || share > 0.99 ? 3 : 2))}%`;
}

/** Such as `a, b and c`. */
export function inWords(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
