import { mostBudget } from '../problem.js';
import type { CellState } from './cell-state.js';
import { clientSystem, membersOf } from './client-system.js';
import { dot } from './ldl.js';
import type { MarketState } from './market-state.js';
import type { Reach } from './reach.js';
import { type Move, type Outset, RegionState } from './region-state.js';
import { addTo, type Tally } from './tally.js';

/** A cell once its rounds and clients are eliminated: stiffness · d(summed price) + d(budget) = pressure. */
interface Condensed {
  readonly stiffness: number;
  readonly pressure: number;
  /** The clients' unknowns are `settled` − d(budget) · `perSlot`. */
  readonly settled: Float64Array;
  readonly perSlot: Float64Array;
}

/** One budget a cell, chosen or given. Each cell is eliminated by itself, and then the region's one market. */
export class StaticRegion extends RegionState {
  private condensed: (Condensed | undefined)[] = [];

  constructor(outset: Outset, region: number, cellNumbers: Int32Array) {
    super(outset, region, cellNumbers);
    if (!this.market) return;
    this.showPrices(this.market);
    this.market.start(0, outset.barrier);
  }

  private showPrices({ prices }: MarketState): void {
    for (const [operator, cell] of this.cells.entries())
      prices[operator] = cell?.prices.reduce((sum, price) => sum + price, 0) ?? 0;
  }

  private condense(cell: CellState, budget: number, { lastBarrier, step, barrier }: Move, tally: Tally): Condensed {
    const { clients, stiffness, pressure } = cell;
    const { members, size } = membersOf([cell]);
    const system = clientSystem(members, size, 1, 2);
    const [settled, summed, inverse] = [new Float64Array(size), new Float64Array(size), new Float64Array(1)];
    let softness = 0;
    let rise = 0;
    for (let period = 0; period < this.periods; period++) {
      if (step > 0) cell.walk(period, lastBarrier, step);
      cell.linearise(period, budget, barrier, tally.totals);
      inverse[0] = 1 / stiffness[period];
      softness += inverse[0];
      rise += inverse[0] * pressure[period];
      if (!clients) continue;
      clients.push(settled, 0, inverse[0] * pressure[period]);
      clients.push(summed, 0, inverse[0]);
      system.addPeriod(period, inverse);
    }
    const perSlot = summed.slice();
    if (clients) {
      clients.addOverrun(tally.totals);
      addTo(settled, clients.load);
      system.solve([settled, perSlot]);
    }
    softness += dot(summed, perSlot);
    return { stiffness: 1 / softness, pressure: (rise + dot(summed, settled)) / softness, settled, perSlot };
  }

  protected eliminate(move: Move, tally: Tally): void {
    const { market, problem } = this;
    market?.readBudgets(0);
    this.condensed = this.cells.map(
      (cell, operator) =>
        cell && this.condense(cell, market?.budgets[operator] ?? mostBudget(problem, cell.cell), move, tally),
    );
    if (!market) return;
    this.showPrices(market);
    for (const [operator, condensed] of this.condensed.entries()) {
      market.pressure[operator] = condensed?.pressure ?? 0;
      if (condensed) market.stiffness[operator] = condensed.stiffness;
    }
    market.linearise(0, move.tolls, move.barrier);
    market.gather(0, tally);
  }

  protected direct({ barrier }: Move, tollChanges: Float64Array, reach: Reach): void {
    const { market } = this;
    market?.aim(0, tollChanges, barrier, reach);
    for (const [operator, cell] of this.cells.entries()) {
      if (!cell) continue;
      const { stiffness, pressure, settled, perSlot } = this.condensed[operator] as Condensed;
      const budgetChange = market ? pressure - stiffness * market.pressure[operator] : 0;
      addTo(settled, perSlot, -budgetChange);
      cell.clients?.aim(settled, 0);
      for (let period = 0; period < this.periods; period++) {
        cell.recouple(period);
        const pull = cell.clients?.pull(settled, 0) ?? 0;
        cell.priceChanges[period] = (cell.pressure[period] + pull - budgetChange) / cell.stiffness[period];
      }
    }
  }
}
