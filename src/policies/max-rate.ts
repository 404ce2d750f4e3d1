import type { CellPeriod, Policy } from './policy.js';

/** No sharing; all slots go to the packets on the best channel, equally if several tie. */
export class MaxRate implements Policy {
  static readonly description = 'no sharing; all slots to the best channel';

  allocate({ count, packets, mbps, slots }: CellPeriod, budget: number): void {
    let best = 0;
    let ties = 0;
    for (let k = 0; k < count; k++) best = Math.max(best, mbps[packets[k]]);
    for (let k = 0; k < count; k++) if (mbps[packets[k]] === best) ties++;
    for (let k = 0; k < count; k++) slots[packets[k]] = best > 0 && mbps[packets[k]] === best ? budget / ties : 0;
  }
}
