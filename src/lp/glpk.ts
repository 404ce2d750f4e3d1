import loadGlpk, { type GLPK, type LP, type Result } from 'glpk.js/node';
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

/** The work of one iteration, and what each entry of the matrix adds. */
const ITERATION_WORK = { each: 0.06, perEntry: 3e-6 };
/** Without a limit GLPK can circle for ever on a badly scaled LP. */
const MOST_LP_WORK = 600_000;
/** The time limit that GLPK is told of, on the clock that `solveWithin` shows it. */
const STATED_SECONDS = 1000;

/**
 * glpk.js offers only a time limit, but GLPK reads `Date.now` once in each iteration. So for the length of this
 * synchronous call it is shown a clock that counts those readings, stands still, and jumps once a limit is reached.
 */
function solveWithin(
  glpk: GLPK,
  program: LinearProgram,
  { seconds, mostWork }: { seconds: number; mostWork: number },
): { result: Result['result']; work: number; stopped: boolean } {
  const model = modelOf(glpk, program);
  const perIteration = ITERATION_WORK.each + ITERATION_WORK.perEntry * program.values.length;
  const { now } = Date;
  const deadline = now() + 1000 * seconds;
  let [work, jumps] = [0, 0];
  Date.now = () => {
    work += perIteration;
    // Each stage of a search times itself, so every later reading must jump too.
    if (jumps > 0 || work > mostWork || now() > deadline) jumps++;
    return jumps * 1000 * STATED_SECONDS;
  };
  try {
    // Presolve gives one status for infeasible, unbounded and timed out; but the integer search cannot start without it.
    const presol = program.integers.length > 0;
    const { result } = glpk.solve(model, { msglev: glpk.GLP_MSG_OFF, presol, tmlim: STATED_SECONDS });
    return { result, work, stopped: jumps > 0 };
  } finally {
    Date.now = now;
  }
}

function run(glpk: GLPK, program: LinearProgram, { seconds = Infinity, mostWork = Infinity }: LpOptions): LpResult {
  const mixed = program.integers.length > 0;
  const { result, work, stopped } = solveWithin(glpk, program, { seconds, mostWork: mixed ? mostWork : MOST_LP_WORK });
  const values = program.objective.map((_, column) => result.vars[`x${column}`]);
  if (result.status === glpk.GLP_OPT) {
    const duals = mixed ? new Float64Array() : program.rowLower.map((_, row) => result.dual?.[`r${row}`] ?? 0);
    return { status: 'optimal', values, duals, bound: objectiveAt(program, values), work };
  }
  if (result.status === glpk.GLP_NOFEAS) return { status: 'infeasible' };
  if (result.status === glpk.GLP_UNBND) return { status: 'unbounded' };
  if (stopped && !mixed && work > MOST_LP_WORK) return { status: 'failed', reason: 'glpk did not finish an LP', work };
  if (stopped)
    return { status: 'limit', values: result.status === glpk.GLP_FEAS ? values : undefined, bound: Infinity, work };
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
