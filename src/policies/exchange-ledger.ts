import type { CellBlock } from '../engine/cell-block.js';
import { missThreshold } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import { budgetOf, type Sharing, tabulateSharing } from '../model/sharing.js';
import type { CellPeriod, ExchangeReport } from './policy.js';

/** Sums, cell by cell, what a sharing step is told at an exchange. */
export class ExchangeLedger {
  private readonly prices: Float64Array;
  private readonly packets: Float64Array;
  private readonly misses: Float64Array;
  private readonly quality: Float64Array;
  private readonly missBelow: number;
  private round = 0;

  constructor(private readonly network: Network) {
    const byCell = (): Float64Array => new Float64Array(network.cells.length);
    this.prices = byCell();
    this.packets = byCell();
    this.misses = byCell();
    this.quality = byCell();
    this.missBelow = missThreshold(network.guarantee);
  }

  /** Once for each cell and period, when its packets have their quality. */
  note({ index, count, packets, quality }: CellPeriod, price: number): void {
    let total = 0;
    let misses = 0;
    for (let k = 0; k < count; k++) {
      total += quality[packets[k]];
      if (quality[packets[k]] < this.missBelow) misses++;
    }
    this.prices[index] += price;
    this.packets[index] += count;
    this.misses[index] += misses;
    this.quality[index] += total;
  }

  /** The same for the first periods of a block that RA has served. */
  noteBlock({ index, starts, qualities, prices }: CellBlock, periods: number): void {
    let misses = 0;
    for (let period = 0; period < periods; period++) {
      let total = 0;
      for (let packet = starts[period]; packet < starts[period + 1]; packet++) {
        total += qualities[packet];
        if (qualities[packet] < this.missBelow) misses++;
      }
      this.prices[index] += prices[period];
      this.quality[index] += total;
    }
    this.packets[index] += starts[periods];
    this.misses[index] += misses;
  }

  /** Reports the sums since the last call, and starts them afresh. */
  take(period: number, sharing: Sharing): ExchangeReport {
    const { network, prices, packets, misses, quality } = this;
    const cells = network.cells.map(({ region, operator }, index) => ({
      region,
      operator,
      price: prices[index],
      packets: packets[index],
      misses: misses[index],
      budget: budgetOf(network.operators, sharing, region, operator),
      quality: quality[index],
    }));
    for (const sums of [prices, packets, misses, quality]) sums.fill(0);
    return { period, round: ++this.round, cells, sharing: tabulateSharing(network, sharing) };
  }
}
