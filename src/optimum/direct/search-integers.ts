import type { LinearProgram } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import { solverStop } from '../problem/stop.js';
import { EXTRA_WORK } from '../problem/work.js';
import type { Bracket } from '../proof/bracket.js';

export interface IntegerSearch {
  readonly values: Float64Array | undefined;
  /** The QoE that the solver claims no point exceeds, with a margin for its tolerances. */
  readonly upper: number;
  readonly finished: boolean;
  readonly work: number;
}

/** Each wider gap that the bounds have reached divides the allowance by this, since further digits are worth less. */
const THRIFT = 3;
/** The share of the time left that a search may take, so that what it finds can still be audited. */
const TIME_SHARE = 0.9;

/** The work that a mixed-integer search is worth. Until some gap is reached, it may use all of a time limit. */
export function mixedAllowance({ goal, gapsReached, seeksOptimum }: Bracket): number {
  const { deadline, extraWork = EXTRA_WORK.solve } = goal;
  if (Number.isFinite(deadline) && seeksOptimum && gapsReached.length === 0) return Infinity;
  return extraWork / THRIFT ** gapsReached.length;
}

/**
 * A solver's branch and bound on a programme whose objective is total quality. If it fails, or claims infeasibility,
 * the bracket is told and nothing is returned.
 */
export async function searchIntegers(
  bracket: Bracket,
  solver: LpSolver,
  program: LinearProgram,
  mostWork: number,
): Promise<IntegerSearch | undefined> {
  const { periods } = bracket.problem.packets;
  const integerGap = Math.min(1e6, 0.4 * bracket.tolerance * periods);
  const result = await bracket.ask(solver, program, {
    seconds: TIME_SHARE * bracket.secondsLeft,
    mostWork,
    integerGap,
  });
  if (result.status === 'optimal' || result.status === 'limit') {
    const bound = result.bound / periods;
    const upper = bound + 1e-7 * Math.max(1, Math.abs(bound));
    return { values: result.values, upper, finished: result.status === 'optimal', work: result.work ?? 0 };
  }
  if (result.status === 'infeasible' && !bracket.schedule) bracket.offerClaim(-Infinity);
  else bracket.stop = solverStop(result, solver);
  return undefined;
}
