import type { PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';
import { type SimulateOptions, type SimulationResult, simulateInspected } from '../../simulation/simulate.js';
import { RuleInspector } from './rule-inspector.js';
import type { ScheduleRecorder } from './schedule-recorder.js';

interface PlayOptions extends Pick<SimulateOptions, 'onHyperperiod'> {
  /** Whether to check the hard rules. */
  readonly inspect: boolean;
  readonly recorder?: ScheduleRecorder;
}

/** Plays a policy with whoever is to look on. */
export function play(
  scenario: Scenario,
  policy: PolicyChoice,
  { inspect, recorder, onHyperperiod }: PlayOptions,
): { played: SimulationResult; inspector?: RuleInspector } {
  let inspector: RuleInspector | undefined;
  const played = simulateInspected(scenario, { policy, listHyperperiods: false, onHyperperiod }, (network, made) => {
    const rules = inspect ? new RuleInspector(network, made) : undefined;
    inspector = rules;
    if (!rules || !recorder) return rules ?? recorder;
    return {
      sawSharing(period, sharing): void {
        rules.sawSharing(period, sharing);
        recorder.sawSharing(period, sharing);
      },
      sawAllocation(period, cell, budget): void {
        rules.sawAllocation(period, cell, budget);
        recorder.sawAllocation(period, cell);
      },
    };
  });
  return { played, inspector };
}
