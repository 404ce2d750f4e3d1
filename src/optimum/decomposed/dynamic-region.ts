import { clientSystem, type Member, membersOf } from './client-system.js';
import { dot } from './ldl.js';
import type { MarketState } from './market-state.js';
import type { Reach } from './reach.js';
import { type Move, type Outset, RegionState } from './region-state.js';
import { addTo, type Tally } from './tally.js';

/** A market in every period. Those are eliminated first, and then all of the region's clients together. */
export class DynamicRegion extends RegionState {
  declare protected readonly market: MarketState;
  private readonly members: readonly Member[];
  /** The clients' unknowns are `settled` + Σ d(toll) · `perToll[pair]`. */
  private readonly settled: Float64Array;
  private perToll: Float64Array[] = [];

  constructor(outset: Outset, region: number, cellNumbers: Int32Array) {
    super(outset, region, cellNumbers);
    const { members, size } = membersOf(this.cells);
    this.members = members;
    this.settled = new Float64Array(size);
    for (let period = 0; period < this.periods; period++) {
      this.showRounds(period);
      this.market.start(period, outset.barrier);
    }
  }

  private showRounds(period: number): void {
    const { cells, market } = this;
    for (let operator = 0; operator < cells.length; operator++) {
      const cell = cells[operator];
      market.pressure[operator] = cell ? cell.pressure[period] : 0;
      if (!cell) continue;
      market.prices[operator] = cell.prices[period];
      market.stiffness[operator] = cell.stiffness[period];
    }
  }

  protected eliminate(move: Move, tally: Tally): void {
    const { cells, market, members, settled } = this;
    const { lastBarrier, step, tolls, barrier } = move;
    const { matrix, load, totals } = tally;
    const operators = cells.length;
    const system = clientSystem(members, settled.length, operators, load.length + 1);
    const couplings = Array.from(load, () => new Float64Array(settled.length));
    const inverse = new Float64Array(operators * operators);
    settled.fill(0);
    for (let period = 0; period < this.periods; period++) {
      market.readBudgets(period);
      for (let operator = 0; operator < operators; operator++) {
        if (step > 0) cells[operator]?.walk(period, lastBarrier, step);
        cells[operator]?.linearise(period, market.budgets[operator], barrier, totals);
      }
      this.showRounds(period);
      market.linearise(period, tolls, barrier);
      market.gather(period, tally);
      if (members.length === 0) continue;
      market.respond(market.pressure);
      for (const { clients, place, start } of members) {
        for (let other = 0; other < operators; other++) inverse[place * operators + other] = other === place ? 1 : 0;
        market.respond(inverse, place * operators);
        clients.push(settled, start, market.pressure[place]);
        for (let pair = 0; pair < couplings.length; pair++)
          clients.push(couplings[pair], start, market.tollResponse[pair * operators + place]);
      }
      system.addPeriod(period, inverse);
    }
    for (const { clients, start } of members) {
      clients.addOverrun(totals);
      addTo(settled, clients.load, 1, start);
    }
    this.perToll = couplings.map((coupling) => coupling.slice());
    system.solve([settled, ...this.perToll]);
    for (const [pair, coupling] of couplings.entries()) {
      load[pair] += dot(coupling, settled);
      for (let other = 0; other <= pair; other++)
        matrix[pair * load.length + other] -= dot(coupling, this.perToll[other]);
    }
  }

  protected direct({ tolls, barrier }: Move, tollChanges: Float64Array, reach: Reach): void {
    const { cells, market, members, settled } = this;
    for (const [pair, perToll] of this.perToll.entries()) addTo(settled, perToll, tollChanges[pair]);
    for (const { clients, start } of members) clients.aim(settled, start);
    for (let period = 0; period < this.periods; period++) {
      this.showRounds(period);
      for (const { cell, clients, place, start } of members) {
        cell.recouple(period);
        market.pressure[place] += clients.pull(settled, start);
      }
      market.linearise(period, tolls, barrier);
      market.aim(period, tollChanges, barrier, reach);
      for (let operator = 0; operator < cells.length; operator++) {
        const cell = cells[operator];
        if (cell) cell.priceChanges[period] = market.pressure[operator];
      }
    }
  }
}
