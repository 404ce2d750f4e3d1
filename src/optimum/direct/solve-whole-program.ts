import type { LinearProgram } from '../../lp/linear-program.js';
import { type LpSolver, SOLVER_ABILITIES, type SolverName } from '../../lp/solver.js';
import { mostBudget, type Problem } from '../problem/problem.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { DirectFormulation } from './formulation.js';
import { packetCurves } from './grid.js';
import { mixedAllowance, searchIntegers } from './search-integers.js';

/** Each slot that a packet might get is a column. */
const MOST_COLUMNS = 30_000;

export function fitsWholeProgram(problem: Problem, solver: SolverName): boolean {
  const { network, packets } = problem;
  const most = network.cells.reduce((highest, _, cell) => Math.max(highest, mostBudget(problem, cell)), 0);
  const count = packets.mbps.length;
  return count <= SOLVER_ABILITIES[solver].maxIntegers / 2 && count * (most + 2) <= MOST_COLUMNS;
}

/** The LP that is left once the whole numbers are chosen. Its S covers them without a mixed-integer search's tolerance. */
function withIntegersFixed(program: LinearProgram, values: Float64Array): LinearProgram {
  const [columnLower, columnUpper] = [program.columnLower.slice(), program.columnUpper.slice()];
  for (const column of program.integers) columnLower[column] = columnUpper[column] = Math.round(values[column]);
  return { ...program, columnLower, columnUpper, integers: [] };
}

/** Whole slots as one mixed-integer programme. Its chords meet the curves at every whole slot, so it is the problem itself. */
export async function solveWholeProgram(bracket: Bracket, solver: LpSolver): Promise<void> {
  const { problem } = bracket;
  const curves = packetCurves(problem);
  const grid = curves.map((curve) =>
    curve.wholeBreakpoints(Array.from({ length: curve.most + 1 }, (_, slots) => slots)),
  );
  const formulation = new DirectFormulation(problem, curves, grid, { shape: 'chords', scale: 1 });
  bracket.rounds++;
  const result = await searchIntegers(bracket, solver, formulation.program, mixedAllowance(bracket));
  if (!result) return;
  const { values } = result;
  if (values) {
    const fixed = await bracket.ask(solver, withIntegersFixed(formulation.program, values));
    const { slots, sharing } = formulation.schedule(fixed.status === 'optimal' ? fixed.values : values);
    bracket.offerSchedule(settleSchedule(problem, { slots: slots.map(Math.round), sharing }));
  }
  bracket.offerClaim(result.upper);
  if (!result.finished) bracket.stop = { reason: 'mixed-integer' };
}
