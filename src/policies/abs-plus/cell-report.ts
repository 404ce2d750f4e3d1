/** The budgets at which a cell says what one more slot would be worth, as multiples of T. */
export const REPORTED_BUDGETS = [0.05, 0.25, 0.7, 1.5, 4];

/** All that a cell tells the others in an exchange: seven numbers, however many clients it has. */
export interface CellReport {
  /** Its mean price at each of `REPORTED_BUDGETS`. */
  readonly prices: Float64Array;
  /** The least budget that keeps (9), and the least that keeps its misses within missRate. Infinity if none does. */
  readonly floors: readonly [hinge: number, misses: number];
}

/** The worth of one more slot at `budget`. With logarithmic quality 1/price is nearly linear, so that is interpolated. */
export function worthAt({ prices }: CellReport, budget: number, slotsPerPeriod: number): number {
  if (prices[prices.length - 1] <= 0) return 0;
  const share = Math.max(0, budget / slotsPerPeriod);
  let k = 1;
  while (k < prices.length - 1 && share > REPORTED_BUDGETS[k]) k++;
  const along = (share - REPORTED_BUDGETS[k - 1]) / (REPORTED_BUDGETS[k] - REPORTED_BUDGETS[k - 1]);
  return 1 / Math.max((1 - along) / prices[k - 1] + along / prices[k], 0.05 / prices[0]);
}
