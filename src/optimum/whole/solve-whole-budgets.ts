import type { LpSolver } from '../../lp/solver.js';
import { budgetOf, type Sharing } from '../../model/sharing.js';
import { wholeBudget } from '../../model/whole-slots.js';
import { choosesAlpha, RULES } from '../guarantees/rules.js';
import { MethodOfMultipliers } from '../multipliers/method-of-multipliers.js';
import type { Player } from '../multipliers/player.js';
import { StallDetector } from '../multipliers/stall-detector.js';
import type { Schedule } from '../problem/problem.js';
import type { Bracket } from '../proof/bracket.js';
import { certify } from '../proof/certificate.js';
import { BudgetTree } from './budget-tree.js';
import { roundedUp } from './rounded-up.js';
import { chooseWholeBudgets, sharingFor } from './whole-master.js';
import { WholeStudy } from './whole-study.js';

/** Shares of the width allowed: for all cells together; and of a cell's part, for its multipliers. */
const SHARES = { cells: 0.6, multipliers: 0.3 };
/** The share of the width that the choice of budgets may give away. */
const MASTER_SHARE = 0.05;
const MOST_SPLITS = 30;

/**
 * Whole slots with one budget a cell. Each trial of a whole budget gives a plan and a ceiling. The budgets that promise
 * most are tried until they are all known, and then those that the upper bound rests on.
 */
class WholeBudgetSearch {
  private readonly studies: WholeStudy[];
  private readonly stall: StallDetector;

  /** With no solver, S is given. */
  constructor(
    private readonly bracket: Bracket,
    private readonly solver: LpSolver | undefined,
    player: Player,
  ) {
    const { network } = bracket.problem;
    const multipliers = new MethodOfMultipliers(player);
    this.studies = network.cells.map((_, cell) => new WholeStudy(bracket, cell, player, multipliers));
    this.stall = new StallDetector(bracket);
  }

  /** Each cell's share of the width, in total quality. */
  private get tolerance(): number {
    const { packets, network } = this.bracket.problem;
    return (SHARES.cells * this.bracket.workingWidth * packets.periods) / network.cells.length;
  }

  private offerPlans(budgets: readonly number[], sharing: Sharing | undefined): void {
    const { mbps, starts, periods } = this.bracket.problem.packets;
    const plans = this.studies.map((study) => study.planFor(budgets[study.cell]));
    const quality = plans.reduce((sum, plan) => sum + (plan?.quality ?? -Infinity), 0);
    if (!sharing || !(quality / periods > this.bracket.lower)) return;
    const slots = new Float64Array(mbps.length);
    for (const [cell, plan] of plans.entries()) slots.set(plan?.slots ?? [], starts[cell * periods]);
    this.bracket.offerSchedule({ slots, sharing });
  }

  /** Offers the best bound if it is worth checking, and returns the budgets that it rests on. */
  private async bound(mostSplits: number): Promise<number[]> {
    const { bracket, solver, studies } = this;
    const envelopes = studies.map(({ envelope }) => envelope);
    const tree = new BudgetTree(bracket, solver, envelopes);
    const enough = bracket.schedule ? bracket.lower + 0.99 * this.bracket.workingWidth : -Infinity;
    await tree.grow(mostSplits, enough, (MASTER_SHARE * this.bracket.workingWidth) / studies.length);
    const { upper, budgets } = tree.top;
    if (upper < bracket.upper) bracket.offerEvidence(tree.evidence());
    return budgets;
  }

  /** Under `hinge` and `cvar`, the bound so far is that of the real-valued optimum. */
  private learnFromPrices(budgets: readonly number[]): void {
    const { problem, evidence } = this.bracket;
    if (evidence?.kind !== 'prices' || RULES[problem.guarantee].limits !== 'shortfall') return;
    const { weights } = certify(problem, evidence);
    for (const study of this.studies) study.learn(evidence.slots, weights, budgets[study.cell]);
  }

  /** Under `cvar` the multipliers may find no plan near the least budget. Rounding up always gives one, a little above it. */
  private adoptRounded(real: Schedule): void {
    const { problem } = this.bracket;
    if (!choosesAlpha(problem) || !this.solver) return;
    const { budgets, slots } = roundedUp(problem, real);
    for (const study of this.studies) if (!study.hasPlan) study.adopt(budgets[study.cell], slots);
  }

  async run(start: Sharing, real: Schedule | undefined): Promise<void> {
    const { bracket, solver, studies } = this;
    const { cells, operators } = bracket.problem.network;
    let budgets: readonly number[] = cells.map(({ region, operator }, cell) => {
      const { least, range } = studies[cell].envelope;
      return Math.min(range[1], Math.max(least, wholeBudget(budgetOf(operators, start, region, operator))));
    });
    this.learnFromPrices(budgets);
    let sharing = solver ? await sharingFor(bracket, solver, budgets) : start;
    let next = budgets.map((budget) => [budget]);
    let isFirst = true;
    while (bracket.open && next.flat().length > 0 && this.stall.goesOn()) {
      bracket.rounds++;
      // While some cell is still looking for its first plan, the budgets of the others are not worth refining.
      const looking = studies.filter((study) => !study.hasPlan && next[study.cell].length > 0);
      for (const study of looking.length > 0 ? looking : studies)
        for (const budget of next[study.cell]) if (bracket.open) study.try(budget, SHARES.multipliers * this.tolerance);
      if (!bracket.open) return;
      if (real && isFirst) this.adoptRounded(real);
      isFirst = false;
      this.offerPlans(budgets, sharing);
      if (bracket.open) await this.bound(0);
      if (!bracket.open) return;
      if (solver) {
        const hopes = studies.map((study) => study.hopes());
        const choice = await chooseWholeBudgets(bracket, solver, hopes, MASTER_SHARE * this.bracket.workingWidth);
        if (!choice) return;
        ({ budgets, sharing } = choice);
        this.offerPlans(budgets, sharing);
      }
      next = budgets.map((budget, cell) => (studies[cell].hasTried(budget) ? [] : [budget]));
      if (next.flat().length > 0 || !bracket.open) continue;
      next = (await this.bound(MOST_SPLITS)).map((budget, cell) => studies[cell].toTighten(budget, this.tolerance));
    }
    if (bracket.open && solver) await this.bound(MOST_SPLITS);
  }
}

/** `start` is a first guess at S; or with no solver, S itself. `real` is the real-valued optimum, if one was found. */
export function solveWholeBudgets(
  bracket: Bracket,
  solver: LpSolver | undefined,
  player: Player,
  start: Sharing,
  real?: Schedule,
): Promise<void> {
  return new WholeBudgetSearch(bracket, solver, player).run(start, real);
}
