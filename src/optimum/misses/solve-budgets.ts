import type { LpSolver } from '../../lp/solver.js';
import { largestCell } from '../../model/network.js';
import { budgetOf, type Sharing } from '../../model/sharing.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { Bargaining } from './bargaining.js';
import { type BudgetChoice, chooseBudgets } from './budget-master.js';
import { CellStudy } from './cell-study.js';
import { nextBudgets } from './next-budgets.js';
import { PeriodPlayer } from './period-player.js';
import { Progress } from './progress.js';

/** Shares of the width allowed: for all cells together; and of a cell's part, for its bargaining and for its branching. */
const SHARES = { cells: 0.6, bargaining: 0.3, branching: 0.1 };

function budgetsUnder(bracket: Bracket, sharing: Sharing): number[] {
  const { cells, operators } = bracket.problem.network;
  return cells.map(({ region, operator }) => Math.max(0, budgetOf(operators, sharing, region, operator)));
}

function offerPlans(bracket: Bracket, studies: readonly CellStudy[], sharing: Sharing): void {
  const slots = new Float64Array(bracket.problem.packets.mbps.length);
  for (const [cell, budget] of budgetsUnder(bracket, sharing).entries()) {
    const plan = studies[cell].planFor(budget);
    if (!plan) return;
    studies[cell].writeFloors(plan, slots);
  }
  bracket.offerSchedule(settleSchedule(bracket.problem, { slots, sharing }));
}

function offerCeilings(
  bracket: Bracket,
  studies: readonly CellStudy[],
  choice?: Pick<BudgetChoice, 'budgetPrices' | 'tolls' | 'short'>,
): void {
  const { network, packets } = bracket.problem;
  const raise = (price: number): number => price * (choice?.short ? FEASIBILITY_SCALE : 1);
  const budgetPrices = choice?.budgetPrices.map(raise) ?? new Float64Array(studies.length);
  const tolls = choice?.tolls.map(raise) ?? new Float64Array(network.operators ** 2);
  const pieces = studies.map((study) => study.pieces(packets.periods * budgetPrices[study.cell]));
  bracket.offerEvidence({ kind: 'cells', budgetPrices, tolls, pieces });
}

/**
 * `exact` with one budget a cell. Each trial of a budget gives a plan and bounds. One small LP over the bounds gives the
 * upper bound and says where to try next; another over the plans gives a schedule. `start` is a first guess at S.
 */
export async function solveBudgets(bracket: Bracket, solver: LpSolver, start: Sharing): Promise<void> {
  const { problem } = bracket;
  const { network, packets, sharing } = problem;
  const player = new PeriodPlayer(problem, largestCell(network));
  const bargaining = new Bargaining(player);
  const studies = network.cells.map((_, cell) => new CellStudy(bracket, cell, player, bargaining));
  /** Each cell's share of the width allowed, in total quality. */
  const tolerance = (): number =>
    (SHARES.cells * Math.min(bracket.tolerance, 1e-3 * bracket.size) * packets.periods) / studies.length;
  player.allocator.leastGain = (SHARES.branching * tolerance()) / packets.periods;
  const progress = new Progress(bracket);
  let next = budgetsUnder(bracket, start).map((budget, cell) => [
    Math.min(studies[cell].most, Math.max(budget, studies[cell].leastBudget)),
  ]);
  while (bracket.open && next.some((budgets) => budgets.length > 0) && progress.goesOn()) {
    bracket.rounds++;
    for (const study of studies)
      for (const budget of next[study.cell]) if (bracket.open) study.try(budget, SHARES.bargaining * tolerance());
    if (!bracket.open) return;
    const corners = studies.map((study) => study.corners());
    const mayChoose = sharing === 'static' && corners.every((own) => own.length > 0);
    const choice = mayChoose ? await chooseBudgets(bracket, solver, corners) : undefined;
    if (mayChoose && !choice) return;
    offerCeilings(bracket, studies, choice);
    if (!bracket.open || corners.some((own) => own.length === 0)) return;
    const given = { mixes: corners, means: corners.flat(), budgetPrices: new Float64Array(studies.length) };
    next = nextBudgets(studies, choice ?? given, bracket, tolerance());
    if (typeof sharing !== 'string') offerPlans(bracket, studies, sharing);
    else if (studies.every(({ plans }) => plans.length > 0)) {
      const planned = await chooseBudgets(
        bracket,
        solver,
        studies.map((study) => study.planPoints()),
      );
      if (!planned || planned.short) continue;
      offerPlans(bracket, studies, planned.sharing.slice());
      const budgets = budgetsUnder(bracket, planned.sharing);
      // Between two plans the quality is only a guess, and the plan below may fall short of it.
      const reckoned = planned.means.reduce((sum, { quality }) => sum + quality, 0) / packets.periods;
      const last = next.every((budgets) => budgets.length === 0);
      if (reckoned - bracket.lower < (last ? 0.05 : 0.5) * (bracket.upper - bracket.lower)) continue;
      const untried = studies.filter((study) => !study.hasPlanNear(budgets[study.cell]));
      for (const study of untried)
        if (bracket.open) study.try(Math.min(study.most, budgets[study.cell]), SHARES.bargaining * tolerance());
      if (bracket.open && untried.length > 0) offerPlans(bracket, studies, planned.sharing);
    }
  }
}
