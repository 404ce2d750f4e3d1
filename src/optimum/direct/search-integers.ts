import type { LinearProgram } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import type { Bracket } from '../proof/bracket.js';
import { solverStop } from '../stop.js';

export interface IntegerSearch {
  readonly values: Float64Array | undefined;
  /** The QoE that the solver claims no point exceeds, with a margin for its tolerances. */
  readonly upper: number;
  readonly finished: boolean;
}

/**
 * A solver's branch and bound on a programme whose objective is total quality. Give it fewer `seconds` than are left, so
 * that what it finds can still be audited. If it fails, or claims infeasibility, the bracket is told and nothing is returned.
 */
export async function searchIntegers(
  bracket: Bracket,
  solver: LpSolver,
  program: LinearProgram,
  seconds: number,
): Promise<IntegerSearch | undefined> {
  const { periods } = bracket.problem.packets;
  const integerGap = Math.min(1e6, 0.4 * bracket.tolerance * periods);
  const result = await bracket.timeSolver(() => solver.solve(program, { seconds, integerGap }));
  if (result.status === 'optimal' || result.status === 'limit') {
    const bound = result.bound / periods;
    const upper = bound + 1e-7 * Math.max(1, Math.abs(bound));
    return { values: result.values, upper, finished: result.status === 'optimal' };
  }
  if (result.status === 'infeasible' && !bracket.schedule) bracket.offerClaim(-Infinity);
  else bracket.stop = solverStop(result, solver);
  return undefined;
}
