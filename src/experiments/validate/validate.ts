import { resolvePolicies, unplayed } from '../../hosts/choices.js';
import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import { checkHoldable, collectPackets } from '../../optimum/problem/packets.js';
import type { Findings } from '../../optimum/search.js';
import type { Progress, SolverOptions } from '../../optimum/solve.js';
import type { PolicyChoice } from '../../policies/registry.js';
import { cellName, networkOf, type Scenario } from '../../scenario/scenario.js';
import { RULES, type Rule, type RuleInspector, toleranceOf } from '../../simulation/rule-inspector.js';
import type { Played } from '../../simulation/simulate.js';
import { ceilingOver, solveCeiling, statedOptimum } from '../rows/ceilings.js';
import { clientsFailed, meanImbalance } from '../rows/long-run.js';
import { matchedOptimum, recorderFor } from '../rows/matched.js';
import { onNewThread } from '../rows/new-thread.js';
import { checkedGuarantee, type JudgedGuarantee } from '../rows/optima.js';
import { play } from '../rows/play.js';
import type { PolicyCeiling } from '../rows/rows.js';

export interface Check {
  readonly name: Rule | 'matched-optimum' | 'mean-balance' | 'miss-rate' | 'shortfall';
  /** A hard rule must hold in every period; a long-run guarantee fails the run only when `strict` is set. */
  readonly kind: 'hard' | 'long-run';
  readonly rule: string;
  readonly holds: boolean;
  /** The measured figure and the most that it may be; null where there is none. */
  readonly value: number | null;
  readonly limit: number | null;
  /** The figure in words. */
  readonly detail: string;
}

export interface Validation {
  readonly version: 1;
  readonly scenario: string;
  readonly policy: string;
  readonly strict: boolean;
  readonly passed: boolean;
  /** A check that does not apply to the policy is left out. */
  readonly checks: readonly Check[];
  readonly judgedBy: JudgedGuarantee;
  readonly qoe: number;
  /** Its OPT-H, which is under the miss guarantee whatever the policy is judged by. */
  readonly ceiling: PolicyCeiling;
}

export interface ValidateOptions extends SolverOptions {
  readonly policy?: PolicyChoice;
  readonly strict?: boolean;
  /** `hinge` by default. Under `exact` the matched optimum goes by misses, and shortfall is not checked. */
  readonly guarantee?: JudgedGuarantee;
  readonly onProgress?: (progress: Progress) => void;
}

const RULE_TEXTS: Readonly<Record<Rule, string>> = {
  'non-negative': '(2) no negative slots',
  supply: '(3) nobody gives more than T',
  budget: '(4) cells keep to their budgets',
  balance: '(7) net lending within ζ',
  'packets-only': 'slots only for packets',
  'allocator-optimality': 'allocations solve RA',
  'whole-slots': 'slots are whole numbers',
};

function ruleCheck(scenario: Scenario, inspector: RuleInspector, name: Rule): Check {
  const { size, period, cell } = inspector.breaches[name];
  const holds = size <= toleranceOf(name);
  const amount = `${size.toPrecision(2)}${name === 'allocator-optimality' ? '' : ' slots'}`;
  const place = holds ? '' : ` in period ${period}${cell === undefined ? '' : `, ${cellName(scenario.cells[cell])}`}`;
  return {
    name,
    kind: 'hard',
    rule: RULE_TEXTS[name],
    holds,
    value: size,
    limit: toleranceOf(name),
    detail: size === 0 ? 'never off' : `off by ${holds ? 'at most ' : ''}${amount}${place}`,
  };
}

function matchedCheck({ qoe }: Played, { status, upper, obstacle, advice }: Findings): Check {
  const common = {
    name: 'matched-optimum',
    kind: 'hard',
    rule: 'QoE within the matched optimum',
    value: qoe,
    limit: upper,
  } as const;
  if (status === 'infeasible') return { ...common, holds: false, detail: 'no lawful schedule falls so little short' };
  if (upper === null) return { ...common, holds: false, detail: `not shown: ${obstacle}. ${advice}` };
  // A policy may use the audit's tolerance on slots, which is worth a hair of quality.
  const holds = qoe <= upper + 1e-6 * Math.max(1, Math.abs(upper));
  return {
    ...common,
    holds,
    detail: `${qoe.toFixed(4)} against at most ${upper.toFixed(4)}${status === 'limit' ? ' (a loose bound)' : ''}`,
  };
}

function meanBalanceCheck(scenario: Scenario, played: Played): Check {
  const bounds = networkOf(scenario).balanceBounds;
  const nets = played.netLending.flat().map(Math.abs);
  const worst = nets.reduce(
    (chosen, net, pair) =>
      net > 0 && (nets[chosen] === 0 || net - bounds[pair] > nets[chosen] - bounds[chosen]) ? pair : chosen,
    0,
  );
  const [value, limit] = [nets[worst], bounds[worst]];
  const detail = `mean imbalance ${value.toPrecision(3)} slots, ζ is ${limit}`;
  return {
    name: 'mean-balance',
    kind: 'long-run',
    rule: '(7) on average',
    holds: value <= limit + SLOT_TOLERANCE,
    value,
    limit,
    detail,
  };
}

function guaranteeChecks({ guarantee }: Scenario, played: Played): Check[] {
  const failed = clientsFailed(played.clients.flat(), guarantee);
  const { worstMissRate, worstShortfallRatio: ratio } = played;
  const count = (clients: number): string =>
    clients === 0 ? '' : `; ${clients} of ${played.clients.flat().length} clients fail`;
  return [
    {
      name: 'miss-rate',
      kind: 'long-run',
      rule: `(1) ${Number((100 * (1 - guarantee.missRate)).toPrecision(6))}% of packets reach Qmin`,
      holds: failed.missRate === 0,
      value: worstMissRate,
      limit: guarantee.missRate,
      detail: `worst misses ${(100 * worstMissRate).toFixed(1)}%${count(failed.missRate)}`,
    },
    {
      name: 'shortfall',
      kind: 'long-run',
      rule: '(9) shortfall within allowance',
      holds: failed.hinge === 0,
      value: ratio,
      limit: 1,
      detail: `${ratio === null ? 'shortfall with no allowance' : `worst at ${ratio.toFixed(2)}×`}${count(failed.hinge)}`,
    },
  ];
}

/** Plays a policy and checks it against the model's rules and its guarantees. */
export async function validate(scenario: Scenario, options: ValidateOptions = {}): Promise<Validation> {
  checkHoldable(scenario);
  checkedGuarantee(options.guarantee);
  const [policy] = await resolvePolicies([options.policy ?? 'abs'], scenario);
  const clean = await unplayed(policy);
  return clean
    ? validateAsLoaded(scenario, clean, options)
    : onNewThread('validateAsLoaded', scenario, policy, options);
}

/** With whatever state the policy's modules hold. */
export async function validateAsLoaded(
  scenario: Scenario,
  policy: PolicyChoice,
  options: ValidateOptions,
): Promise<Validation> {
  const { strict = false } = options;
  const judgedBy = checkedGuarantee(options.guarantee);
  const context = { ...options, packets: collectPackets(scenario, networkOf(scenario)) };
  const recorder = recorderFor(scenario, context);
  const { played, hyperperiod, ...onlookers } = play(scenario, policy, { inspect: true, recorder });
  const inspector = onlookers.inspector as RuleInspector;
  const conditions: Partial<Record<Rule, boolean>> = {
    balance: !played.balancesInLongRun,
    'allocator-optimality': inspector.policy.allocatorClaim !== undefined,
    'whole-slots': scenario.wholeSlots === true,
  };
  const applies = (rule: Rule): boolean => conditions[rule] ?? true;
  const checks = [
    ...RULES.filter(applies).map((rule) => ruleCheck(scenario, inspector, rule)),
    matchedCheck(played, await matchedOptimum(scenario, played, context, recorder)),
    ...(played.balancesInLongRun ? [meanBalanceCheck(scenario, played)] : []),
    ...guaranteeChecks(scenario, played).filter(({ name }) => judgedBy === 'hinge' || name !== 'shortfall'),
  ];
  const passed = checks.every(({ holds, kind }) => holds || (kind === 'long-run' && !strict));
  const { policy: name, qoe } = played;
  const outcome = {
    name,
    qoe,
    keptMissRate: clientsFailed(played.clients.flat(), scenario.guarantee).missRate === 0,
    imbalance: meanImbalance(scenario, played),
    ...(inspector.brokenRules().length > 0 && { brokenRules: inspector.brokenRules() }),
  };
  const found = await solveCeiling(scenario, hyperperiod, context);
  const ceiling = ceilingOver(outcome, { hyperperiod, ...statedOptimum(found) }, found.gap);
  return { version: 1, scenario: scenario.name, policy: name, strict, passed, checks, judgedBy, qoe, ceiling };
}
