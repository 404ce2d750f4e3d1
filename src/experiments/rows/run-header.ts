import { type Scenario, scoredPeriods } from '../../scenario/scenario.js';

/** What a result of one scenario and seed starts with. */
export interface RunHeader {
  readonly version: 1;
  readonly scenario: string;
  readonly seed: number;
  readonly periods: number;
  readonly scoredPeriods: number;
}

export function runHeader(scenario: Scenario): RunHeader {
  const { name, seed, periods } = scenario;
  return { version: 1, scenario: name, seed, periods, scoredPeriods: scoredPeriods(scenario) };
}
