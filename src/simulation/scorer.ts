import { BINS_PER_QUALITY, LEAST_QUALITY, MISS_BELOW, SLOTS_USED } from '../allocator/memory-map.js';
import type { Engine } from '../engine/engine.js';
import * as at from '../engine/layout.js';
import { allowancePerPacket, allowedMisses, missThreshold } from '../model/guarantee.js';
import { totalSupply } from '../model/network.js';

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

/** The histogram spans the qualities from no rate to this one. */
const TOP_MBPS = 10_000;
/** Shortfall below this is rounding, on the knee. */
const SHORTFALL_NOISE = 1e-9;

/** Totals of which the kernel keeps one for each cell and one for each client. */
export const Total = {
  quality: at.TOTAL_QUALITY,
  rate: at.TOTAL_RATE,
  shortfall: at.TOTAL_SHORTFALL,
  misses: at.TOTAL_MISSES,
  packets: at.TOTAL_PACKETS,
} as const;

/** Keeps running totals, in constant memory, of the blocks that have been served. */
export class Scorer {
  /** While true, packets count toward the totals by cell, but not toward the scores. */
  warmingUp = false;
  /** The totals by cell are kept only while this is set. */
  totalsCells = false;
  private readonly doubles: Float64Array;
  /** Where the totals lie in `doubles`: by cell, and by client of the network. */
  private readonly cellPlaces: Int32Array;
  private readonly clientPlaces: Int32Array;

  constructor(private readonly engine: Engine) {
    const { cells, curves, guarantee } = engine.network;
    const { doubles } = engine.kernel;
    this.doubles = doubles;
    this.cellPlaces = Int32Array.from(engine.cells, (block) => block.placeOf(at.TOTALS) - at.TOTAL_FIELDS);
    this.clientPlaces = new Int32Array(curves.length);
    for (const [index, { firstClient, clients }] of cells.entries())
      for (let own = 0; own < clients; own++)
        this.clientPlaces[firstClient + own] = this.cellPlaces[index] + (own + 1) * at.TOTAL_FIELDS;
    const least = curves.reduce((lowest, curve) => Math.min(lowest, curve.quality(0)), Infinity);
    const top = curves.reduce((most, curve) => Math.max(most, curve.quality(TOP_MBPS)), -Infinity);
    doubles[MISS_BELOW] = missThreshold(guarantee);
    doubles[LEAST_QUALITY] = least;
    doubles[BINS_PER_QUALITY] = at.BINS / (top - least);
  }

  /** Adds the first periods of a cell's block to the totals. */
  score(cell: number, periods: number): void {
    const { kernel, cells, histogram } = this.engine;
    if (this.totalsCells) kernel.plain.addToCell(cells[cell].record, periods);
    if (!this.warmingUp) kernel.plain.addToClients(cells[cell].record, periods, histogram);
  }

  /** By cell: a `Total` since `resetCellTotals`. */
  byCell(total: number): number[] {
    const list = new Array<number>(this.cellPlaces.length);
    for (let index = 0; index < list.length; index++) list[index] = this.doubles[this.cellPlaces[index] + total];
    return list;
  }

  resetCellTotals(): void {
    const { cellPlaces, doubles } = this;
    for (let index = 0; index < cellPlaces.length; index++)
      for (let field = 0; field < at.TOTAL_FIELDS; field++) doubles[cellPlaces[index] + field] = 0;
  }

  /** A `Total` of a client of the network. */
  ofClient(client: number, total: number): number {
    return this.doubles[this.clientPlaces[client] + total];
  }

  /** By client of the network. */
  clientTotals(): ClientTotals[] {
    return this.engine.network.curves.map((_, client) => ({
      packets: this.ofClient(client, Total.packets),
      misses: this.ofClient(client, Total.misses),
      shortfall: this.ofClient(client, Total.shortfall),
    }));
  }

  private lowQuantile(rank: number): number {
    const bin = this.engine.kernel.plain.binOfRank(this.engine.histogram, rank);
    return this.doubles[LEAST_QUALITY] + (bin + 0.5) / this.doubles[BINS_PER_QUALITY];
  }

  scores(periods: number): Scores {
    const { network } = this.engine;
    const { curves, guarantee } = network;
    const served = [...curves.keys()].filter((client) => this.ofClient(client, Total.packets) > 0);
    const totalsOf = (field: number): Float64Array =>
      Float64Array.from(served, (client) => this.ofClient(client, field));
    const packets = totalsOf(Total.packets);
    const meansOf = (field: number): Float64Array => totalsOf(field).map((total, place) => total / packets[place]);
    const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
    const highest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);
    const rates = meansOf(Total.rate);
    const squares = sum(rates.map((rate) => rate * rate));
    const qualities = meansOf(Total.quality).sort();
    const worstShortfall = highest(meansOf(Total.shortfall));
    const ratio = worstShortfall < SHORTFALL_NOISE ? 0 : worstShortfall / allowancePerPacket(guarantee);
    const unsatisfied = totalsOf(Total.misses).filter(
      (misses, place) => misses > allowedMisses(guarantee, packets[place]),
    );
    return {
      qoe: sum(totalsOf(Total.quality)) / periods,
      missRate: sum(totalsOf(Total.misses)) / Math.max(1, sum(packets)),
      worstMissRate: highest(meansOf(Total.misses)),
      worstShortfallRatio: Number.isFinite(ratio) ? ratio : null,
      p5Quality: served.length === 0 ? null : this.lowQuantile(0.05 * sum(packets)),
      jainIndex: squares === 0 ? 1 : sum(rates) ** 2 / (served.length * squares),
      slotUse: this.doubles[SLOTS_USED] / (periods * totalSupply(network)),
      clientQuality:
        served.length === 0
          ? []
          : [0, 0.25, 0.5, 0.75, 1].map((share) => qualities[Math.round(share * (served.length - 1))]),
      satisfied: curves.length === 0 ? 1 : (curves.length - unsatisfied.length) / curves.length,
    };
  }
}
