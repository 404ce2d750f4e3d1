import { EvenShares } from './even-shares.js';
import type { CellPeriod, Policy, RunContext } from './policy.js';

/** No sharing; all slots go to the packets on the best channel, equally if several tie. */
export class MaxRate implements Policy {
  static readonly description = 'no sharing; all slots to the best channel';

  private readonly shares: EvenShares;

  constructor({ network }: RunContext) {
    this.shares = new EvenShares(network);
  }

  allocate(cell: CellPeriod, budget: number): void {
    const { count, packets, mbps } = cell;
    let best = 0;
    for (let k = 0; k < count; k++) best = Math.max(best, mbps[packets[k]]);
    this.shares.give(cell, budget, best);
  }
}
