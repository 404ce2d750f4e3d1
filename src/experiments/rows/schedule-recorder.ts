import { type Sharing, sharingSize } from '../../model/sharing.js';
import { collectPackets, type Packets } from '../../optimum/problem/packets.js';
import type { Schedule } from '../../optimum/problem/problem.js';
import type { CellPeriod } from '../../policies/policy.js';
import { networkOf, type Scenario, warmupPeriods } from '../../scenario/scenario.js';
import type { Inspector } from '../../simulation/simulation.js';

/** Writes down a policy's play over the scored periods, as a schedule under dynamic sharing. */
export class ScheduleRecorder implements Inspector {
  readonly packets: Packets;
  readonly schedule: Schedule;
  private readonly warmup: number;
  private readonly wholeSlots: boolean;

  constructor(scenario: Scenario, known?: Packets) {
    const network = networkOf(scenario);
    this.packets = known ?? collectPackets(scenario, network);
    this.warmup = warmupPeriods(scenario);
    this.wholeSlots = scenario.wholeSlots === true;
    this.schedule = {
      slots: new Float64Array(this.packets.mbps.length),
      sharing: new Float64Array(this.packets.periods * sharingSize(network)),
    };
  }

  sawSharing(period: number, sharing: Sharing): void {
    if (period >= this.warmup) this.schedule.sharing.set(sharing, (period - this.warmup) * sharing.length);
  }

  sawAllocation(period: number, { index, count, packets, slots }: CellPeriod): void {
    if (period < this.warmup) return;
    const start = this.packets.starts[index * this.packets.periods + period - this.warmup];
    for (let k = 0; k < count; k++) {
      // The hard rules forgive a rounding error below 0 or beside a whole number, and the audit does not.
      const given = Math.max(0, slots[packets[k]]);
      this.schedule.slots[start + k] = this.wholeSlots ? Math.round(given) : given;
    }
  }
}
