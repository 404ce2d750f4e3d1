import { type Deployment, operatorPairs, operatorSupplies } from '../../model/network.js';

/** A surcharge rises by this many times the usual price if its operator takes twice its own slots. */
const STIFFNESS = 2;

/**
 * Keeps the regions in balance, by the method of multipliers: an operator that takes more than its own slots, and
 * the ζ that others may lend it, pays more for each. Only differences matter, so the least surcharge is 0.
 */
export class Surcharges {
  /** By operator: the surcharges in force, and its mean slots a period over all regions. */
  readonly current: Float64Array;
  readonly taken: Float64Array;
  /** The mean price of a slot, which sets the scale. */
  usualPrice = 0;
  /** The QoE that the last sweep's change of surcharges was worth: that change times the slots out of balance. */
  lastGain = 0;
  /** How much a surcharge rises for each slot that its operator takes. */
  perSlot = 0;
  private readonly owned: Float64Array;
  private readonly settled: Float64Array;
  private readonly pairs: readonly (readonly [number, number])[];
  /** By pair: what the first lends the second. */
  private readonly loans: Float64Array;

  constructor(private readonly network: Deployment) {
    this.current = new Float64Array(network.operators);
    this.taken = new Float64Array(network.operators);
    this.owned = operatorSupplies(network);
    this.settled = new Float64Array(network.operators);
    this.pairs = operatorPairs(network.operators);
    this.loans = new Float64Array(this.pairs.length);
  }

  /** Starts from the surcharges whose differences are nearest to these tolls, which are by route. */
  startFrom(tolls: Float64Array): void {
    const { operators } = this.network;
    const means = this.settled.map(
      (_, to) => tolls.reduce((sum, toll, route) => sum + (route % operators === to ? toll : 0), 0) / operators,
    );
    this.settled.set(means.map((mean) => mean - Math.min(...means)));
  }

  /** The operator that gets the slots which nobody wants. */
  get cheapest(): number {
    return this.current.indexOf(0);
  }

  /** Sets `current` from `taken`. */
  update(): void {
    const { current, taken, owned, settled, pairs, loans } = this;
    const { operators, balanceBounds } = this.network;
    const mean = (values: Float64Array): number => values.reduce((sum, each) => sum + each) / operators;
    const perSlot = (STIFFNESS * (this.usualPrice + mean(settled))) / mean(owned);
    if (!(perSlot > 0)) return;
    this.perSlot = perSlot;
    for (let operator = 0; operator < operators; operator++)
      current[operator] = settled[operator] + perSlot * (taken[operator] - owned[operator]);
    const lend = (pair: number, slots: number): void => {
      current[pairs[pair][0]] += perSlot * slots;
      current[pairs[pair][1]] -= perSlot * slots;
    };
    for (const [pair, slots] of loans.entries()) lend(pair, slots);
    for (let pass = 0; pass < 3; pass++) {
      for (const [pair, [from, to]] of pairs.entries()) {
        const bound = balanceBounds[from * operators + to];
        const loan = Math.max(-bound, Math.min(bound, loans[pair] + (current[to] - current[from]) / (2 * perSlot)));
        lend(pair, loan - loans[pair]);
        loans[pair] = loan;
      }
    }
    const least = Math.min(...current);
    for (let operator = 0; operator < operators; operator++) current[operator] -= least;
  }

  /** Ends a sweep: the surcharges in force become the ones that the next starts from. */
  settle(): void {
    this.update();
    const squares = this.current.reduce((sum, now, operator) => sum + (now - this.settled[operator]) ** 2, 0);
    this.lastGain = squares > 0 ? squares / this.perSlot : 0;
    this.settled.set(this.current);
  }
}
