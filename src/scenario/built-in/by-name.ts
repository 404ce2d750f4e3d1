import type { ScenarioInput } from '../schema/scenario.js';
import { DAY_NIGHT, paperScenario } from './classics.js';
import { SUITE_1 } from './suite-1.js';

export { paperScenario };

export const BUILT_IN_SCENARIOS: ReadonlyMap<string, ScenarioInput> = new Map([
  ['paper', paperScenario()],
  ['day-night', DAY_NIGHT],
  ...SUITE_1.map(({ scenario }) => [`suite-1/${scenario.name}`, scenario] as const),
]);
