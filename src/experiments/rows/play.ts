import { isUsersPolicy } from '../../hosts/choices.js';
import type { PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';
import { RuleInspector } from '../../simulation/rule-inspector.js';
import { type Played, type SimulateOptions, simulateInspected } from '../../simulation/simulate.js';
import { together } from '../../simulation/simulation.js';
import { BlockWatcher } from './block-watcher.js';
import type { ScheduleRecorder } from './schedule-recorder.js';

interface PlayOptions extends Pick<SimulateOptions, 'onHyperperiod'> {
  /** Whether to check built-in code against the hard rules. A user's is always checked. */
  readonly inspect: boolean;
  readonly recorder?: ScheduleRecorder;
}

/** Plays a policy with whoever is to look on. `hyperperiod` is the H of its ceiling. */
export function play(
  scenario: Scenario,
  policy: PolicyChoice,
  { inspect, recorder, onHyperperiod }: PlayOptions,
): { played: Played; inspector?: RuleInspector; hyperperiod: number } {
  let blocks: BlockWatcher | undefined;
  let inspector: RuleInspector | undefined;
  const played = simulateInspected(scenario, { policy, listHyperperiods: false, onHyperperiod }, (network, made) => {
    if (inspect || isUsersPolicy(policy, scenario.policies))
      inspector = new RuleInspector(network, made, inspect || !made.inheritsScheduler);
    blocks = new BlockWatcher(made.hyperperiod ?? scenario.policies.abs.hyperperiod);
    return together(inspector, recorder, blocks);
  });
  return { played, inspector, hyperperiod: (blocks as BlockWatcher).hyperperiod };
}
