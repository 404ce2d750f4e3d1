import { stageCount } from '../problem/stages.js';
import type { KernelArena } from './arena.js';
import { ClientSystem } from './client-system.js';
import { DIAGONAL, RHS, ROUND_FIELDS } from './layout.js';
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

/** A region with one S to choose, or with every S given. Each cell is eliminated by itself, and then the market. */
export class StaticRegion extends RegionState {
  private readonly systems: readonly ClientSystem[];
  private cellRows: CellRow[] = [];

  constructor(arena: KernelArena, setup: Setup, region: number, cellNumbers: readonly number[]) {
    super(arena, setup, region, cellNumbers);
    this.systems = this.cells.map((cell) => new ClientSystem(arena, [cell], this.periods));
    for (const [place, cell] of this.cells.entries())
      if (this.market) this.market.prices[this.operators[place]] = cell.sumStage(0).price;
    this.market?.start(0, setup.mu);
  }

  private eliminateCell(place: number, { lastMu, stepLength, mu }: RegionStep, tollSystem: TollSystem): CellRow {
    const { market } = this;
    const cell = this.cells[place];
    const { rounds } = cell;
    if (market) cell.setBudget(0, market.budgets[this.operators[place]]);
    cell.advance(lastMu, stepLength, mu, tollSystem.totals);
    const { rightSides, solutions } = this.systems[place].solve(2, (period, terms, at) => {
      terms[at + 1] = terms[at + 2] = 1 / rounds[ROUND_FIELDS * period + DIAGONAL];
      terms[at] = rounds[ROUND_FIELDS * period + RHS] * terms[at + 1];
    });
    const [atFixedBudget, perSlot] = solutions;
    const { inverseDiagonal, priceChange, price } = cell.sumStage(0);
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
      for (let stage = 0; stage < stageCount(this.problem); stage++)
        this.cells[place].setPriceChanges(stage, budgetChange);
    }
  }
}
