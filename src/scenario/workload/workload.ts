import type { CellTraffic, Workload } from '../../model/traffic.js';
import { randomStream } from '../random.js';
import type { Scenario } from '../scenario.js';
import { arrivalSource, type Source } from './arrival-models.js';
import { channelSource } from './channel-models.js';
import { frameSource } from './frame-models.js';

/**
 * The scenario's arrivals and channels as a stream. Each cell draws from streams named for its operator and region,
 * so no other cell's settings or place in the list can move its draws.
 */
export function openWorkload(scenario: Scenario): Workload {
  const arrivals: Source[] = [];
  const channels: Source[] = [];
  const cells = scenario.cells.map((cell): CellTraffic => {
    const traffic = { count: 0, packets: new Int32Array(cell.clients), mbps: new Float64Array(cell.clients) };
    const labels = [scenario.seed, cell.operator, cell.region];
    arrivals.push(arrivalSource(cell, traffic, randomStream(...labels, 'arrivals')));
    const capacities = cell.frames ? new Float64Array(cell.clients) : traffic.mbps;
    const channel = channelSource(cell, scenario.periodMs / 1000, capacities, randomStream(...labels, 'channel'));
    if (channel) channels.push(channel);
    if (cell.frames) channels.push(frameSource(cell, capacities, traffic, randomStream(...labels, 'frames')));
    return traffic;
  });
  let period = 0;
  return {
    cells,
    advance(): void {
      for (let index = 0; index < arrivals.length; index++) arrivals[index](period);
      for (let index = 0; index < channels.length; index++) channels[index](period);
      period++;
    },
  };
}
