import { EvenShares } from './even-shares.js';
import type { CellPeriod, Policy, RunContext } from './policy.js';

/** No sharing; every packet on a working channel gets the same number of slots. */
export class EqualSplit implements Policy {
  static readonly description = 'no sharing; equal slots for every packet';

  private readonly shares: EvenShares;

  constructor({ network }: RunContext) {
    this.shares = new EvenShares(network);
  }

  allocate(cell: CellPeriod, budget: number): void {
    this.shares.give(cell, budget, 0);
  }
}
