import { ALLOWANCE, BUDGET, V } from '../allocator/memory-map.js';
import { allowancePerPacket, kneeQuality } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import type { CellTraffic } from '../model/traffic.js';
import type { EngineKernel } from './engine-kernel.js';
import * as at from './layout.js';

/** The address of a cell's record, and what is to be written at each byte of it. */
interface CellLayout {
  readonly record: number;
  readonly room: number;
  readonly fields: Readonly<Record<number, number>>;
}

/** `reserve` takes some bytes of the memory, and returns their address. */
export function layOutCell(
  clients: number,
  room: number,
  clientsDiffer: boolean,
  reserve: (bytes: number) => number,
): CellLayout {
  // The kernel works on up to four packets at a time, so it may touch that many past the last.
  const packets = room * clients + 4;
  const totalsBytes = 8 * at.TOTAL_FIELDS;
  return {
    record: reserve(at.RECORD_BYTES),
    room,
    fields: {
      [at.CLIENTS]: clients,
      [at.ROW_BYTES]: 8 * clients,
      [at.STARTS]: reserve(4 * (room + 1)),
      [at.PRICES]: reserve(8 * room),
      [at.CAPACITIES]: reserve(8 * packets),
      [at.PACKETS]: reserve(4 * packets),
      [at.GIVEN]: reserve(8 * packets),
      [at.RATES]: reserve(8 * packets),
      [at.QUALITIES]: reserve(8 * packets),
      [at.CHANCES]: reserve(8 * clients),
      [at.DEBTS]: reserve(8 * clients),
      [at.CURVES]: clientsDiffer ? reserve(8 * at.CURVE_FIELDS * clients) : 0,
      [at.TOTALS]: reserve(totalsBytes * (clients + 1)) + totalsBytes,
      [at.THRESHOLDS]: reserve(32 * Math.ceil(clients / 32)),
      [at.BITS]: reserve(32 * Math.ceil(clients / 32) * room),
      [at.SHOWN_PACKETS]: reserve(4 * clients),
      [at.SHOWN_MBPS]: reserve(8 * clients),
      [at.SHOWN_SLOTS]: reserve(8 * clients),
      [at.SHOWN_QUALITY]: reserve(8 * clients),
    },
  };
}

/** One period of a cell, in arrays that are reused. A policy writes `slots` and reads `quality`, both by client. */
export interface ShownPeriod extends CellTraffic {
  readonly index: number;
  readonly slots: Float64Array;
  readonly quality: Float64Array;
}

/** One cell's periods in a block, which are counted from 0. A workload fills it, a policy serves it, and the scorer totals it. */
export class CellBlock {
  /** Its address in the kernel's memory. */
  readonly record: number;
  /** A period's packets run from `starts[period]` up to the next period's start. */
  readonly starts: Int32Array;
  /** By packet: its client within the cell, rising within a period; and its quality, once it is served. */
  readonly packets: Int32Array;
  readonly qualities: Float64Array;
  /** By period: the price of `playRa`. */
  readonly prices: Float64Array;
  readonly shown: ShownPeriod;

  constructor(
    private readonly network: Network,
    readonly index: number,
    readonly kernel: EngineKernel,
    { record, room, fields }: CellLayout,
  ) {
    const { clients, firstClient } = network.cells[index];
    const { integers, doubles } = kernel;
    this.record = record;
    for (const byte in fields) integers[(record + Number(byte)) / 4] = fields[byte];
    const integersAt = (field: number, length: number): Int32Array =>
      new Int32Array(integers.buffer, fields[field], length);
    this.starts = integersAt(at.STARTS, room + 1);
    this.packets = integersAt(at.PACKETS, room * clients);
    this.qualities = this.doublesAt(at.QUALITIES, room * clients);
    this.prices = this.doublesAt(at.PRICES, room);
    this.shown = {
      index,
      count: 0,
      packets: integersAt(at.SHOWN_PACKETS, clients),
      mbps: this.doublesAt(at.SHOWN_MBPS, clients),
      slots: this.doublesAt(at.SHOWN_SLOTS, clients),
      quality: this.doublesAt(at.SHOWN_QUALITY, clients),
    };
    for (let client = 0; client < clients && fields[at.CURVES] !== 0; client++) {
      const curve = network.curves[firstClient + client];
      const place = fields[at.CURVES] / 8 + client * at.CURVE_FIELDS;
      doubles[place + at.CURVE_OFFSET] = curve.offset;
      doubles[place + at.CURVE_KNEE_MBPS] = curve.rateFor(kneeQuality(network.guarantee)) + curve.offset;
      doubles[place + at.CURVE_GAIN] = curve.gain;
      doubles[place + at.CURVE_BASE] = curve.base;
    }
  }

  /** Where one of the cell's arrays of doubles starts in `kernel.doubles`. */
  placeOf(field: number): number {
    return this.kernel.integers[(this.record + field) >> 2] >> 3;
  }

  doublesAt(field: number, length: number): Float64Array {
    return this.kernel.doubles.subarray(this.placeOf(field), this.placeOf(field) + length);
  }

  /** `mbps` is by client. */
  setCapacities(period: number, mbps: Float64Array): void {
    this.kernel.doubles.set(mbps, this.placeOf(at.CAPACITIES) + period * mbps.length);
  }

  /** The same for every period of every block. */
  fixCapacities(mbps: Float64Array): void {
    this.setCapacities(0, mbps);
    this.shown.mbps.set(mbps);
    this.kernel.integers[(this.record + at.ROW_BYTES) >> 2] = 0;
  }

  show(period: number): ShownPeriod {
    this.shown.count = this.kernel.plain.show(this.record, period);
    return this.shown;
  }

  /** Serves the packets of the period that is shown with the slots written there, and shows their qualities. */
  serveShown(period: number): void {
    const { simd, stride } = this.kernel;
    if (simd) simd.measureShown(stride, this.record, period);
    else this.measureByCurves(period);
  }

  private measureByCurves(period: number): void {
    const { doubles } = this.kernel;
    const { count, packets, mbps, slots, quality } = this.shown;
    const { cells, curves, slotsPerPeriod } = this.network;
    const [given, rates] = [this.placeOf(at.GIVEN), this.placeOf(at.RATES)];
    for (let k = 0, packet = this.starts[period]; k < count; k++, packet++) {
      const client = packets[k];
      doubles[given + packet] = slots[client] > 0 ? slots[client] : 0;
      doubles[rates + packet] = doubles[given + packet] * mbps[client] * (1 / slotsPerPeriod);
      quality[client] = curves[cells[this.index].firstClient + client].quality(doubles[rates + packet]);
      this.qualities[packet] = quality[client];
    }
  }

  /**
   * Serves the first periods by RA, in one call of the SIMD kernel. `debts` is by client of the network, and follows
   * (19); without it nobody runs up a debt.
   */
  playRa(periods: number, budget: number, v: number, debts?: Float64Array): void {
    const { simd, stride, doubles } = this.kernel;
    const { clients, firstClient } = this.network.cells[this.index];
    const held = this.placeOf(at.DEBTS);
    doubles[BUDGET] = Math.max(0, budget);
    doubles[V] = v;
    doubles[ALLOWANCE] = debts ? allowancePerPacket(this.network.guarantee) : Infinity;
    if (debts) for (let client = 0; client < clients; client++) doubles[held + client] = debts[firstClient + client];
    simd?.playRa(stride, this.record, periods);
    if (debts) for (let client = 0; client < clients; client++) debts[firstClient + client] = doubles[held + client];
  }
}
