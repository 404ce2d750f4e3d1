import { QualityMeter } from '../../allocator/quality-meter.js';
import { kneeQuality } from '../../model/guarantee.js';
import { packetsOfClient } from '../packets.js';
import { guaranteeExcess, type Problem } from '../problem.js';

/** What the master needs to know of a plan. */
export interface Outcome {
  readonly quality: number;
  /** The clients with an entry in their guarantee row, and those entries. */
  readonly clients: number[];
  readonly shortfalls: number[];
}

const BATCH = 2048;

/** Scores plans quickly, for the master's eyes only: no bound rests on it. */
export class ColumnMeter {
  private readonly meter: QualityMeter;
  private readonly shortfall: Float64Array;
  /** By packet; kept only for `cvar`, which needs each client's quantile. */
  private readonly qualities: Float64Array | undefined;

  constructor(private readonly problem: Problem) {
    this.meter = new QualityMeter(problem.network, BATCH);
    this.shortfall = new Float64Array(problem.network.curves.length);
    this.qualities = problem.guarantee === 'cvar' ? new Float64Array(problem.packets.mbps.length) : undefined;
  }

  private measurePackets(slots: Float64Array, first: number, end: number): number {
    const { meter, shortfall } = this;
    const { values } = meter;
    const { client, mbps } = this.problem.packets;
    const perSlot = 1 / this.problem.network.slotsPerPeriod;
    const knee = kneeQuality(this.problem.network.guarantee);
    let total = 0;
    for (let start = first; start < end; start += BATCH) {
      const count = Math.min(BATCH, end - start);
      for (let k = 0; k < count; k++) values[k] = slots[start + k] * mbps[start + k] * perSlot;
      meter.measure(count, client.subarray(start), 0);
      this.qualities?.set(values.subarray(0, count), start);
      for (let k = 0; k < count; k++) {
        total += values[k];
        if (values[k] < knee) shortfall[client[start + k]] += knee - values[k];
      }
    }
    return total;
  }

  private tailExcess(qualities: Float64Array, client: number): number {
    const own = packetsOfClient(this.problem.packets, client);
    const gathered = new Float64Array(own.length);
    for (let k = 0; k < own.length; k++) gathered[k] = qualities[own[k]];
    return guaranteeExcess(this.problem, client, gathered);
  }

  measure(slots: Float64Array, cells: readonly number[]): Outcome {
    const { network, packets, guarantee } = this.problem;
    const outcome = { quality: 0, clients: [] as number[], shortfalls: [] as number[] };
    for (const cell of cells) {
      const { firstClient, clients } = network.cells[cell];
      this.shortfall.fill(0, firstClient, firstClient + clients);
      outcome.quality += this.measurePackets(
        slots,
        packets.starts[cell * packets.periods],
        packets.starts[(cell + 1) * packets.periods],
      );
      for (let client = firstClient; guarantee !== 'off' && client < firstClient + clients; client++) {
        const entry = this.qualities ? this.tailExcess(this.qualities, client) : this.shortfall[client];
        // Packets on the knee leave rounding behind, which would only fill the matrix.
        if (Math.abs(entry) < 1e-8) continue;
        outcome.clients.push(client);
        outcome.shortfalls.push(entry);
      }
    }
    return outcome;
  }
}
