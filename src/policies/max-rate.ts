import type { CellPeriod, Policy } from './policy.js';

/** No sharing; all slots go to the packets on the best channel, equally if several tie. */
export class MaxRate implements Policy {
  allocate({ count, packets, mbps, slots }: CellPeriod, budget: number): void {
    let best = 0;
    let ties = 0;
    for (let k = 0; k < count; k++) best = Math.max(best, mbps[packets[k]]);
    if (best === 0) return;
    for (let k = 0; k < count; k++) if (mbps[packets[k]] === best) ties++;
    for (let k = 0; k < count; k++) if (mbps[packets[k]] === best) slots[packets[k]] = budget / ties;
  }
}
