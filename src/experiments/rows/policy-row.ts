import { unplayed } from '../../hosts/choices.js';
import { unwatchedUntil } from '../../hosts/reads/notes.js';
import type { PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';
import { clientsFailed, meanImbalance } from './long-run.js';
import { type MatchedContext, matchedOptimum, recorderFor } from './matched.js';
import { SCORE_KEYS } from './metrics.js';
import { onNewThread } from './new-thread.js';
import { play } from './play.js';
import type { PolicyRow } from './rows.js';

export const DEFAULT_POLICIES: readonly string[] = ['abs', 'abs-plus', 'abs-exact'];

const MOST_CONVERGENCE_POINTS = 100;

/** Keeps a series short, by halving its resolution whenever it fills. */
class Coarsener {
  private width = 1;
  private sums: number[] = [];
  private count = 0;

  add(value: number): void {
    if (this.count === MOST_CONVERGENCE_POINTS * this.width) {
      this.sums = Array.from(
        { length: MOST_CONVERGENCE_POINTS / 2 },
        (_, point) => this.sums[2 * point] + this.sums[2 * point + 1],
      );
      this.width *= 2;
    }
    const point = Math.floor(this.count++ / this.width);
    this.sums[point] = (this.sums[point] ?? 0) + value;
  }

  series(periodsPerValue: number): PolicyRow['convergence'] {
    const means = this.sums.map((sum, point) => sum / Math.min(this.width, this.count - point * this.width));
    return { periodsPerPoint: this.width * periodsPerValue, qoe: means.map((mean) => Number(mean.toPrecision(6))) };
  }
}

export interface PolicyRowContext extends MatchedContext {
  readonly matched?: boolean;
}

/** As `rowAsLoaded`, but nothing that an earlier run left in a policy file's modules can reach this one. */
export async function policyRow(
  scenario: Scenario,
  policy: PolicyChoice,
  context: PolicyRowContext,
): Promise<PolicyRow> {
  const clean = await unplayed(policy);
  return clean ? rowAsLoaded(scenario, clean, context) : onNewThread('rowAsLoaded', scenario, policy, context);
}

/** Plays a policy for a comparison. A user's policy is also checked against the hard rules. */
export async function rowAsLoaded(
  scenario: Scenario,
  policy: PolicyChoice,
  context: PolicyRowContext,
): Promise<PolicyRow> {
  const recorder = context.matched ? recorderFor(scenario, context) : undefined;
  const started = performance.now();
  const convergence = new Coarsener();
  const { played, inspector, hyperperiod } = play(scenario, policy, {
    inspect: false,
    recorder,
    onHyperperiod: ({ qoe }) => convergence.add(qoe),
  });
  const seconds = (performance.now() - started) / 1000;
  const failed = clientsFailed(played.clients.flat(), scenario.guarantee);
  const brokenRules = inspector?.brokenRules() ?? [];
  const matched = context.matched
    ? await unwatchedUntil(() => matchedOptimum(scenario, played, context, recorder))
    : undefined;
  return {
    name: played.policy,
    kind: 'policy',
    ...Object.fromEntries(SCORE_KEYS.map((key) => [key, played[key]])),
    qoe: played.qoe,
    exchanges: played.exchanges,
    budgets: played.budgets,
    imbalance: meanImbalance(scenario, played),
    keptHinge: failed.hinge === 0,
    keptMissRate: failed.missRate === 0,
    ...(brokenRules.length > 0 && { brokenRules }),
    ...(matched && {
      matchedGuarantee: context.guarantee ?? 'hinge',
      matchedLower: matched.lower,
      matchedUpper: matched.upper,
    }),
    ...(matched?.status === 'limit' && { matchedLimited: true }),
    convergence: convergence.series(played.hyperperiodLength),
    seconds,
    operators: played.operators,
    hyperperiod,
  };
}
