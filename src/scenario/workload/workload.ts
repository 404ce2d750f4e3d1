import type { CellBlock } from '../../engine/cell-block.js';
import { Engine } from '../../engine/engine.js';
import type { CellTraffic } from '../../model/traffic.js';
import { randomStream } from '../random.js';
import { networkOf, type Scenario } from '../scenario.js';
import { arrivalSource, type BlockSource } from './arrival-models.js';
import { channelSource } from './channel-models.js';
import { frameSource } from './frame-models.js';

/** Arrivals and channels, a block at a time. */
export interface Workload {
  readonly engine: Engine;
  /** Fills every cell's block with the next periods, which must fit in `engine.room`. */
  advance(periods: number): void;
}

/** Each cell draws from streams named for its operator and region, so no other cell's settings or place can move its draws. */
function cellSource(scenario: Scenario, block: CellBlock): BlockSource {
  const cell = scenario.cells[block.index];
  const labels = [scenario.seed, cell.operator, cell.region];
  const arrivals = arrivalSource(cell, block, randomStream(...labels, 'arrivals'));
  const mbps = new Float64Array(cell.clients);
  const capacities = cell.frames ? new Float64Array(cell.clients) : mbps;
  const channel = channelSource(cell, scenario.periodMs / 1000, capacities, randomStream(...labels, 'channel'));
  const frames = cell.frames && frameSource(cell, capacities, mbps, randomStream(...labels, 'frames'));
  if (!channel && !frames) {
    block.fixCapacities(mbps);
    return arrivals;
  }
  return (first, periods) => {
    arrivals(first, periods);
    for (let period = 0; period < periods; period++) {
      channel?.(first + period);
      frames?.(block, period);
      block.setCapacities(period, mbps);
    }
  };
}

export function openWorkload(scenario: Scenario, network = networkOf(scenario)): Workload {
  const engine = new Engine(network);
  const sources = engine.cells.map((block) => cellSource(scenario, block));
  let first = 0;
  return {
    engine,
    advance(periods): void {
      for (let index = 0; index < sources.length; index++) sources[index](first, periods);
      first += periods;
    },
  };
}

/** Shows every period of the scenario in turn, warm-up included. */
export function forEachPeriod(
  scenario: Scenario,
  visit: (period: number, cells: readonly CellTraffic[]) => void,
): void {
  const { engine, advance } = openWorkload(scenario);
  const cells = engine.cells.map(({ shown }) => shown);
  for (let period = 0; period < scenario.periods; period++) {
    if (period % engine.room === 0) advance(Math.min(engine.room, scenario.periods - period));
    for (const block of engine.cells) block.show(period % engine.room);
    visit(period, cells);
  }
}
