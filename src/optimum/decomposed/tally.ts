/** What regions report of one iterate: their part of the tolls' Newton system, and how near the end it is. */
export interface Tally {
  /** Pairs × pairs, lower triangle. */
  readonly matrix: Float64Array;
  readonly load: Float64Array;
  /** At the places of `Total`. */
  readonly totals: Float64Array;
}

export const Total = {
  /** Σ variable × multiplier, which is the duality gap once the rules hold. */
  products: 0,
  /** Σ of the weights that those products have in the barrier. */
  weights: 1,
  /** The clients' true shortfall past their allowances. */
  overrun: 2,
  /** The same, at their multipliers. */
  pricedOverrun: 3,
} as const;

export function emptyTally(pairs: number): Tally {
  return { matrix: new Float64Array(pairs * pairs), load: new Float64Array(pairs), totals: new Float64Array(4) };
}

export function addTo(sums: Float64Array, values: Float64Array, factor = 1): void {
  for (let index = 0; index < values.length; index++) sums[index] += factor * values[index];
}
