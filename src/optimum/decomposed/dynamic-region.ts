import type { KernelArena } from './arena.js';
import { ClientSystem } from './client-system.js';
import { BUDGET, DIAGONAL, PRICE, PRICE_CHANGE, RHS, ROUND_FIELDS } from './layout.js';
import type { MarketState } from './market-state.js';
import type { RatioTest } from './ratio-test.js';
import { RegionState, type RegionStep, type Setup } from './region-state.js';
import type { TollSystem } from './toll-system.js';
import { addTo, dot } from './vectors.js';

/** A region with a stage in each period. Each period's market is eliminated, and then all of the clients together. */
export class DynamicRegion extends RegionState {
  declare protected readonly market: MarketState;
  private readonly system: ClientSystem;
  /** The clients' unknowns are solutions[0] + Σ dy[pair] · solutions[1 + pair]. */
  private solutions: Float64Array[] = [];
  private readonly response: Float64Array;

  constructor(arena: KernelArena, setup: Setup, region: number, cellNumbers: readonly number[]) {
    super(arena, setup, region, cellNumbers);
    this.system = new ClientSystem(arena, this.cells, this.periods);
    this.response = new Float64Array(setup.problem.network.operators);
    for (let period = 0; period < this.periods; period++) {
      this.copyRoundsToMarket(period);
      this.market.start(period, setup.mu);
    }
  }

  private copyRoundsToMarket(period: number): void {
    const { cells, operators, market } = this;
    for (let operator = 0; operator < market.rhs.length; operator++) market.rhs[operator] = 0;
    for (let place = 0, at = ROUND_FIELDS * period; place < cells.length; place++) {
      const { rounds } = cells[place];
      market.prices[operators[place]] = rounds[at + PRICE];
      market.diagonal[operators[place]] = rounds[at + DIAGONAL];
      market.rhs[operators[place]] = rounds[at + RHS];
    }
  }

  /** Writes the `PeriodTerms` of each cell: its dλ with all else held, then ∂λ/∂y by pair, then its responses. */
  private writeTerms(terms: Float64Array, first: number): void {
    const { operators, market, response } = this;
    const { tollResponse } = market;
    let at = first;
    market.solve(market.rhs);
    for (const operator of operators) {
      terms[at++] = market.rhs[operator];
      for (let from = operator; from < tollResponse.length; from += response.length) terms[at++] = tollResponse[from];
      for (let other = 0; other < response.length; other++) response[other] = other === operator ? 1 : 0;
      market.solve(response);
      for (const other of operators) terms[at++] = response[other];
    }
  }

  protected eliminate({ lastMu, stepLength, tolls, mu }: RegionStep, tollSystem: TollSystem): void {
    const { cells, operators, market, system } = this;
    const { matrix, rhs } = tollSystem;
    for (let period = 0; period < this.periods; period++) {
      market.readBudgets(period);
      for (let place = 0; place < cells.length; place++)
        cells[place].rounds[ROUND_FIELDS * period + BUDGET] = market.budgets[operators[place]];
    }
    for (const cell of cells) cell.advance(lastMu, stepLength, mu, tollSystem.totals);
    const { rightSides, solutions } = system.solve(1 + rhs.length, (period, terms, at) => {
      this.copyRoundsToMarket(period);
      market.linearise(period, tolls, mu);
      market.eliminate(period, tollSystem);
      if (system.size > 0) this.writeTerms(terms, at);
    });
    this.solutions = solutions;
    for (let pair = 0; pair < rhs.length; pair++) {
      rhs[pair] += dot(rightSides[1 + pair], solutions[0]);
      for (let other = 0; other <= pair; other++)
        matrix[pair * rhs.length + other] -= dot(rightSides[1 + pair], solutions[1 + other]);
    }
  }

  protected backSubstitute({ tolls, mu }: RegionStep, tollChanges: Float64Array, ratioTest: RatioTest): void {
    const { cells, operators, market } = this;
    const [changes, ...perToll] = this.solutions;
    for (const [pair, solution] of perToll.entries()) addTo(changes, solution, tollChanges[pair]);
    this.system.setDirection(changes);
    for (let period = 0, at = PRICE_CHANGE; period < this.periods; period++, at += ROUND_FIELDS) {
      this.copyRoundsToMarket(period);
      for (let place = 0; place < cells.length; place++) market.rhs[operators[place]] += cells[place].rounds[at];
      market.linearise(period, tolls, mu);
      market.backSubstitute(period, tollChanges, mu, ratioTest);
      for (let place = 0; place < cells.length; place++)
        cells[place].rounds[at] = market.priceChanges[operators[place]];
    }
  }
}
