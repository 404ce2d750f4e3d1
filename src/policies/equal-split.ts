import type { CellPeriod, Policy } from './policy.js';

/** No sharing; every packet on a working channel gets the same number of slots. */
export class EqualSplit implements Policy {
  static readonly description = 'no sharing; equal slots for every packet';

  allocate({ count, packets, mbps, slots }: CellPeriod, budget: number): void {
    let reachable = 0;
    for (let k = 0; k < count; k++) if (mbps[packets[k]] > 0) reachable++;
    for (let k = 0; k < count; k++) slots[packets[k]] = mbps[packets[k]] > 0 ? budget / reachable : 0;
  }
}
