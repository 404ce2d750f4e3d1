import { missThreshold } from '../../model/guarantee.js';
import type { Network } from '../../model/network.js';
import type { AbsExactSettings } from '../built-in-settings.js';
import type { CellPeriod } from '../policy.js';

/** In misses. A client starts in debt, so that it earns its misses before it spends them. */
const FIRST_DEBT = 5;
/** In misses, and far past the debt at which the penalty meets its cap: a long outage is not repaid for ever. */
const MOST_DEBT = 20;
/** A miss rate of one in a thousand: the strictest that is told apart from 0, and at which no debt costs one stake. */
const STRICTEST_RATE = 1e-3;
/** Recent misses this far above missRate halve the cap on a penalty; three times as far leave 1% of it. */
const HOPELESS_EXCESS = 0.06;
/** Stands for no miss. A mean that faded toward 0 itself would end among the subnormal numbers, which are slow. */
const NEVER = 1e-100;

/** The unit of penalties: the clients' mean of dQ / d ln(rate + offset) at Qmin. For the logarithm it is 1 / γ. */
function meanStake({ curves, guarantee }: Network): number {
  let total = 0;
  for (const curve of curves) {
    const mbps = curve.rateFor(guarantee.minQuality);
    total += curve.slope(mbps) * (mbps + curve.offset);
  }
  return total / curves.length;
}

/** What a miss costs each client: it grows with the client's debt, up to a cap that falls when misses persist anyway. */
export class MissPenalties {
  /** Z, by client of the network. */
  readonly debt: Float64Array;
  private readonly packetsSeen: Float64Array;
  /** Of misses that came when the budget could not lift every packet. Any other was a choice, and proves nothing. */
  private readonly recentMissRate: Float64Array;
  /** By cell: fading sums of its packets' capacities, and of those with such a miss. */
  private readonly offeredMbps: Float64Array;
  private readonly missedMbps: Float64Array;
  private readonly debtFreePenalty: number;
  private readonly mostPenalty: number;

  constructor(
    private readonly network: Network,
    private readonly settings: AbsExactSettings,
  ) {
    const { curves, cells, guarantee } = network;
    const stake = meanStake(network);
    this.debt = new Float64Array(curves.length).fill(FIRST_DEBT);
    this.packetsSeen = new Float64Array(curves.length);
    this.recentMissRate = new Float64Array(curves.length);
    this.offeredMbps = new Float64Array(cells.length);
    this.missedMbps = new Float64Array(cells.length);
    this.debtFreePenalty = stake * (1 - guarantee.missRate) * Math.min(1, STRICTEST_RATE / guarantee.missRate);
    this.mostPenalty = stake * settings.mostPenalty;
  }

  /**
   * The cell's recent misses above missRate. Packets count by their capacity, so that a few bad channels are not taken
   * for overload, and the cell by its budget over T, so that one which has lent its slots away asks for them back.
   * The time before the run counts as free of misses, or a cell would give up before S had moved.
   */
  private overload(index: number, budget: number, period: number): number {
    const observed = Math.min(1, period / this.settings.memory);
    const excess = (observed * this.missedMbps[index]) / this.offeredMbps[index] - this.network.guarantee.missRate;
    return excess > 0 ? (excess * budget) / this.network.slotsPerPeriod : 0;
  }

  /** Writes the penalty of each of the cell's packets. */
  write(penalties: Float64Array, { index, count, packets }: CellPeriod, budget: number, period: number): void {
    const { cells, guarantee } = this.network;
    const overload = this.overload(index, budget, period);
    for (let k = 0; k < count; k++) {
      const client = cells[index].firstClient + packets[k];
      const excess = (overload + Math.max(0, this.recentMissRate[client] - guarantee.missRate)) / HOPELESS_EXCESS;
      const cap = this.mostPenalty / (1 + excess * excess * (excess * excess));
      // A soft minimum, so that the deeper debt still goes first near the cap.
      penalties[k] = 1 / (1 / cap + Math.exp(-this.debt[client]) / this.debtFreePenalty);
    }
  }

  observe({ index, count, packets, mbps, quality }: CellPeriod, allFit: boolean): void {
    const { debt, packetsSeen, recentMissRate } = this;
    const { cells, guarantee } = this.network;
    const { margin, memory } = this.settings;
    const { missRate } = guarantee;
    const { firstClient } = cells[index];
    const missBelow = missThreshold(guarantee);
    const variance = missRate * (1 - missRate);
    let offered = this.offeredMbps[index] * (1 - 1 / memory);
    let missed = this.missedMbps[index] * (1 - 1 / memory);
    for (let k = 0; k < count; k++) {
      const own = packets[k];
      const client = firstClient + own;
      const miss = quality[own] < missBelow ? 1 : 0;
      const target = positivePart(missRate - margin * Math.sqrt(variance / ++packetsSeen[client]));
      const owed = positivePart(debt[client] + miss - target);
      debt[client] = owed < MOST_DEBT ? owed : MOST_DEBT;
      const forcedMiss = (allFit ? 0 : miss) + NEVER;
      recentMissRate[client] += (forcedMiss - recentMissRate[client]) / memory;
      offered += mbps[own];
      missed += forcedMiss * mbps[own];
    }
    this.offeredMbps[index] = offered;
    this.missedMbps[index] = missed;
  }
}

/** Many debts are 0 and many are not, and `Math.max` would branch on which. */
function positivePart(value: number): number {
  return (value + Math.abs(value)) / 2;
}
