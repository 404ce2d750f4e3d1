import { InputError, messageOf } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { explainShortage } from '../io/process/address-space.js';
import type { LinearProgram } from './linear-program.js';
import { type LpResult, type LpSolver, SOLVER_ABILITIES, SOLVER_NAMES, type SolverName } from './solver.js';

/** With numbers near 1e9, all three solvers call wrong answers optimal. */
const LARGEST_SAFE_NUMBER = 2e8;

// Each is imported when first used: together they take longer to load than most solves.
const ADAPTERS: Readonly<Record<SolverName, () => Promise<LpSolver>>> = {
  highs: async () => (await import('./highs.js')).createHighs(),
  glpk: async () => (await import('./glpk.js')).createGlpk(),
  jslp: async () => (await import('./jslp.js')).createJslp(),
};

const opened = new Map<SolverName, Promise<LpSolver>>();

/** Refuses a programme that is too large for the solver, and names one that can take it; `otherwise` if none can. */
export function checkSize(name: SolverName, columns: number, otherwise = 'Make the problem smaller'): void {
  const { maxColumns } = SOLVER_ABILITIES[name];
  if (columns <= maxColumns) return;
  const able = SOLVER_NAMES.find((other) => columns <= SOLVER_ABILITIES[other].maxColumns);
  throw new InputError(
    `${name} takes at most ${grouped(maxColumns)} columns, and this LP needs about ${grouped(columns)}. ${able ? `Use --solver ${able}` : otherwise}.`,
  );
}

function allSafe(numbers: Float64Array, infinity: number): boolean {
  for (let index = 0; index < numbers.length; index++) {
    if (!(Math.abs(numbers[index]) <= LARGEST_SAFE_NUMBER) && numbers[index] !== infinity) return false;
  }
  return true;
}

/** Settles, without the solver, the programmes that would abort it or that it would get wrong. */
function screen(program: LinearProgram): LpResult | undefined {
  const { objective, values, columnLower, columnUpper, rowLower, rowUpper, offset } = program;
  const safe =
    [objective, values].every((numbers) => allSafe(numbers, 0)) &&
    [columnLower, rowLower].every((numbers) => allSafe(numbers, -Infinity)) &&
    [columnUpper, rowUpper].every((numbers) => allSafe(numbers, Infinity));
  if (!safe) return { status: 'failed', reason: 'the LP holds NaN or a number too large to solve with' };
  const crossed = (lower: Float64Array, upper: Float64Array): boolean =>
    lower.some((bound, index) => bound > upper[index]);
  if (crossed(columnLower, columnUpper) || crossed(rowLower, rowUpper)) return { status: 'infeasible' };
  if (objective.length > 0) return undefined;
  if (rowLower.some((lower, row) => lower > 0 || rowUpper[row] < 0)) return { status: 'infeasible' };
  return { status: 'optimal', values: new Float64Array(), duals: new Float64Array(rowLower.length), bound: offset };
}

async function open(name: SolverName): Promise<LpSolver> {
  const adapter = await ADAPTERS[name]().catch((error) => {
    throw explainShortage(error);
  });
  return {
    name,
    async solve(program, options) {
      checkSize(name, program.objective.length);
      if (program.integers.length > 0 && SOLVER_ABILITIES[name].maxIntegers === 0) {
        throw new InputError(`${name} is not trusted with integer columns. Use --solver highs or glpk.`);
      }
      try {
        return screen(program) ?? (await adapter.solve(program, options));
      } catch (error) {
        const shortage = explainShortage(error);
        if (shortage !== error) throw shortage;
        return { status: 'failed', reason: `${name} stopped: ${messageOf(error).slice(0, 200)}` };
      }
    },
  };
}

/** One of the three solvers, behind the checks that they all need. */
export function openSolver(name: SolverName): Promise<LpSolver> {
  const solver = opened.get(name) ?? open(name);
  opened.set(name, solver);
  return solver;
}
