import { NetworkAllocator } from '../../allocator/network-allocator.js';
import { mostBudget, type Problem } from '../problem.js';
import { type Blocks, blend, type Draft, type Multipliers, type Plan } from './blocks.js';

interface Trial {
  readonly budget: number;
  /** The mean price over periods: the slope of the cell's value at this budget. */
  readonly slope: number;
  readonly prices: Float64Array;
}

/** As multiples of T. */
const SEED_BUDGETS = [0, 0.25, 0.5, 1.5, 2, 1];
const MOST_TRIALS = 30;

/** Static or given sharing: a block is one cell, with one budget for all periods. */
export class CellBlocks implements Blocks {
  readonly cells: number[][];
  private readonly allocator: NetworkAllocator;
  /** By cell: where its last search ended, and the rise of 1/slope per slot there. */
  private readonly last: { budget: number; slope: number; gradient: number }[];

  constructor(
    private readonly problem: Problem,
    private readonly draft: Draft,
  ) {
    const { cells, slotsPerPeriod } = problem.network;
    this.cells = cells.map((_, cell) => [cell]);
    this.allocator = new NetworkAllocator(problem.network);
    this.last = cells.map(() => ({ budget: slotsPerPeriod, slope: 0, gradient: 0 }));
  }

  /** RA in every period, with V = 1 and P = μ. Returns the mean price. */
  private play(cell: number, budget: number, { weights, kneeMbps }: Multipliers): number {
    const { allocator } = this;
    const { slots, prices } = this.draft;
    const { periods, starts, client, mbps } = this.problem.packets;
    const { firstClient, clients } = this.problem.network.cells[cell];
    if (this.problem.guarantee === 'cvar')
      for (let n = firstClient; n < firstClient + clients; n++) allocator.setKnee(n, kneeMbps[n]);
    const given = allocator.slots;
    let sum = 0;
    for (let round = cell * periods; round < (cell + 1) * periods; round++) {
      const start = starts[round];
      const count = starts[round + 1] - start;
      for (let k = 0; k < count; k++)
        allocator.stage(k, client[start + k], mbps[start + k], weights[client[start + k]]);
      prices[round] = allocator.solve(count, budget, 1);
      sum += prices[round];
      for (let k = 0; k < count; k++) slots[start + k] = given[k];
    }
    return sum / periods;
  }

  private planAt(cell: number, budget: number, multipliers: Multipliers): Plan {
    return {
      replay: () => this.play(cell, budget, multipliers),
      link: ({ builder, budgetRows }) => cell < budgetRows.length && builder.addEntry(budgetRows[cell], budget),
    };
  }

  seed(cell: number, multipliers: Multipliers, offer: (plan: Plan) => void): void {
    const most = mostBudget(this.problem, cell);
    const { slotsPerPeriod } = this.problem.network;
    const budgets =
      this.problem.sharing === 'static' ? SEED_BUDGETS.map((share) => Math.min(most, share * slotsPerPeriod)) : [most];
    for (const budget of budgets) {
      multipliers.budgetPrices[cell] = this.last[cell].slope = this.play(cell, budget, multipliers);
      offer(this.planAt(cell, budget, multipliers));
    }
  }

  price(cell: number, multipliers: Multipliers, slack: number, offer: (plan: Plan) => void): void {
    if (this.problem.sharing === 'static') {
      this.searchBudget(cell, multipliers, slack, (budget) => offer(this.planAt(cell, budget, multipliers)));
      return;
    }
    const budget = mostBudget(this.problem, cell);
    this.play(cell, budget, multipliers);
    offer(this.planAt(cell, budget, multipliers));
  }

  /**
   * Finds the budget at which the cell's mean price is the budget's price, by secants on 1/slope, which is nearly linear.
   * It leaves prices with exactly that mean, since any other would cost the bound to first order.
   */
  private searchBudget(cell: number, multipliers: Multipliers, slack: number, offer: (budget: number) => void): void {
    const { periods } = this.problem.packets;
    const prices = this.draft.prices.subarray(cell * periods, (cell + 1) * periods);
    const target = Math.max(1e-12, multipliers.budgetPrices[cell]);
    const most = mostBudget(this.problem, cell);
    const last = this.last[cell];
    // With equal shares and no offset, 1/slope is in proportion to the budget.
    const usualGradient = (): number => 1 / (last.slope * (last.budget + 1e-4 * most));
    const stride = (): number =>
      last.slope > 0 ? (1 / target - 1 / last.slope) / (last.gradient || usualGradient()) : -most;
    let low: Trial | undefined;
    let high: Trial | undefined;
    let budget = Math.min(most, Math.max(0, last.budget + stride()));
    for (let trial = 1; ; trial++) {
      const slope = this.play(cell, budget, multipliers);
      const gradient = (1 / slope - 1 / last.slope) / (budget - last.budget);
      Object.assign(last, { budget, slope });
      if (trial > 1) last.gradient = gradient > 0 ? Math.min(gradient, 10 * usualGradient()) : 0;
      if (slope > target) low = { budget, slope, prices: prices.slice() };
      else high = { budget, slope, prices: prices.slice() };
      const atEdge = budget === (slope > target ? most : 0);
      const near = Math.abs(slope - target) * Math.abs(stride()) <= slack && Math.abs(slope / target - 1) < 0.1;
      const bracketed = low && high && (low.slope - high.slope) * (high.budget - low.budget) <= 4 * slack;
      if (atEdge || near || bracketed || trial === MOST_TRIALS) break;
      const next = budget + stride() * (low && high ? 1 : 2 ** (trial - 1));
      if (low && high && !(next > low.budget && next < high.budget && trial % 3 !== 0))
        budget = (low.budget + high.budget) / 2;
      else budget = Math.min(most, Math.max(0, next));
    }
    offer(budget);
    if (low && high) prices.set(blend(low.prices, high.prices, (low.slope - target) / (low.slope - high.slope)));
    else if (budget > 0 && budget < most)
      for (let period = 0; period < periods; period++) prices[period] *= target / last.slope;
  }
}
