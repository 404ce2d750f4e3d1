import { type LpSolver, SOLVER_ABILITIES } from '../../lp/solver.js';
import { sharingSize } from '../../model/sharing.js';
import { choosesAlpha, countsMisses } from '../guarantees/rules.js';
import type { Problem } from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';
import { solverStop } from '../problem/stop.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { DirectFormulation } from './formulation.js';
import { COLUMNS_PER_PACKET, gridAround, packetCurves, refineNear } from './grid.js';
import { Penalty } from './penalty.js';

const MOST_ROUNDS = 60;

/** The size that the direct LP grows to. */
export function directColumns(problem: Problem): number {
  const { packets, network, givenSharing } = problem;
  const perPacket = COLUMNS_PER_PACKET + (choosesAlpha(problem) || countsMisses(problem) ? 1 : 0);
  const lending = givenSharing ? 0 : stageCount(problem) * sharingSize(network);
  return perPacket * packets.mbps.length + lending + network.curves.length;
}

/** The piecewise-linear LP over chords, refined near its own answer until the bracket closes. */
export async function solveDirect(bracket: Bracket, solver: LpSolver): Promise<void> {
  const { problem } = bracket;
  const curves = packetCurves(problem);
  const penalty = new Penalty(1e4);
  let grid = gridAround(problem, curves);
  for (let round = 0; round < MOST_ROUNDS && bracket.open; round++) {
    bracket.rounds++;
    const formulation = new DirectFormulation(problem, curves, grid, {
      shape: 'chords',
      scale: penalty.objectiveScale(1),
      penalty: penalty.perShortfall,
    });
    if (formulation.program.objective.length > SOLVER_ABILITIES[solver.name].maxColumns) {
      bracket.stop = { reason: 'solver', message: `the refined LP outgrew ${solver.name}` };
      return;
    }
    const result = await bracket.ask(solver, formulation.program);
    if (result.status !== 'optimal') {
      bracket.stop = solverStop(result, solver);
      return;
    }
    const schedule = formulation.schedule(result.values);
    const prices = formulation.prices(result.duals);
    const { qoe } = bracket.offerSchedule(settleSchedule(problem, { ...schedule, slots: schedule.slots.slice() }));
    const upper = bracket.offerPrices(prices);
    if (formulation.overrun(result.values) > Penalty.NEGLIGIBLE_OVERRUN) {
      bracket.offerAsRefutation(prices);
      // A bound below this schedule's QoE shows that the overrun is no artefact of coarse chords.
      if (upper < qoe || round >= 8) penalty.raise();
    }
    // A chord's error grows with the square of its width.
    const error =
      ((bracket.schedule ? bracket.upper - bracket.lower : 0.1 / 4 ** round) * problem.packets.periods) / curves.length;
    const resolution = Math.sqrt(error) / (1 + round / 4);
    grid = grid.map((points, packet) =>
      refineNear(curves[packet], points, schedule.slots[packet], formulation.demand(result.duals, packet), resolution),
    );
  }
  if (bracket.open) bracket.stop = { reason: 'stalled', rounds: MOST_ROUNDS };
}
