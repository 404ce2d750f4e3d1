import { totalmem } from 'node:os';
import { InputError } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { checkSize } from '../lp/open-solver.js';
import { SOLVER_ABILITIES, type SolverName } from '../lp/solver.js';
import { MOST_ARENA_BYTES } from './decomposed/arena.js';
import { decomposedCost } from './decomposed/cost.js';
import { directColumns } from './direct/solve-direct.js';
import { fitsWholeProgram } from './direct/solve-whole-program.js';
import { countsMisses, limitsNothing } from './guarantees/rules.js';
import type { Problem } from './problem/problem.js';
import { hasBudgetEachStage } from './problem/stages.js';

export const METHODS = ['direct', 'decomposed'] as const;
export type Method = (typeof METHODS)[number];

export interface Preference {
  readonly method?: Method;
  readonly solver?: SolverName;
}

export const DEFAULT_GAP = 1e-4;
/** With no gap given, a problem under `exact` or with whole slots takes these if its bounds close no further. */
const WIDER_GAPS = [1e-3, 2e-2] as const;
/** A search in stages has a step between them, past which it spends little more. */
const STAGED_GAPS = [1e-3, 3e-3, 2e-2] as const;

/** Up to this size the direct LP is quick. */
const SMALL_COLUMNS = 4_000;
/** The multiplications in one step of the decomposed method: about a minute's worth. */
const MOST_WORK = 5e10;

/** The gap to aim at, and any wider ones to settle for. A large mixed-integer problem does not aim at the narrowest. */
export function gapsFor(problem: Problem, { gap, standsIn }: { gap?: number; standsIn?: boolean }): readonly number[] {
  if (gap !== undefined) return [gap];
  const wider = hasBudgetEachStage(problem) ? STAGED_GAPS : WIDER_GAPS;
  if (standsIn) return wider;
  const { wholeSlots } = problem.network;
  if (!wholeSlots && !countsMisses(problem)) return [DEFAULT_GAP];
  const isSmall = wholeSlots
    ? limitsNothing(problem) || fitsWholeProgram(problem, 'highs')
    : problem.packets.mbps.length <= SOLVER_ABILITIES.highs.maxIntegers;
  return isSmall ? [DEFAULT_GAP, ...wider] : wider;
}

function checkDecomposable(problem: Problem): void {
  const { work, bytes, largestRegion } = decomposedCost(problem);
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
  const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
  if (bytes > 0.9 * memory)
    throw new InputError(
      `This optimum needs about ${gigabytes(bytes)} of memory, and the machine has ${gigabytes(memory)}. Lower --periods, or use fewer clients.`,
    );
  if (largestRegion > MOST_ARENA_BYTES)
    throw new InputError(
      `One region of this optimum needs ${gigabytes(largestRegion)} of working memory, and the limit is ${gigabytes(MOST_ARENA_BYTES)}. Lower --periods, or use fewer clients.`,
    );
  if (work > MOST_WORK)
    throw new InputError(
      `With ${problem.network.operators} operators, a step of this optimum takes about ${grouped(Math.round(work / 1e9))} billion multiplications, and the limit is ${MOST_WORK / 1e9} billion. Lower --periods, or use fewer operators or regions.`,
    );
}

/** The method and solver to start with. Refuses at once what they cannot take. */
export function choose(problem: Problem, preference: Preference): Required<Preference> {
  const { solver = 'highs' } = preference;
  const { nativeDuals, maxIntegers } = SOLVER_ABILITIES[solver];
  const { wholeSlots = false } = problem.network;
  const isMixed = countsMisses(problem) || wholeSlots;
  const columns = directColumns(problem);
  const method =
    preference.method ?? ((columns <= SMALL_COLUMNS && !isMixed) || !nativeDuals ? 'direct' : 'decomposed');
  if (isMixed && maxIntegers === 0) {
    throw new InputError(
      `${solver} is not trusted with mixed-integer programmes, and ${wholeSlots ? 'an optimum in whole slots' : 'the exact guarantee'} is one. Use --solver highs or glpk.`,
    );
  }
  if (method === 'direct' && !isMixed)
    checkSize(solver, columns, 'Use --method decomposed with --solver highs or glpk');
  else checkDecomposable(problem);
  if (method === 'decomposed' && !nativeDuals) {
    throw new InputError(
      `${solver} gives no duals, so it serves the direct method only. Use --solver highs or glpk, or --method direct.`,
    );
  }
  return { method, solver };
}
