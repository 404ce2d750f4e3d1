import { resolvePolicies, unplayed } from '../../hosts/choices.js';
import { InputError } from '../../io/input-error.js';
import type { Guarantee } from '../../model/guarantee.js';
import { checkHoldable } from '../../optimum/problem/packets.js';
import { poseProblem } from '../../optimum/problem/pose.js';
import type { PolicyChoice } from '../../policies/registry.js';
import { cellName, type Scenario } from '../../scenario/scenario.js';
import type { RuleInspector } from '../../simulation/rule-inspector.js';
import { meanImbalance } from '../rows/long-run.js';
import { easedTerms } from '../rows/matched.js';
import { onNewThread } from '../rows/new-thread.js';
import { checkedGuarantee, type JudgedGuarantee } from '../rows/optima.js';
import { play } from '../rows/play.js';
import { type RunHeader, runHeader } from '../rows/run-header.js';
import { ScheduleRecorder } from '../rows/schedule-recorder.js';
import { type Breakdown, breakDown } from './breakdown.js';
import { climbLadder, type LadderOptions, type Loss, largestLoss, type Rung } from './ladder.js';

export interface ExplainOptions extends LadderOptions {
  /** `abs` by default. */
  readonly policy?: PolicyChoice;
  /** `exact` by default. */
  readonly guarantee?: JudgedGuarantee;
}

export interface Explanation extends RunHeader, Breakdown {
  readonly policy: string;
  readonly judgedBy: JudgedGuarantee;
  readonly guarantee: Guarantee;
  readonly qoe: number;
  /** The H of its ceiling; 1 if it changed S inside a hyperperiod. */
  readonly hyperperiod: number;
  /** From the highest down. Each loss lies under the optimum at the same place. */
  readonly optima: readonly Rung[];
  readonly losses: readonly Loss[];
  /** Null if the bounds do not tell. */
  readonly largest: Loss['name'] | null;
  readonly keptGuarantee: boolean;
  /** For all three optima: how many clients' allowances were raised, and the most slots by which a ζ was. */
  readonly eased: { readonly clients: number; readonly balanceBound: number };
}

function refuseUnlawful(scenario: Scenario, policy: string, inspector: RuleInspector): void {
  const breaches = inspector.brokenRules().map((rule) => {
    const { period, cell } = inspector.breaches[rule];
    return `${rule} (period ${period}${cell === undefined ? '' : `, ${cellName(scenario.cells[cell])}`})`;
  });
  if (breaches.length === 0) return;
  throw new InputError(
    `${policy}: cannot be explained, because no optimum bounds a policy that breaks a hard rule. It breaks ${breaches.join(', ')}. Run validate to see by how much, and mend that first.`,
  );
}

/** Splits a policy's distance from the dynamic optimum into losses to coordination, sharing and scheduling. */
export async function explain(scenario: Scenario, options: ExplainOptions = {}): Promise<Explanation> {
  checkHoldable(scenario);
  checkedGuarantee(options.guarantee);
  const [policy] = await resolvePolicies([options.policy ?? 'abs'], scenario);
  const clean = await unplayed(policy);
  return clean ? explainAsLoaded(scenario, clean, options) : onNewThread('explainAsLoaded', scenario, policy, options);
}

/** With whatever state the policy's modules hold. */
export async function explainAsLoaded(
  scenario: Scenario,
  policy: PolicyChoice,
  options: ExplainOptions,
): Promise<Explanation> {
  const { guarantee = 'exact' } = options;
  const recorder = new ScheduleRecorder(scenario);
  const { played, inspector, hyperperiod } = play(scenario, policy, { inspect: false, recorder });
  if (inspector) refuseUnlawful(scenario, played.policy, inspector);
  const { qoe } = played;
  const terms = easedTerms(scenario, played, guarantee);
  const { optima, losses, ceiling } = await climbLadder(scenario, { qoe, hyperperiod, recorder, terms }, options);
  const stated = poseProblem(scenario, { sharing: 'dynamic', guarantee }, recorder.packets);
  const breakdown = breakDown(scenario, stated, { played: recorder.schedule, ceiling, hyperperiod });
  return {
    ...runHeader(scenario),
    policy: played.policy,
    judgedBy: guarantee,
    guarantee: scenario.guarantee,
    qoe,
    hyperperiod,
    optima,
    losses,
    largest: largestLoss(losses),
    keptGuarantee: breakdown.brokenBy.length === 0,
    eased: { clients: breakdown.brokenBy.length, balanceBound: meanImbalance(scenario, played) },
    ...breakdown,
  };
}
