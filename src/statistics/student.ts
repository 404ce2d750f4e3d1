import { distributions } from './distributions.js';

/** A mean with its 95% interval, by Student's t. */
export interface Estimate {
  readonly mean: number;
  /** Null with fewer than two values. */
  readonly halfWidth: number | null;
  readonly n: number;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function sumOfSquares(values: readonly number[]): number {
  const centre = mean(values);
  return values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
}

const quantiles = new Map<number, number>();

export function estimate(values: readonly number[]): Estimate {
  const n = values.length;
  if (n < 2) return { mean: mean(values), halfWidth: null, n };
  const quantile = quantiles.get(n) ?? distributions().studentt.inv(0.975, n - 1);
  quantiles.set(n, quantile);
  return { mean: mean(values), halfWidth: quantile * Math.sqrt(sumOfSquares(values) / (n - 1) / n), n };
}

/** The mean without the highest and the lowest sixth, with Yuen's variance for it. */
function trimmed(values: readonly number[]): { centre: number; variance: number; freedom: number } {
  const sorted = values.toSorted((a, b) => a - b);
  const cut = Math.floor(values.length / 6);
  const kept = sorted.slice(cut, values.length - cut);
  const winsorised = sorted.map((value) => Math.min(kept[kept.length - 1], Math.max(kept[0], value)));
  const squares = sumOfSquares(winsorised);
  return { centre: mean(kept), variance: squares / (kept.length * (kept.length - 1)), freedom: kept.length - 1 };
}

export function trimmedMean(values: readonly number[]): number {
  return trimmed(values).centre;
}

/**
 * Yuen's test: Welch's, on trimmed means, so that one disturbed value neither raises an alarm nor hides one. Returns how
 * far `later` lies above `earlier` (or above 0), and the one-sided p-value that the true difference exceeds `threshold`.
 */
export function trimmedTest(
  later: readonly number[],
  earlier: readonly number[] | undefined,
  threshold: number,
): { difference: number; p: number } {
  const [a, b] = [trimmed(later), earlier ? trimmed(earlier) : { centre: 0, variance: 0, freedom: 1 }];
  const difference = a.centre - b.centre;
  const variance = a.variance + b.variance;
  if (!(variance > 1e-24)) return { difference, p: difference > threshold && !Number.isNaN(variance) ? 0 : 1 };
  const freedom = variance ** 2 / (a.variance ** 2 / a.freedom + b.variance ** 2 / b.freedom);
  return { difference, p: distributions().studentt.cdf((threshold - difference) / Math.sqrt(variance), freedom) };
}
