import { distributions } from './distributions.js';

/** With linear interpolation between ranks. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = Float64Array.from(values).sort();
  const rank = share * (sorted.length - 1);
  const below = Math.floor(rank);
  return sorted[below] + (rank - below) * (sorted[Math.ceil(rank)] - sorted[below]);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** A 95% interval for the median from order statistics; the whole range with fewer than six values. */
export function medianInterval(values: readonly number[]): [number, number] {
  const { binomial } = distributions();
  const sorted = Float64Array.from(values).sort();
  let rank = 0;
  while (binomial.cdf(rank + 1, sorted.length, 0.5) <= 0.025) rank++;
  return [sorted[rank], sorted[sorted.length - 1 - rank]];
}

/** Holm's correction: p-values that keep the chance of any false alarm within the level that they are held to. */
export function holm(pValues: readonly number[]): number[] {
  const order = [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]);
  const adjusted = new Array<number>(pValues.length);
  let highest = 0;
  for (const [rank, index] of order.entries()) {
    highest = Math.max(highest, Math.min(1, (pValues.length - rank) * pValues[index]));
    adjusted[index] = highest;
  }
  return adjusted;
}
