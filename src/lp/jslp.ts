import jslpModule from 'javascript-lp-solver';
import { type LinearProgram, objectiveAt, ProgramBuilder, termsByRow } from './linear-program.js';
import type { LpOptions, LpResult, LpSolver } from './solver.js';

type Answer = { feasible: boolean; bounded?: boolean } & Record<string, number | undefined>;
const jslp = jslpModule as unknown as { Solve(model: object): Answer };

/** Names are made here, never taken from users: `result` or `constructor` would corrupt the answer. */
function modelOf(program: LinearProgram): object {
  const { objective, columnLower, columnUpper, rowLower, rowUpper, starts, rows, values } = program;
  const range = (min: number, max: number): object => ({
    ...(min > -Infinity && { min }),
    ...(max < Infinity && { max }),
  });
  const constraints: Record<string, object> = {};
  const variables: Record<string, Record<string, number>> = {};
  const unrestricted: Record<string, 1> = {};
  for (let row = 0; row < rowLower.length; row++) constraints[`r${row}`] = range(rowLower[row], rowUpper[row]);
  for (let column = 0; column < objective.length; column++) {
    const terms: Record<string, number> = { objective: objective[column] };
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) terms[`r${rows[entry]}`] = values[entry];
    if (columnLower[column] < 0) unrestricted[`x${column}`] = 1;
    if (columnLower[column] !== 0 || columnUpper[column] < Infinity) {
      constraints[`b${column}`] = range(
        columnLower[column] === 0 ? -Infinity : columnLower[column],
        columnUpper[column],
      );
      terms[`b${column}`] = 1;
    }
    variables[`x${column}`] = terms;
  }
  // Its presolve returns wrong optima.
  return { optimize: 'objective', opType: 'max', constraints, variables, unrestricted, options: { presolve: false } };
}

function solvePrimal(program: LinearProgram): Float64Array | 'infeasible' | 'unbounded' {
  const answer = jslp.Solve(modelOf(program));
  if (!answer.feasible) return 'infeasible';
  if (answer.bounded === false) return 'unbounded';
  return program.objective.map((_, column) => answer[`x${column}`] ?? 0);
}

/** It rounds values to 8 decimals. */
const AT_BOUND = 1e-7;

/**
 * It reports no duals, so a second LP finds them by complementary slackness: a column that could rise has no positive
 * reduced cost, one that could fall has no negative one, and a slack row has no dual.
 */
function solveForDuals(program: LinearProgram, values: Float64Array): Float64Array | undefined {
  const { objective, columnLower, columnUpper, rowLower, rowUpper } = program;
  const dual = new ProgramBuilder();
  for (const [column, cost] of objective.entries()) {
    const [canRise, canFall] = [
      columnUpper[column] - values[column] > AT_BOUND,
      values[column] - columnLower[column] > AT_BOUND,
    ];
    dual.addRow(canRise ? cost - 1e-9 : -Infinity, canFall ? cost + 1e-9 : Infinity);
  }
  const byRow = termsByRow(program).map((terms, row) => {
    const activity = terms.reduce((sum, [column, value]) => sum + value * values[column], 0);
    const rounding = AT_BOUND * terms.reduce((sum, [, value]) => sum + Math.abs(value), 1);
    return (
      [
        [rowUpper[row], 1],
        [rowLower[row], -1],
      ] as const
    ).map(([bound, sign]) => {
      if (!(Math.abs(bound - activity) <= rounding)) return -1;
      const added = dual.addColumn(0);
      for (const [column, value] of terms) dual.addEntry(column, sign * value);
      return added;
    });
  });
  const found = solvePrimal(dual.build());
  return typeof found === 'string'
    ? undefined
    : Float64Array.from(byRow, ([upper, lower]) => (found[upper] ?? 0) - (found[lower] ?? 0));
}

function run(program: LinearProgram, options: LpOptions): LpResult {
  const values = solvePrimal(program);
  if (typeof values === 'string') return { status: values };
  const duals = options.duals === false ? new Float64Array() : solveForDuals(program, values);
  if (!duals) return { status: 'failed', reason: 'jslp gave an answer that no duals support' };
  return { status: 'optimal', values, duals, bound: objectiveAt(program, values) };
}

export function createJslp(): LpSolver {
  return { name: 'jslp', solve: async (program, options = {}) => run(program, options) };
}
