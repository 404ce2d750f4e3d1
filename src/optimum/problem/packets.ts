import { InputError } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import type { Deployment } from '../../model/network.js';
import type { CellTraffic } from '../../model/traffic.js';
import { type Scenario, scoredPeriods, warmupPeriods } from '../../scenario/scenario.js';
import { forEachPeriod } from '../../scenario/workload/workload.js';

/** Every packet of the scored periods, ordered by cell, then period, then client. */
export interface Packets {
  readonly periods: number;
  /** A round is one cell in one period, numbered `cell * periods + period`. Its packets start at `starts[round]`. */
  readonly starts: Int32Array;
  /** By packet; clients go by their network-wide numbers. */
  readonly client: Int32Array;
  readonly round: Int32Array;
  readonly mbps: Float64Array;
  /** Client n's packets are listed in `byClient` from `clientStarts[n]` up to `clientStarts[n + 1]`. */
  readonly clientStarts: Int32Array;
  readonly byClient: Int32Array;
}

export function packetsOfClient({ byClient, clientStarts }: Packets, client: number): Int32Array {
  return byClient.subarray(clientStarts[client], clientStarts[client + 1]);
}

function forEachScoredPeriod(scenario: Scenario, visit: (period: number, cells: readonly CellTraffic[]) => void): void {
  const warmup = warmupPeriods(scenario);
  forEachPeriod(scenario, (period, cells) => period >= warmup && visit(period - warmup, cells));
}

/** Arrays that threads see without a copy. */
export function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

function sharedIntegers(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

function accumulate(counts: Int32Array): void {
  for (let index = 1; index < counts.length; index++) counts[index] += counts[index - 1];
}

/** Returns how many values an optimum would hold. */
export function checkHoldable(scenario: Scenario): number {
  const { name, cells, regions, operators } = scenario;
  const width = Math.max(
    cells.reduce((sum, cell) => sum + cell.clients, 0),
    regions.length * operators.length ** 2,
  );
  const size = width * scoredPeriods(scenario);
  if (size <= LIMITS.heldClientPeriods) return size;
  throw new InputError(
    `${name}: an optimum holds every scored period in memory. Here that is ${grouped(size)} values (periods × clients, or × entries of S), above the limit of ${grouped(LIMITS.heldClientPeriods)}. Lower --periods.`,
  );
}

/** Plays the workload twice, to count and then to fill, so that every array is sized once. */
export function collectPackets(scenario: Scenario, network: Deployment): Packets {
  checkHoldable(scenario);
  const periods = scoredPeriods(scenario);
  const { cells, curves } = network;
  const starts = new Int32Array(cells.length * periods + 1);
  forEachScoredPeriod(scenario, (period, shown) => {
    for (let cell = 0; cell < cells.length; cell++) starts[cell * periods + period + 1] = shown[cell].count;
  });
  accumulate(starts);
  const total = starts[starts.length - 1];
  const [client, round, byClient] = [sharedIntegers(total), sharedIntegers(total), sharedIntegers(total)];
  const mbps = sharedDoubles(total);
  const clientStarts = new Int32Array(curves.length + 1);
  forEachScoredPeriod(scenario, (period, shown) => {
    for (let cell = 0; cell < cells.length; cell++) {
      const traffic = shown[cell];
      for (let k = 0, packet = starts[cell * periods + period]; k < traffic.count; k++, packet++) {
        client[packet] = cells[cell].firstClient + traffic.packets[k];
        round[packet] = cell * periods + period;
        mbps[packet] = traffic.mbps[traffic.packets[k]];
        clientStarts[client[packet] + 1]++;
      }
    }
  });
  accumulate(clientStarts);
  const next = clientStarts.slice();
  for (let packet = 0; packet < total; packet++) byClient[next[client[packet]]++] = packet;
  return { periods, starts, client, round, mbps, clientStarts, byClient };
}
