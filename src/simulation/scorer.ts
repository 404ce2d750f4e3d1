import { QualityMeter } from '../allocator/quality-meter.js';
import { allowancePerPacket, allowedMisses, kneeQuality, missThreshold } from '../model/guarantee.js';
import { largestCell, type Network, totalSupply } from '../model/network.js';
import type { CellPeriod } from '../policies/policy.js';

export interface ClientTotals {
  readonly packets: number;
  readonly misses: number;
  readonly shortfall: number;
}

/** The figures by which a policy or a schedule is judged, over the periods after the warm-up. */
export interface Scores {
  /** (6): total quality per period. */
  readonly qoe: number;
  /** Misses over packets, of all clients together. */
  readonly missRate: number;
  readonly worstMissRate: number;
  /** The highest ratio of a client's shortfall to its allowance; null if it has a shortfall and no allowance. */
  readonly worstShortfallRatio: number | null;
  /** The 5th percentile of packets' quality, from a histogram of 65,536 bins; null with no packets. */
  readonly p5Quality: number | null;
  /** Jain's index of the clients' mean rates per packet: 1 if all are equal. */
  readonly jainIndex: number;
  /** The share of all operators' slots that went to packets. */
  readonly slotUse: number;
  /** The least, lower quartile, median, upper quartile and highest of the clients' mean qualities. */
  readonly clientQuality: readonly number[];
  /** The share of clients whose misses are within floor(missRate × packets). */
  readonly satisfied: number;
}

const BINS = 65_536;
/** The histogram spans the qualities from no rate to this one. */
const TOP_MBPS = 10_000;
/** Shortfall below this is rounding, on the knee. */
const SHORTFALL_NOISE = 1e-9;

// Each client's totals lie side by side, so that a packet touches one cache line.
const PACKETS = 0;
const QUALITY = 1;
const RATE = 2;
const MISSES = 3;
const SHORTFALL = 4;
const FIELDS = 5;

/** Works out every packet's quality from the slots that it was given, and keeps running totals in constant memory. */
export class Scorer {
  /** By cell, since `resetCellTotals`. */
  readonly cellQuality: Float64Array;
  readonly cellPackets: Float64Array;
  readonly cellMisses: Float64Array;
  readonly cellShortfall: Float64Array;
  /** While true, packets count toward the totals by cell, but not toward the scores. */
  warmingUp = false;
  private readonly byClient: Float64Array;
  private readonly histogram = new Float64Array(BINS);
  private readonly meter: QualityMeter;
  private readonly knee: number;
  private readonly missBelow: number;
  private readonly floor: number;
  private readonly binsPerQuality: number;
  private readonly slotsUsed = new Float64Array(1);

  constructor(private readonly network: Network) {
    const { cells, curves, guarantee } = network;
    this.cellQuality = new Float64Array(cells.length);
    this.cellPackets = new Float64Array(cells.length);
    this.cellMisses = new Float64Array(cells.length);
    this.cellShortfall = new Float64Array(cells.length);
    this.byClient = new Float64Array(FIELDS * curves.length);
    this.meter = new QualityMeter(network, largestCell(network));
    this.knee = kneeQuality(guarantee);
    this.missBelow = missThreshold(guarantee);
    this.floor = curves.reduce((least, curve) => Math.min(least, curve.quality(0)), Infinity);
    const top = curves.reduce((most, curve) => Math.max(most, curve.quality(TOP_MBPS)), -Infinity);
    this.binsPerQuality = BINS / (top - this.floor);
  }

  /** Sets the cell's `quality`, and adds it to the totals. */
  readonly score = (cell: CellPeriod): void => {
    const { index, count, packets, mbps, slots, quality } = cell;
    const { meter, byClient, histogram, knee, missBelow, floor, binsPerQuality, warmingUp } = this;
    const { values } = meter;
    const { firstClient } = this.network.cells[index];
    const perSlot = 1 / this.network.slotsPerPeriod;
    let used = 0;
    for (let k = 0; k < count; k++) {
      const client = packets[k];
      const given = slots[client];
      if (given > 0) {
        const rate = given * mbps[client] * perSlot;
        values[k] = rate;
        if (warmingUp) continue;
        byClient[FIELDS * (firstClient + client) + RATE] += rate;
        used += given;
      } else values[k] = 0;
    }
    meter.measure(count, packets, firstClient);
    let total = 0;
    cell.noShortfall = true;
    // Like clients share a bin, and adding to it one by one would make each wait for the last.
    let runBin = 0;
    let runStart = 0;
    for (let k = 0; k < count; k++) {
      const client = packets[k];
      const value = values[k];
      quality[client] = value;
      total += value;
      if (value < knee) {
        cell.noShortfall = false;
        this.addShortfall(index, firstClient + client, knee - value, value < missBelow ? 1 : 0);
      }
      if (warmingUp) continue;
      const totals = FIELDS * (firstClient + client);
      byClient[totals + PACKETS]++;
      byClient[totals + QUALITY] += value;
      const height = (value - floor) * binsPerQuality;
      const bin = height < BINS ? height | 0 : BINS - 1;
      if (bin === runBin) continue;
      histogram[runBin] += k - runStart;
      runBin = bin;
      runStart = k;
    }
    if (!warmingUp) histogram[runBin] += count - runStart;
    this.cellQuality[index] += total;
    this.cellPackets[index] += count;
    this.slotsUsed[0] += used;
  };

  private addShortfall(index: number, client: number, shortfall: number, misses: number): void {
    this.cellMisses[index] += misses;
    this.cellShortfall[index] += shortfall;
    if (this.warmingUp) return;
    this.byClient[FIELDS * client + MISSES] += misses;
    this.byClient[FIELDS * client + SHORTFALL] += shortfall;
  }

  resetCellTotals(): void {
    for (let index = 0; index < this.cellQuality.length; index++) {
      this.cellQuality[index] = this.cellPackets[index] = this.cellMisses[index] = this.cellShortfall[index] = 0;
    }
  }

  /** By client of the network. */
  clientTotals(): ClientTotals[] {
    return this.network.curves.map((_, client) => ({
      packets: this.byClient[FIELDS * client + PACKETS],
      misses: this.byClient[FIELDS * client + MISSES],
      shortfall: this.byClient[FIELDS * client + SHORTFALL],
    }));
  }

  /** The sum of the qualities of a client's packets. */
  qualityOf(client: number): number {
    return this.byClient[FIELDS * client + QUALITY];
  }

  private lowQuantile(rank: number): number {
    let bin = 0;
    for (let seen = this.histogram[0]; seen < rank && bin < BINS - 1; seen += this.histogram[bin]) bin++;
    return this.floor + (bin + 0.5) / this.binsPerQuality;
  }

  scores(periods: number): Scores {
    const { curves, guarantee } = this.network;
    const served = [...curves.keys()].filter((client) => this.byClient[FIELDS * client + PACKETS] > 0);
    const totalsOf = (field: number): Float64Array =>
      Float64Array.from(served, (client) => this.byClient[FIELDS * client + field]);
    const packets = totalsOf(PACKETS);
    const meansOf = (field: number): Float64Array => totalsOf(field).map((total, place) => total / packets[place]);
    const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
    const highest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);
    const rates = meansOf(RATE);
    const squares = sum(rates.map((rate) => rate * rate));
    const qualities = meansOf(QUALITY).sort();
    const worstShortfall = highest(meansOf(SHORTFALL));
    const ratio = worstShortfall < SHORTFALL_NOISE ? 0 : worstShortfall / allowancePerPacket(guarantee);
    const unsatisfied = totalsOf(MISSES).filter((misses, place) => misses > allowedMisses(guarantee, packets[place]));
    return {
      qoe: sum(totalsOf(QUALITY)) / periods,
      missRate: sum(totalsOf(MISSES)) / Math.max(1, sum(packets)),
      worstMissRate: highest(meansOf(MISSES)),
      worstShortfallRatio: Number.isFinite(ratio) ? ratio : null,
      p5Quality: served.length === 0 ? null : this.lowQuantile(0.05 * sum(packets)),
      jainIndex: squares === 0 ? 1 : sum(rates) ** 2 / (served.length * squares),
      slotUse: this.slotsUsed[0] / (periods * totalSupply(this.network)),
      clientQuality:
        served.length === 0
          ? []
          : [0, 0.25, 0.5, 0.75, 1].map((share) => qualities[Math.round(share * (served.length - 1))]),
      satisfied: curves.length === 0 ? 1 : (curves.length - unsatisfied.length) / curves.length,
    };
  }
}
