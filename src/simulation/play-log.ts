import { InputError } from '../io/input-error.js';
import { grouped, LIMITS } from '../io/limits.js';
import { missThreshold } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import { type Sharing, tabulateSharing } from '../model/sharing.js';
import type { ScheduleTable } from '../optimum/solve.js';
import type { CellPeriod } from '../policies/policy.js';
import type { Inspector } from './simulation.js';

/** What became of one packet. */
export interface PacketRecord {
  /** From 0, counting the warm-up. */
  readonly period: number;
  readonly cell: number;
  /** Its index within the cell. */
  readonly client: number;
  /** What its channel would carry in all T slots. */
  readonly mbps: number;
  readonly slots: number;
  readonly quality: number;
  readonly miss: boolean;
}

export function checkWritable(flag: string, clientPeriods: number): void {
  if (clientPeriods <= LIMITS.writtenClientPeriods) return;
  throw new InputError(
    `${flag}: clients × periods is ${grouped(clientPeriods)}, and at most ${grouped(LIMITS.writtenClientPeriods)} are written. Lower --periods.`,
  );
}

/** Records every sharing and allocation after the warm-up, even those that break a rule. */
export class ScheduleLog implements Inspector {
  readonly schedule: ScheduleTable;

  constructor(
    private readonly network: Network,
    private readonly warmup: number,
  ) {
    this.schedule = { version: 1, slots: network.cells.map(() => []), sharing: [] };
  }

  sawSharing(period: number, sharing: Sharing): void {
    if (period >= this.warmup) this.schedule.sharing.push(tabulateSharing(this.network, sharing));
  }

  sawAllocation(period: number, { index, slots }: CellPeriod): void {
    if (period >= this.warmup) this.schedule.slots[index].push(Array.from(slots));
  }
}

/** Calls `onPacket` for every packet after the warm-up. */
export function packetLog(network: Network, warmup: number, onPacket: (packet: PacketRecord) => void): Inspector {
  const missBelow = missThreshold(network.guarantee);
  return {
    sawQuality(period, { index: cell, count, packets, mbps, slots, quality }) {
      if (period < warmup) return;
      for (const client of packets.subarray(0, count)) {
        const miss = quality[client] < missBelow;
        onPacket({ period, cell, client, mbps: mbps[client], slots: slots[client], quality: quality[client], miss });
      }
    },
  };
}
