import { countsMisses } from '../guarantees/rules.js';
import type { Problem } from '../problem/problem.js';
import { LEAST_PRICE, ROUNDING_MARGIN } from './certificate.js';
import { PeriodBound, type PeriodTrees } from './period-bound.js';
import { wholeResponse } from './whole-response.js';

type BudgetBound = Pick<PeriodBound, 'at' | 'steepness'>;

/** With whole slots and any guarantee but `exact`: each tree is one price, and each penalty is its client's μ. */
function priceLine(
  problem: Problem,
  cells: readonly number[],
  { reach, penalties, trees }: PeriodTrees,
  surcharges?: Float64Array,
): BudgetBound {
  const { periods, round } = problem.packets;
  const prices = Float64Array.from({ length: periods }, (_, period) => Math.max(trees[period], LEAST_PRICE));
  const slope = prices.reduce((sum, price) => sum + price, 0);
  let [height, size, own] = [0, 0, 0];
  for (const cell of cells) {
    const { firstClient, clients, operator } = problem.network.cells[cell];
    const surcharge = surcharges?.[operator] ?? 0;
    const priceOf = (packet: number): number => prices[round[packet] - cell * periods] + surcharge;
    for (let client = firstClient; client < firstClient + clients; client++) {
      const weight = penalties[own++];
      const response = wholeResponse(problem, client, { priceOf, weight, most: Math.floor(reach) });
      height += response.surplus;
      size += response.size;
    }
  }
  return {
    steepness: slope,
    at: (budget) =>
      Number.isFinite(size + slope) ? height + slope * budget + ROUNDING_MARGIN * (size + slope * budget) : Infinity,
  };
}

/**
 * A bound on the total quality, less surcharges, of cells that share one budget in every period and keep their
 * guarantees. It is convex and rising in the budget, and holds up to `stated.reach`.
 */
export class Ceiling {
  private readonly known = new Map<number, number>();
  private readonly bound: BudgetBound;

  constructor(
    problem: Problem,
    cells: readonly number[],
    readonly stated: PeriodTrees,
    surcharges?: Float64Array,
  ) {
    this.bound = countsMisses(problem)
      ? new PeriodBound(problem, cells, stated, surcharges)
      : priceLine(problem, cells, stated, surcharges);
  }

  get steepness(): number {
    return this.bound.steepness;
  }

  at(budget: number): number {
    const quality = this.known.get(budget) ?? this.bound.at(budget);
    this.known.set(budget, quality);
    return quality;
  }
}
