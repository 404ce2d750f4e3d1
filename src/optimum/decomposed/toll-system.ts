/** The regions' Schur complement onto the tolls, with the totals that measure the iterate. */
export interface TollSystem {
  /** A row and a column for each pair of operators. Only the lower triangle is filled. */
  readonly matrix: Float64Array;
  readonly rhs: Float64Array;
  /** At the places of `Total`. */
  readonly totals: Float64Array;
}

export const Total = {
  /** Σ variable × multiplier, which is the duality gap once the other KKT conditions hold. */
  complementarity: 0,
  /** Σ ω over those products, each of which is aimed at ω · μ. */
  weights: 1,
  /** The primal residual of the guarantee: the clients' shortfall past their allowances. */
  violation: 2,
  /** The same, with each client's part multiplied by its ν. */
  pricedViolation: 3,
} as const;

export function emptyTollSystem(pairs: number): TollSystem {
  return { matrix: new Float64Array(pairs * pairs), rhs: new Float64Array(pairs), totals: new Float64Array(4) };
}
