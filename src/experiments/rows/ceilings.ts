import { isInputError } from '../../io/input-error.js';
import { tightened } from '../../optimum/proof/orderings.js';
import type { Scenario } from '../../scenario/scenario.js';
import { type RowContext, solveOptimum } from './optimum-row.js';
import { isBoundByCeiling } from './orderings.js';
import type { OptimumRow, PolicyCeiling, PolicyRow, Row, StatedOptimum } from './rows.js';

/** A policy scored more than is proven possible, so bandshare has a fault in the proof or in the play. */
class BeatenCeiling extends Error {
  override readonly name = 'BeatenCeiling';

  constructor(policy: string, qoe: number | null, { hyperperiod, upper }: PolicyCeiling) {
    const allowed = upper === null ? 'no schedule at all' : `a QoE of at most ${upper}`;
    super(
      `${policy} kept the rules and the guarantee and scored ${qoe}, but its ceiling at H = ${hyperperiod} allows ${allowed}.`,
    );
  }
}

/** What a row under `exact` says of the scenario's own missRate, even if it stands at a higher one. */
export function statedOptimum({
  status,
  lower,
  upper,
  infeasibleGuarantee,
  relaxedMissRate,
}: OptimumRow): StatedOptimum {
  if (infeasibleGuarantee) return { status: 'infeasible', lower: null, upper: null };
  return relaxedMissRate === undefined ? { status, lower, upper } : { status: 'limit', lower: null, upper };
}

/** From the row of OPT-H among these, if there is one. OPT-1 is the dynamic optimum. */
export function ceilingAmong(rows: readonly Row[], hyperperiod: number | undefined): PolicyCeiling | undefined {
  const row = rows.find(
    (each): each is OptimumRow =>
      each.kind === 'optimum' &&
      (each.name === 'periodic-exact'
        ? each.hyperperiod === hyperperiod
        : each.name === 'dynamic-exact' && hyperperiod === 1),
  );
  return row && hyperperiod ? { hyperperiod, ...statedOptimum(row) } : undefined;
}

type Outcome = Pick<PolicyRow, 'name' | 'qoe' | 'keptMissRate' | 'brokenRules' | 'imbalance'>;

/** Call it before the policy's own QoE has tightened the ceiling. */
export function checkCeiling(policy: Outcome, ceiling: PolicyCeiling | undefined): void {
  if (!ceiling || !isBoundByCeiling(policy)) return;
  const upper = ceiling.status === 'infeasible' ? -Infinity : (ceiling.upper ?? Infinity);
  // A policy may use the audit's tolerance on slots, which is worth a hair of quality.
  const qoe = policy.qoe as number;
  if (qoe - 1e-6 * Math.max(1, Math.abs(qoe)) > upper) throw new BeatenCeiling(policy.name, qoe, ceiling);
}

/** The ceiling once it has been checked against the policy, whose own play may be the best schedule known for it. */
export function ceilingOver(policy: Outcome, ceiling: PolicyCeiling, gap?: number): PolicyCeiling {
  checkCeiling(policy, ceiling);
  if (!isBoundByCeiling(policy)) return ceiling;
  const { lower, upper, settled } = tightened({ ...ceiling, gap }, [policy], []);
  return { ...ceiling, lower, upper, status: settled ? 'optimal' : ceiling.status };
}

/** OPT-H at the scenario's missRate. One that is too large to solve is left unsettled, since nobody asked for it by name. */
export async function solveCeiling(scenario: Scenario, hyperperiod: number, context: RowContext): Promise<OptimumRow> {
  try {
    return (await solveOptimum(scenario, 'periodic-exact', context, { hyperperiod, relax: false })).row;
  } catch (error) {
    if (!isInputError(error)) throw error;
    const unknown = { qoe: null, lower: null, upper: null, budgets: null, exchanges: 0, seconds: 0 };
    return { name: 'periodic-exact', kind: 'optimum', guarantee: 'exact', status: 'limit', ...unknown, hyperperiod };
  }
}
