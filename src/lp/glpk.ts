import loadGlpk, { type GLPK, type LP } from 'glpk.js/node';
import { type LinearProgram, objectiveAt, termsByRow } from './linear-program.js';
import type { LpOptions, LpResult, LpSolver } from './solver.js';

function boundsOf(glpk: GLPK, lower: number, upper: number): { type: number; lb: number; ub: number } {
  const [hasLower, hasUpper] = [lower > -Infinity, upper < Infinity];
  // GLP_DB fails on equal bounds.
  const type = hasLower
    ? hasUpper
      ? lower === upper
        ? glpk.GLP_FX
        : glpk.GLP_DB
      : glpk.GLP_LO
    : hasUpper
      ? glpk.GLP_UP
      : glpk.GLP_FR;
  return { type, lb: hasLower ? lower : 0, ub: hasUpper ? upper : 0 };
}

function modelOf(glpk: GLPK, program: LinearProgram): LP {
  const names = Array.from(program.objective, (_, column) => `x${column}`);
  return {
    name: 'lp',
    objective: {
      direction: glpk.GLP_MAX,
      name: 'objective',
      vars: names.map((name, column) => ({ name, coef: program.objective[column] })),
    },
    subjectTo: termsByRow(program).map((terms, row) => ({
      name: `r${row}`,
      vars: terms.map(([column, coef]) => ({ name: names[column], coef })),
      bnds: boundsOf(glpk, program.rowLower[row], program.rowUpper[row]),
    })),
    bounds: names.map((name, column) => ({
      name,
      ...boundsOf(glpk, program.columnLower[column], program.columnUpper[column]),
    })),
    generals: program.integers.map((column) => names[column]),
  };
}

/** Without a limit GLPK can circle for ever on a badly scaled LP. */
const LONGEST_SECONDS = 600;

function run(glpk: GLPK, program: LinearProgram, { seconds = Infinity }: LpOptions): LpResult {
  const mixed = program.integers.length > 0;
  const tmlim = Math.max(1e-3, Math.min(seconds, mixed ? 1e6 : LONGEST_SECONDS));
  // Presolve gives one status for infeasible, unbounded and timed out; but the integer search cannot start without it.
  const { result, time } = glpk.solve(modelOf(glpk, program), { msglev: glpk.GLP_MSG_OFF, presol: mixed, tmlim });
  const values = program.objective.map((_, column) => result.vars[`x${column}`]);
  if (result.status === glpk.GLP_OPT) {
    const duals = mixed ? new Float64Array() : program.rowLower.map((_, row) => result.dual?.[`r${row}`] ?? 0);
    return { status: 'optimal', values, duals, bound: objectiveAt(program, values) };
  }
  if (result.status === glpk.GLP_NOFEAS) return { status: 'infeasible' };
  if (result.status === glpk.GLP_UNBND) return { status: 'unbounded' };
  if (time >= tmlim - 0.01)
    return { status: 'limit', values: result.status === glpk.GLP_FEAS ? values : undefined, bound: Infinity };
  if (mixed && run(glpk, { ...program, integers: [] }, { seconds }).status === 'infeasible')
    return { status: 'infeasible' };
  return { status: 'failed', reason: `glpk ended with status ${result.status}` };
}

export async function createGlpk(): Promise<LpSolver> {
  let glpk = await loadGlpk();
  return {
    name: 'glpk',
    async solve(program, options = {}) {
      try {
        return run(glpk, program, options);
      } catch (error) {
        // An abort leaves the WebAssembly instance broken.
        glpk = await loadGlpk();
        throw error;
      }
    },
  };
}
