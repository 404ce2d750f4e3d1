import { mostBudget } from '../problem/problem.js';
import type { Arena } from './arena.js';
import type { CellState } from './cell-state.js';
import { ClientSystem } from './client-system.js';
import { BUDGET, PRESSURE, PRICE, PRICE_CHANGE, ROUND_FIELDS, STIFFNESS } from './layout.js';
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

/** Σ over a cell's rounds of 1 / STIFFNESS, of PRESSURE / STIFFNESS, and of PRICE. */
function sumRounds({ rounds }: CellState): { softness: number; rise: number; price: number } {
  let [softness, rise, price] = [0, 0, 0];
  for (let at = 0; at < rounds.length - ROUND_FIELDS; at += ROUND_FIELDS) {
    softness += 1 / rounds[at + STIFFNESS];
    rise += rounds[at + PRESSURE] / rounds[at + STIFFNESS];
    price += rounds[at + PRICE];
  }
  return { softness, rise, price };
}

function setBudget({ rounds }: CellState, budget: number): void {
  for (let at = 0; at < rounds.length; at += ROUND_FIELDS) rounds[at + BUDGET] = budget;
}

/** Turns each round's pull into its change of price. */
function setPriceChanges({ rounds }: CellState, budgetChange: number): void {
  for (let at = 0; at < rounds.length - ROUND_FIELDS; at += ROUND_FIELDS)
    rounds[at + PRICE_CHANGE] =
      (rounds[at + PRESSURE] + rounds[at + PRICE_CHANGE] - budgetChange) / rounds[at + STIFFNESS];
}

/** One budget a cell, chosen or given. Each cell is eliminated by itself, and then the region's one market. */
export class StaticRegion extends RegionState {
  private readonly systems: readonly ClientSystem[];
  private condensed: Condensed[] = [];

  constructor(arena: Arena, outset: Outset, region: number, cellNumbers: readonly number[]) {
    super(arena, outset, region, cellNumbers);
    this.systems = this.cells.map((cell) => new ClientSystem(arena, [cell], this.periods));
    for (const [place, cell] of this.cells.entries())
      if (this.market) this.market.prices[this.operators[place]] = sumRounds(cell).price;
    this.market?.start(0, outset.barrier);
  }

  private condense(place: number, { lastBarrier, step, barrier }: Move, tally: Tally): Condensed {
    const { market } = this;
    const cell = this.cells[place];
    const { rounds } = cell;
    setBudget(cell, market?.budgets[this.operators[place]] ?? mostBudget(this.problem, cell.cell));
    cell.advance(lastBarrier, step, barrier, tally.totals);
    const { sides, solutions } = this.systems[place].solve(2, (period, terms, at) => {
      terms[at + 1] = terms[at + 2] = 1 / rounds[ROUND_FIELDS * period + STIFFNESS];
      terms[at] = rounds[ROUND_FIELDS * period + PRESSURE] * terms[at + 1];
    });
    const [settled, perSlot] = solutions;
    const { softness, rise, price } = sumRounds(cell);
    const stiffness = 1 / (softness + dot(sides[1], perSlot));
    if (market) market.prices[this.operators[place]] = price;
    return { stiffness, pressure: (rise + dot(sides[1], settled)) * stiffness, settled, perSlot };
  }

  private showCells(market: MarketState): void {
    market.pressure.fill(0);
    for (const [place, { stiffness, pressure }] of this.condensed.entries()) {
      market.stiffness[this.operators[place]] = stiffness;
      market.pressure[this.operators[place]] = pressure;
    }
  }

  protected eliminate(move: Move, tally: Tally): void {
    const { market } = this;
    market?.readBudgets(0);
    this.condensed = this.cells.map((_, place) => this.condense(place, move, tally));
    if (!market) return;
    this.showCells(market);
    market.linearise(0, move.tolls, move.barrier);
    market.gather(0, tally);
  }

  protected direct({ barrier }: Move, tollChanges: Float64Array, reach: Reach): void {
    const { market } = this;
    market?.aim(0, tollChanges, barrier, reach);
    for (const [place, { stiffness, pressure, settled, perSlot }] of this.condensed.entries()) {
      const budgetChange = market ? pressure - stiffness * market.pressure[this.operators[place]] : 0;
      addTo(settled, perSlot, -budgetChange);
      this.systems[place].aim(settled);
      setPriceChanges(this.cells[place], budgetChange);
    }
  }
}
