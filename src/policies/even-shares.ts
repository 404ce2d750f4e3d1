import type { Network } from '../model/network.js';
import { wholeBudget } from '../model/whole-slots.js';
import type { CellPeriod } from './policy.js';

/** Splits a budget evenly. Whole slots that do not divide go one each to the next clients in turn: a round robin. */
export class EvenShares {
  /** By cell, if slots are whole: the client whose turn is next. */
  private readonly next: Int32Array | undefined;

  constructor({ cells, wholeSlots }: Network) {
    this.next = wholeSlots ? new Int32Array(cells.length) : undefined;
  }

  /** Among the packets on a working channel of at least `leastMbps`. The others get none. */
  give({ index, count, packets, mbps, slots }: CellPeriod, budget: number, leastMbps: number): void {
    const { next } = this;
    const least = Math.max(leastMbps, Number.MIN_VALUE);
    let takers = 0;
    for (let k = 0; k < count; k++) if (mbps[packets[k]] >= least) takers++;
    const share = next ? Math.floor(wholeBudget(budget) / takers) : budget / takers;
    for (let k = 0; k < count; k++) slots[packets[k]] = mbps[packets[k]] >= least ? share : 0;
    if (!next || takers === 0) return;
    let k = 0;
    while (k < count && packets[k] < next[index]) k++;
    for (let left = wholeBudget(budget) % takers; left > 0; k++) {
      const client = packets[k % count];
      if (!(mbps[client] >= least)) continue;
      slots[client]++;
      left--;
      next[index] = client + 1;
    }
  }
}
