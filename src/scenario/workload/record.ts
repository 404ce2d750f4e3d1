import { InputError } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import { type Scenario, settingsOf } from '../scenario.js';
import type { CheckedScenario } from '../schema/scenario.js';
import { forEachPeriod } from './workload.js';

/**
 * The scenario with every key filled in and every arrival and capacity written out, so that it needs no seed or file.
 * The capacities already allow for the sizes of frames.
 */
export function record(scenario: Scenario): CheckedScenario {
  const size = scenario.periods * scenario.cells.reduce((sum, cell) => sum + cell.clients, 0);
  if (size > LIMITS.writtenClientPeriods) {
    throw new InputError(
      `${scenario.name}: clients × periods is ${grouped(size)}, and record writes at most ${grouped(LIMITS.writtenClientPeriods)}. Lower --periods.`,
    );
  }
  const settings = settingsOf(scenario);
  const cells = settings.cells.map(({ frames: _frames, ...cell }) => ({
    ...cell,
    arrivals: { model: 'recorded' as const, values: [] as number[][] },
    channel: { model: 'recorded' as const, values: [] as number[][] },
  }));
  forEachPeriod(scenario, (_period, traffic) => {
    for (const [index, { count, packets, mbps }] of traffic.entries()) {
      const row = new Array<number>(mbps.length).fill(0);
      for (let k = 0; k < count; k++) row[packets[k]] = 1;
      cells[index].arrivals.values.push(row);
      cells[index].channel.values.push(Array.from(mbps));
    }
  });
  return { ...settings, cells };
}
