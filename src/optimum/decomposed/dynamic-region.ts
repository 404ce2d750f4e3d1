import type { Arena } from './arena.js';
import { ClientSystem } from './client-system.js';
import { BUDGET, PRESSURE, PRICE, PRICE_CHANGE, ROUND_FIELDS, STIFFNESS } from './layout.js';
import { dot } from './ldl.js';
import type { MarketState } from './market-state.js';
import type { Reach } from './reach.js';
import { type Move, type Outset, RegionState } from './region-state.js';
import { addTo, type Tally } from './tally.js';

/** A market in every period. Those are eliminated first, and then all of the region's clients together. */
export class DynamicRegion extends RegionState {
  declare protected readonly market: MarketState;
  private readonly system: ClientSystem;
  /** The clients' unknowns are the first, plus each pair's d(toll) times its own. */
  private solutions: Float64Array[] = [];
  private readonly response: Float64Array;

  constructor(arena: Arena, outset: Outset, region: number, cellNumbers: readonly number[]) {
    super(arena, outset, region, cellNumbers);
    this.system = new ClientSystem(arena, this.cells, this.periods);
    this.response = new Float64Array(outset.problem.network.operators);
    for (let period = 0; period < this.periods; period++) {
      this.showRounds(period);
      this.market.start(period, outset.barrier);
    }
  }

  private showRounds(period: number): void {
    const { cells, operators, market } = this;
    for (let operator = 0; operator < market.pressure.length; operator++) market.pressure[operator] = 0;
    for (let place = 0, at = ROUND_FIELDS * period; place < cells.length; place++) {
      const { rounds } = cells[place];
      market.prices[operators[place]] = rounds[at + PRICE];
      market.stiffness[operators[place]] = rounds[at + STIFFNESS];
      market.pressure[operators[place]] = rounds[at + PRESSURE];
    }
  }

  /** For each cell: how its price would move by itself, with each toll, and with each cell's demand. */
  private writeTerms(terms: Float64Array, first: number): void {
    const { operators, market, response } = this;
    const { tollResponse } = market;
    let at = first;
    market.respond(market.pressure);
    for (const operator of operators) {
      terms[at++] = market.pressure[operator];
      for (let from = operator; from < tollResponse.length; from += response.length) terms[at++] = tollResponse[from];
      for (let other = 0; other < response.length; other++) response[other] = other === operator ? 1 : 0;
      market.respond(response);
      for (const other of operators) terms[at++] = response[other];
    }
  }

  protected eliminate({ lastBarrier, step, tolls, barrier }: Move, tally: Tally): void {
    const { cells, operators, market, system } = this;
    const { matrix, load } = tally;
    for (let period = 0; period < this.periods; period++) {
      market.readBudgets(period);
      for (let place = 0; place < cells.length; place++)
        cells[place].rounds[ROUND_FIELDS * period + BUDGET] = market.budgets[operators[place]];
    }
    for (const cell of cells) cell.advance(lastBarrier, step, barrier, tally.totals);
    const { sides, solutions } = system.solve(1 + load.length, (period, terms, at) => {
      this.showRounds(period);
      market.linearise(period, tolls, barrier);
      market.gather(period, tally);
      if (system.size > 0) this.writeTerms(terms, at);
    });
    this.solutions = solutions;
    for (let pair = 0; pair < load.length; pair++) {
      load[pair] += dot(sides[1 + pair], solutions[0]);
      for (let other = 0; other <= pair; other++)
        matrix[pair * load.length + other] -= dot(sides[1 + pair], solutions[1 + other]);
    }
  }

  protected direct({ tolls, barrier }: Move, tollChanges: Float64Array, reach: Reach): void {
    const { cells, operators, market } = this;
    const [changes, ...perToll] = this.solutions;
    for (const [pair, solution] of perToll.entries()) addTo(changes, solution, tollChanges[pair]);
    this.system.aim(changes);
    for (let period = 0, at = PRICE_CHANGE; period < this.periods; period++, at += ROUND_FIELDS) {
      this.showRounds(period);
      for (let place = 0; place < cells.length; place++) market.pressure[operators[place]] += cells[place].rounds[at];
      market.linearise(period, tolls, barrier);
      market.aim(period, tollChanges, barrier, reach);
      for (let place = 0; place < cells.length; place++) cells[place].rounds[at] = market.pressure[operators[place]];
    }
  }
}
