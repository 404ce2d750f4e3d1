import { InputError } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { checkSize, openSolver } from '../lp/open-solver.js';
import { SOLVER_ABILITIES, type SolverName } from '../lp/solver.js';
import type { GuaranteeKind } from '../model/guarantee.js';
import { solveDecomposed } from './decomposed/solve-decomposed.js';
import { directColumns, solveDirect } from './direct/solve-direct.js';
import { solveMixedInteger } from './direct/solve-mixed-integer.js';
import { type Problem, underGuarantee } from './problem.js';
import { Bracket, hopelessClients } from './proof/bracket.js';

export const METHODS = ['direct', 'decomposed'] as const;
export type Method = (typeof METHODS)[number];

export interface Preference {
  readonly method?: Method;
  readonly solver?: SolverName;
}

/** Up to this size the direct LP is quick, and it is the steadier method on barely feasible problems. */
const SMALL_COLUMNS = 4_000;
/** Up to this size the direct LP is tried when the decomposition stalls. */
const FALLBACK_COLUMNS = { highs: 100_000, glpk: 10_000, jslp: 0 };
/** glpk.js starts each master from nothing. */
const MOST_GLPK_MASTER_ROWS = 2_000;

export const DEFAULT_GAP = 1e-4;
const LARGE_EXACT_GAP = 1e-3;

export function defaultGap({ guarantee, packets }: Problem): number {
  return guarantee === 'exact' && packets.mbps.length > SOLVER_ABILITIES.highs.maxIntegers
    ? LARGE_EXACT_GAP
    : DEFAULT_GAP;
}

/** The method and solver to start with. Refuses at once what they cannot take. */
export function choose(problem: Problem, preference: Preference): Required<Preference> {
  const { solver = 'highs' } = preference;
  const { nativeDuals, maxIntegers } = SOLVER_ABILITIES[solver];
  const columns = directColumns(problem);
  const method = preference.method ?? (columns <= SMALL_COLUMNS || !nativeDuals ? 'direct' : 'decomposed');
  if (problem.guarantee === 'exact' && maxIntegers === 0) {
    throw new InputError(
      `${solver} is not trusted with mixed-integer programmes, and the exact guarantee is one. Use --solver highs or glpk.`,
    );
  }
  if (method === 'direct' && problem.guarantee !== 'exact')
    checkSize(solver, columns, 'Use --method decomposed with --solver highs or glpk');
  if (method === 'decomposed' && !nativeDuals) {
    throw new InputError(
      `${solver} gives no duals, so it cannot be the decomposition's master. Use --solver highs or glpk, or --method direct.`,
    );
  }
  const rows = problem.guarantee === 'off' ? 0 : problem.network.curves.length;
  if (method === 'decomposed' && solver === 'glpk' && rows > MOST_GLPK_MASTER_ROWS) {
    throw new InputError(
      `glpk takes a master of at most ${grouped(MOST_GLPK_MASTER_ROWS)} clients, and this one has ${grouped(rows)}. Use --solver highs.`,
    );
  }
  return { method, solver };
}

/** `off` lies above `exact` and `cvar` below it, so each gives a bound before any search. */
async function solveExact(bracket: Bracket, { method, solver }: Required<Preference>): Promise<void> {
  const { problem, goal } = bracket;
  const mixedFits = problem.packets.mbps.length <= SOLVER_ABILITIES[solver].maxIntegers;
  const relax = async (guarantee: GuaranteeKind, gap: number): Promise<Bracket> => {
    let offered: unknown;
    const onImprovement = ({ schedule, upper }: Bracket): void => {
      if (guarantee === 'off') bracket.offerUpper(upper);
      if (schedule && schedule !== offered) bracket.offerSchedule(schedule);
      offered = schedule;
    };
    const inner = new Bracket(underGuarantee(problem, guarantee), { ...goal, gap, onImprovement });
    await close(inner, { solver, method: mixedFits && method === 'direct' ? method : undefined });
    if (inner.prices) bracket.offerPrices(inner.prices);
    bracket.rounds += inner.rounds;
    bracket.solverSeconds += inner.solverSeconds;
    return inner;
  };
  const off = await relax('off', Math.min(goal.gap, 1e-3));
  if (bracket.open) await relax('cvar', Math.max(goal.gap, 1e-3));
  if (!bracket.open) return;
  if (mixedFits) await solveMixedInteger(bracket, await openSolver(solver), (bracket.schedule ?? off.schedule)?.slots);
  else
    bracket.obstacle = `${grouped(problem.packets.mbps.length)} packets are too many for a mixed-integer search on ${solver}, which takes ${grouped(SOLVER_ABILITIES[solver].maxIntegers)}`;
}

/** Narrows the bracket as far as its goal asks, and returns the method that had the last word. */
export async function close(bracket: Bracket, preference: Preference): Promise<Method> {
  const { problem } = bracket;
  const { method, solver } = choose(problem, preference);
  const hopeless = hopelessClients(problem);
  if (hopeless.length > 0) {
    bracket.refutation = { hopeless };
    return method;
  }
  if (problem.guarantee === 'exact') {
    await solveExact(bracket, { method, solver });
    return method;
  }
  const methods = { direct: solveDirect, decomposed: solveDecomposed };
  await methods[method](bracket, await openSolver(solver));
  const other = method === 'direct' ? 'decomposed' : 'direct';
  if (!bracket.open || preference.method || directColumns(problem) > FALLBACK_COLUMNS[solver]) return method;
  bracket.obstacle = undefined;
  await methods[other](bracket, await openSolver(solver));
  return other;
}
