import type { GuaranteeKind } from '../../model/guarantee.js';
import type { OperatorResult } from '../../model/operators.js';
import type { Infeasibility } from '../../optimum/infeasibility.js';
import type { Status } from '../../optimum/proof/bracket.js';
import type { Scores } from '../../simulation/scorer.js';
import type { JudgedGuarantee } from './optima.js';

/** An optimum with no schedule has no scores. */
type MaybeScores = { readonly [Key in keyof Scores]?: Scores[Key] | null };

/** A row against the optima. A percentage is over the optimum's absolute value, and is left out when that is near 0. */
export interface Relations {
  /** This row less the no-sharing optimum. */
  readonly gain?: number;
  readonly gainPercent?: number;
  /** The optimum less this row: negative when this row scores more. */
  readonly gapToStatic?: number;
  readonly gapToStaticPercent?: number;
  readonly gapToDynamic?: number;
  readonly gapToDynamicPercent?: number;
  readonly gapToStaticExact?: number;
  readonly gapToStaticExactPercent?: number;
  readonly gapToDynamicExact?: number;
  readonly gapToDynamicExactPercent?: number;
  /** Only in a sweep that lists these optima. */
  readonly gapToPeriodic?: number;
  readonly gapToPeriodicPercent?: number;
  readonly gapToPeriodicExact?: number;
  readonly gapToPeriodicExactPercent?: number;
}

/** An optimum under the scenario's own miss guarantee. A bound is null if it is not known, or if that is infeasible. */
export interface StatedOptimum {
  readonly status: Status;
  readonly lower: number | null;
  readonly upper: number | null;
}

/** OPT-H: no policy that renegotiates every H periods, and keeps the rules and the miss guarantee, can score more. */
export interface PolicyCeiling extends StatedOptimum {
  readonly hyperperiod: number;
}

interface CommonRow extends MaybeScores, Relations {
  readonly name: string;
  readonly qoe: number | null;
  /** Renegotiations of S in the scored periods. */
  readonly exchanges: number;
  /** Means by cell. */
  readonly budgets: readonly number[] | null;
  readonly seconds: number;
  /** Absent with no schedule, and in results stored by 0.1.0. */
  readonly operators?: readonly OperatorResult[];
}

export interface OptimumRow extends CommonRow {
  readonly kind: 'optimum';
  readonly guarantee: GuaranteeKind;
  readonly status: Status;
  readonly lower: number | null;
  readonly upper: number | null;
  /** The relative gap between the bounds that it aimed at. Results stored by 0.1.0 have it in their header only. */
  readonly gap?: number;
  /** Set where the guarantee proved infeasible. For `hinge` the row is then that of `off`; for `exact`, see below. */
  readonly infeasibleGuarantee?: JudgedGuarantee;
  /** The missRate that an `exact` row was solved at, the lowest shown feasible, where the scenario's had no schedule. */
  readonly relaxedMissRate?: number;
  /** Whether its schedule keeps the scenario's (9), and its miss rate (1). */
  readonly keptHinge?: boolean;
  readonly keptMissRate?: boolean;
  /** The row that a bound was taken from, where that was better than its own. */
  readonly lowerFrom?: string;
  readonly upperFrom?: string;
  readonly infeasibility?: Infeasibility;
  /** With `limit`: why, and what to try next. */
  readonly obstacle?: string;
  readonly advice?: string;
  /** H, under periodic sharing. */
  readonly hyperperiod?: number;
}

export interface PolicyRow extends CommonRow {
  readonly kind: 'policy';
  /** Whether every client kept (9), and the miss rate (1). */
  readonly keptHinge: boolean;
  readonly keptMissRate: boolean;
  /** By how many slots a period its mean net lending exceeded ζ, for the worst pair; 0 if it kept (7). */
  readonly imbalance: number;
  /** Hard rules that a user's policy broke; its figures then mean little. */
  readonly brokenRules?: readonly string[];
  /** The guarantee of its matched optimum, and that optimum's bounds. */
  readonly matchedGuarantee?: JudgedGuarantee;
  readonly matchedLower?: number | null;
  readonly matchedUpper?: number | null;
  /** Set where the matched optimum's bounds did not reach the gap. */
  readonly matchedLimited?: true;
  /** Mean QoE over runs of periods from the start, warm-up included. */
  readonly convergence: { readonly periodsPerPoint: number; readonly qoe: readonly number[] };
  /** Its S changed only at multiples of this: its hyperperiod, or else 1. Absent in results stored before 0.3.0. */
  readonly hyperperiod?: number;
  /** In a sweep, only if `periodic-exact` is listed and has the policy's H. */
  readonly ceiling?: PolicyCeiling;
}

export type Row = OptimumRow | PolicyRow;
