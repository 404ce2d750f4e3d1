import type { GuaranteeKind } from '../../model/guarantee.js';
import type { Infeasibility } from '../../optimum/infeasibility.js';
import type { Status } from '../../optimum/proof/bracket.js';
import type { Scores } from '../../simulation/scorer.js';

export const OPTIMUM_NAMES = ['no-sharing', 'static', 'dynamic'] as const;
export type OptimumName = (typeof OPTIMUM_NAMES)[number];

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
}

interface CommonRow extends MaybeScores, Relations {
  readonly name: string;
  readonly qoe: number | null;
  /** Renegotiations of S in the scored periods. */
  readonly exchanges: number;
  /** Means by cell. */
  readonly budgets: readonly number[] | null;
  readonly seconds: number;
}

export interface OptimumRow extends CommonRow {
  readonly kind: 'optimum';
  readonly guarantee: GuaranteeKind;
  readonly status: Status;
  readonly lower: number | null;
  readonly upper: number | null;
  /** Set where `hinge` proved infeasible; the row is then that of `off`. */
  readonly infeasibleGuarantee?: 'hinge';
  readonly infeasibility?: Infeasibility;
  readonly obstacle?: string;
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
  readonly matchedLower?: number | null;
  readonly matchedUpper?: number | null;
  /** Set where the matched optimum's bounds did not reach the gap. */
  readonly matchedLimited?: true;
  /** Mean QoE over runs of periods from the start, warm-up included. */
  readonly convergence: { readonly periodsPerPoint: number; readonly qoe: readonly number[] };
}

export type Row = OptimumRow | PolicyRow;

/** Below this size a QoE is no sensible base for a percentage. */
const NEAR_ZERO = 1;

/** Adds each row's gain and gaps, for the optima that are among `rows`. */
export function relateRows<Each extends Row>(rows: readonly Each[]): Each[] {
  const [none, fixed, dynamic] = OPTIMUM_NAMES.map(
    (name) => rows.find((row) => row.kind === 'optimum' && row.name === name)?.qoe ?? null,
  );
  return rows.map((row) => {
    const against = (key: string, optimum: number | null, sign: number): Record<string, number> => {
      if (optimum === null || row.qoe === null) return {};
      const difference = sign * (optimum - row.qoe) || 0;
      return {
        [key]: difference,
        ...(Math.abs(optimum) >= NEAR_ZERO && { [`${key}Percent`]: (100 * difference) / Math.abs(optimum) }),
      };
    };
    return {
      ...row,
      ...against('gain', none, -1),
      ...against('gapToStatic', fixed, 1),
      ...against('gapToDynamic', dynamic, 1),
    };
  });
}
