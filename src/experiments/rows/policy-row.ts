import { isBuiltInPolicy, type PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';
import { SCORE_KEYS } from '../../simulation/scorer.js';
import { simulateInspected } from '../../simulation/simulate.js';
import { clientsFailed, meanImbalance } from './long-run.js';
import { matchedOptimum } from './matched.js';
import type { RowContext } from './optimum-row.js';
import type { PolicyRow } from './rows.js';
import { RuleInspector } from './rule-inspector.js';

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

/** Plays a policy for a comparison. A user's policy is also checked against the hard rules. */
export async function policyRow(
  scenario: Scenario,
  policy: PolicyChoice,
  context: RowContext & { readonly matched?: boolean },
): Promise<PolicyRow> {
  const started = performance.now();
  const convergence = new Coarsener();
  const inspectors: RuleInspector[] = [];
  const played = simulateInspected(
    scenario,
    { policy, listHyperperiods: false, onHyperperiod: ({ qoe }) => convergence.add(qoe) },
    isBuiltInPolicy(policy)
      ? undefined
      : (network, made) => inspectors[inspectors.push(new RuleInspector(network, made)) - 1],
  );
  const seconds = (performance.now() - started) / 1000;
  const failed = clientsFailed(played, scenario.guarantee);
  const brokenRules = inspectors.flatMap((inspector) => inspector.brokenRules());
  const matched = context.matched ? await matchedOptimum(scenario, played, context) : undefined;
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
    ...(matched && { matchedLower: matched.lower, matchedUpper: matched.upper }),
    ...(matched?.status === 'limit' && { matchedLimited: true }),
    convergence: convergence.series(played.hyperperiodLength),
    seconds,
  };
}
