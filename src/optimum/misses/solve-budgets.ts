import type { LpSolver } from '../../lp/solver.js';
import { largestCell } from '../../model/network.js';
import { budgetOf, type Sharing } from '../../model/sharing.js';
import { MethodOfMultipliers } from '../multipliers/method-of-multipliers.js';
import { StallDetector } from '../multipliers/stall-detector.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { type BudgetChoice, chooseBudgets, pricingOf } from './budget-master.js';
import { CellStudy } from './cell-study.js';
import { lowerBudgets, nextBudgets } from './next-budgets.js';
import { PeriodPlayer } from './period-player.js';

/** Shares of the width allowed: for all cells together; and of a cell's part, for its multipliers and for its branching. */
const SHARES = { cells: 0.6, multipliers: 0.3, branching: 0.1 };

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
  const { packets } = bracket.problem;
  const { budgetPrices, tolls } = pricingOf(bracket.problem, choice);
  const pieces = studies.map((study) => study.bound.pieces(packets.periods * budgetPrices[study.cell]));
  bracket.offerEvidence({ kind: 'cells', budgetPrices, tolls, pieces });
}

/**
 * `exact` with one budget a cell. Each trial of a budget gives a plan and bounds. One small LP over the bounds gives the
 * upper bound and says where to try next; another over the plans gives a schedule.
 */
class BudgetSearch {
  private readonly studies: CellStudy[];

  constructor(
    private readonly bracket: Bracket,
    private readonly solver: LpSolver,
  ) {
    const { network, packets } = bracket.problem;
    const player = new PeriodPlayer(bracket, largestCell(network));
    const multipliers = new MethodOfMultipliers(player);
    player.tolerate((SHARES.branching * this.tolerance) / packets.periods);
    this.studies = network.cells.map((_, cell) => new CellStudy(bracket, cell, player, multipliers));
  }

  /** Each cell's share of the width allowed, in total quality. */
  private get tolerance(): number {
    const { problem, workingWidth } = this.bracket;
    return (SHARES.cells * workingWidth * problem.packets.periods) / problem.network.cells.length;
  }

  /** `budgets` is by cell. */
  private try(budgets: readonly (readonly number[])[]): void {
    for (const study of this.studies)
      for (const budget of new Set(budgets[study.cell]))
        if (this.bracket.open) study.try(Math.min(study.most, budget), SHARES.multipliers * this.tolerance);
  }

  /** Offers the best bound so far, and returns the budgets that might lower it. */
  private async bound(): Promise<number[][]> {
    const { bracket, studies } = this;
    const corners = studies.map((study) => study.bound.corners());
    const ruledOut = corners.some((own) => own.length === 0);
    const given = { mixes: corners, means: corners.flat(), budgetPrices: new Float64Array(studies.length) };
    const chosen = !bracket.problem.givenSharing && !ruledOut;
    const choice = chosen ? await chooseBudgets(bracket, this.solver, corners) : undefined;
    offerCeilings(bracket, studies, choice);
    return ruledOut || (chosen && !choice) ? [] : nextBudgets(studies, choice ?? given, bracket, this.tolerance);
  }

  /** Offers the best schedule that the plans make. If they make none, returns the budgets that might help. */
  private async plan(isLast: boolean): Promise<number[][]> {
    const { bracket, studies } = this;
    const { givenSharing, packets } = bracket.problem;
    if (givenSharing) offerPlans(bracket, studies, givenSharing);
    if (givenSharing || studies.some(({ plans }) => plans.length === 0)) return [];
    const points = studies.map((study) => study.planPoints());
    const choice = await chooseBudgets(bracket, this.solver, points);
    if (!choice) return [];
    if (choice.short) return lowerBudgets(studies, choice);
    offerPlans(bracket, studies, choice.sharing.slice());
    // Between two plans the quality is only a guess, and the schedule may fall short of it.
    const guessed = choice.means.reduce((sum, { quality }) => sum + quality, 0) / packets.periods;
    if (guessed - bracket.lower < (isLast ? 0.05 : 0.5) * (bracket.upper - bracket.lower)) return [];
    const budgets = budgetsUnder(bracket, choice.sharing);
    this.try(budgets.map((budget, cell) => (studies[cell].hasPlanNear(budget) ? [] : [budget])));
    if (bracket.open) offerPlans(bracket, studies, choice.sharing);
    return [];
  }

  async run(start: Sharing): Promise<void> {
    const { bracket, studies } = this;
    const stall = new StallDetector(bracket);
    let next = budgetsUnder(bracket, start).map((budget, cell) => [Math.max(budget, studies[cell].leastBudget)]);
    while (bracket.open && next.flat().length > 0 && stall.goesOn()) {
      bracket.rounds++;
      this.try(next);
      const forBound = bracket.open ? await this.bound() : [];
      const forPlans = bracket.open ? await this.plan(forBound.flat().length === 0) : [];
      next = studies.map((_, cell) => [...(forBound[cell] ?? []), ...(forPlans[cell] ?? [])]);
    }
  }
}

/** `start` is a first guess at S. */
export function solveBudgets(bracket: Bracket, solver: LpSolver, start: Sharing): Promise<void> {
  return new BudgetSearch(bracket, solver).run(start);
}
