import { type LpSolver, SOLVER_ABILITIES } from '../../lp/solver.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { DirectFormulation } from './formulation.js';
import { gridAround, type PacketCurve, packetCurves } from './grid.js';
import { mixedAllowance, searchIntegers } from './search-integers.js';

const MOST_ROUNDS = 40;
const FIRST_TANGENTS = [0.6, 0.8, 0.93, 1, 1.07, 1.25, 1.6];

/** Adds a tangent at the answer and one on either side. None is removed, so the upper bound only falls. */
function addTangents(curve: PacketCurve, points: readonly number[], slots: number): number[] {
  const above = points.find((point) => point > slots + 1e-9);
  const below = points.findLast((point) => point < slots - 1e-9);
  if (above === undefined || below === undefined || points.some((point) => Math.abs(point - slots) <= 1e-9))
    return [...points];
  return curve.breakpoints([...points, slots, (below + slots) / 2, (slots + above) / 2]);
}

/**
 * `exact` by outer approximation. With tangents for Q, the programme's optimum is an upper bound; and its rows are the
 * true constraints, so its answer is feasible and that schedule's true QoE is a lower bound.
 */
export async function solveMixedInteger(
  bracket: Bracket,
  solver: LpSolver,
  guess: Float64Array | undefined,
): Promise<void> {
  const { problem } = bracket;
  const curves = packetCurves(problem);
  let grid = gridAround(problem, curves, guess, FIRST_TANGENTS);
  // The work since the bounds last came twice as close. A search that pays so well has its allowance renewed.
  let [spent, width] = [0, bracket.upper - bracket.lower];
  for (let round = 0; round < MOST_ROUNDS && bracket.open; round++) {
    bracket.rounds++;
    const formulation = new DirectFormulation(problem, curves, grid, { shape: 'tangents', scale: 1 });
    if (formulation.program.objective.length > SOLVER_ABILITIES[solver.name].maxColumns) break;
    const result = await searchIntegers(bracket, solver, formulation.program, mixedAllowance(bracket) - spent);
    if (!result) return;
    const { values } = result;
    if (values) {
      const schedule = formulation.schedule(values);
      // The solver's tolerance can leave a packet a hair below the knee that it was promised.
      const slots = schedule.slots.map((_, packet) => formulation.promised(values, packet));
      bracket.offerSchedule(settleSchedule(problem, { ...schedule, slots }));
      grid = grid.map((points, packet) => addTangents(curves[packet], points, schedule.slots[packet]));
    }
    bracket.offerClaim(result.upper);
    if (!result.finished) break;
    spent += result.work;
    if (bracket.upper - bracket.lower < width / 2) [spent, width] = [0, bracket.upper - bracket.lower];
    // The next round is larger, and one that is cut short seldom gives anything.
    else if (spent + result.work > mixedAllowance(bracket)) break;
  }
  if (bracket.status === 'limit') bracket.stop = { reason: 'mixed-integer' };
}
