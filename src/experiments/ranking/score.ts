import type { Scenario } from '../../scenario/scenario.js';
import { scoredPeriods } from '../../scenario/scenario.js';
import type { OptimumRow, PolicyRow } from '../rows/rows.js';
import { isLapse, type Lapse, type Run } from '../study/study.js';

/** The optima between which a policy's gain is measured. */
export const SUITE_OPTIMA = ['no-sharing', 'dynamic-exact'] as const;

/** A policy that renegotiates more often than once in this many periods is ranked apart. */
export const PERIODS_PER_EXCHANGE = 20;

/** A policy that balances only in the long run ends a little off; beyond this share of T, it has taken slots. */
export const MOST_IMBALANCE = 0.005;

/** Why a run earned nothing, whatever its QoE. */
export type Forfeit = 'guarantee' | 'imbalance' | 'invalid' | Lapse['status'];

/** One policy in one scenario with one seed. */
export interface Play {
  /** From 0 to 100. */
  readonly points: number;
  readonly forfeit?: Forfeit;
  /** Absent where the run gave no figures that can be compared. */
  readonly figures?: { readonly share: number; readonly row: PolicyRow };
  readonly exchangesOften: boolean;
  readonly error?: string;
}

/** The best without sharing, and the bounds of the best that foresight could do under the guarantee. */
export interface Reference {
  readonly alone: number;
  readonly lower: number;
  readonly upper: number;
}

/** Nothing unless both optima have bounds for the scenario as it is stated. */
export function referenceOf({ rows }: Run): Reference | undefined {
  const [alone, best] = SUITE_OPTIMA.map((name) =>
    rows.find((row): row is OptimumRow => !isLapse(row) && row.kind === 'optimum' && row.name === name),
  );
  if (!alone || !best || best.relaxedMissRate !== undefined) return undefined;
  if (alone.upper === null || best.lower === null || best.upper === null) return undefined;
  return { alone: alone.upper, lower: best.lower, upper: best.upper };
}

function forfeitOf(row: PolicyRow, { slotsPerPeriod }: Scenario): Forfeit | undefined {
  if (row.imbalance > MOST_IMBALANCE * slotsPerPeriod) return 'imbalance';
  return row.keptMissRate ? undefined : 'guarantee';
}

/**
 * share = (QoE − alone) / (upper − alone). Both optima are taken at their upper bounds, so a share is never overstated.
 * QoE counts only where every client was satisfied, so breaking the guarantee can never raise a score.
 */
export function scorePlay(row: PolicyRow | Lapse, scenario: Scenario, { alone, upper }: Reference): Play {
  if (isLapse(row)) return { points: 0, forfeit: row.status, exchangesOften: false, error: row.error };
  const exchangesOften = row.exchanges > Math.ceil(scoredPeriods(scenario) / PERIODS_PER_EXCHANGE);
  if (row.brokenRules)
    return {
      points: 0,
      forfeit: 'invalid',
      exchangesOften,
      error: `it broke hard rules (${row.brokenRules.join(', ')})`,
    };
  const share = ((row.qoe as number) - alone) / (upper - alone);
  const forfeit = forfeitOf(row, scenario);
  const points = forfeit ? 0 : 100 * Math.min(1, Math.max(0, share));
  return { points, forfeit, figures: { share, row }, exchangesOften };
}
