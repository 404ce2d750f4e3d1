import { mostBudget } from '../problem/problem.js';
import type { KernelArena } from './arena.js';
import type { CellState } from './cell-state.js';
import { ClientSystem } from './client-system.js';
import { BUDGET, DIAGONAL, PRICE, PRICE_CHANGE, RHS, ROUND_FIELDS } from './layout.js';
import type { RatioTest } from './ratio-test.js';
import { RegionState, type RegionStep, type Setup } from './region-state.js';
import type { TollSystem } from './toll-system.js';
import { addTo, dot } from './vectors.js';

/** A cell's row, with its rounds and clients eliminated: diagonal · d(Σ λ) + d(budget) = rhs. */
interface CellRow {
  readonly diagonal: number;
  readonly rhs: number;
  /** The clients' unknowns are `atFixedBudget` − d(budget) · `perSlot`. */
  readonly atFixedBudget: Float64Array;
  readonly perSlot: Float64Array;
}

/** Σ over a cell's rounds of 1 / DIAGONAL, of RHS / DIAGONAL, and of PRICE. */
function sumRounds({ rounds }: CellState): { inverseDiagonal: number; priceChange: number; price: number } {
  let [inverseDiagonal, priceChange, price] = [0, 0, 0];
  for (let at = 0; at < rounds.length - ROUND_FIELDS; at += ROUND_FIELDS) {
    inverseDiagonal += 1 / rounds[at + DIAGONAL];
    priceChange += rounds[at + RHS] / rounds[at + DIAGONAL];
    price += rounds[at + PRICE];
  }
  return { inverseDiagonal, priceChange, price };
}

function setBudget({ rounds }: CellState, budget: number): void {
  for (let at = 0; at < rounds.length; at += ROUND_FIELDS) rounds[at + BUDGET] = budget;
}

/** Solves each round's row for dλ, once PRICE_CHANGE holds couplings · (dν, dα). */
function setPriceChanges({ rounds }: CellState, budgetChange: number): void {
  for (let at = 0; at < rounds.length - ROUND_FIELDS; at += ROUND_FIELDS)
    rounds[at + PRICE_CHANGE] = (rounds[at + RHS] + rounds[at + PRICE_CHANGE] - budgetChange) / rounds[at + DIAGONAL];
}

/** A region with one stage, whose S is chosen or given. Each cell is eliminated by itself, and then the market. */
export class StaticRegion extends RegionState {
  private readonly systems: readonly ClientSystem[];
  private cellRows: CellRow[] = [];

  constructor(arena: KernelArena, setup: Setup, region: number, cellNumbers: readonly number[]) {
    super(arena, setup, region, cellNumbers);
    this.systems = this.cells.map((cell) => new ClientSystem(arena, [cell], this.periods));
    for (const [place, cell] of this.cells.entries())
      if (this.market) this.market.prices[this.operators[place]] = sumRounds(cell).price;
    this.market?.start(0, setup.mu);
  }

  private eliminateCell(place: number, { lastMu, stepLength, mu }: RegionStep, tollSystem: TollSystem): CellRow {
    const { market } = this;
    const cell = this.cells[place];
    const { rounds } = cell;
    setBudget(cell, market?.budgets[this.operators[place]] ?? mostBudget(this.problem, cell.cell));
    cell.advance(lastMu, stepLength, mu, tollSystem.totals);
    const { rightSides, solutions } = this.systems[place].solve(2, (period, terms, at) => {
      terms[at + 1] = terms[at + 2] = 1 / rounds[ROUND_FIELDS * period + DIAGONAL];
      terms[at] = rounds[ROUND_FIELDS * period + RHS] * terms[at + 1];
    });
    const [atFixedBudget, perSlot] = solutions;
    const { inverseDiagonal, priceChange, price } = sumRounds(cell);
    const diagonal = 1 / (inverseDiagonal + dot(rightSides[1], perSlot));
    if (market) market.prices[this.operators[place]] = price;
    return { diagonal, rhs: (priceChange + dot(rightSides[1], atFixedBudget)) * diagonal, atFixedBudget, perSlot };
  }

  protected eliminate(step: RegionStep, tollSystem: TollSystem): void {
    const { market } = this;
    market?.readBudgets(0);
    this.cellRows = this.cells.map((_, place) => this.eliminateCell(place, step, tollSystem));
    if (!market) return;
    market.rhs.fill(0);
    for (const [place, { diagonal, rhs }] of this.cellRows.entries()) {
      market.diagonal[this.operators[place]] = diagonal;
      market.rhs[this.operators[place]] = rhs;
    }
    market.linearise(0, step.tolls, step.mu);
    market.eliminate(0, tollSystem);
  }

  protected backSubstitute({ mu }: RegionStep, tollChanges: Float64Array, ratioTest: RatioTest): void {
    const { market } = this;
    market?.backSubstitute(0, tollChanges, mu, ratioTest);
    for (const [place, { diagonal, rhs, atFixedBudget, perSlot }] of this.cellRows.entries()) {
      const budgetChange = market ? rhs - diagonal * market.priceChanges[this.operators[place]] : 0;
      addTo(atFixedBudget, perSlot, -budgetChange);
      this.systems[place].setDirection(atFixedBudget);
      setPriceChanges(this.cells[place], budgetChange);
    }
  }
}
