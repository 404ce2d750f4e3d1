import { BudgetStudy, type Trial } from '../multipliers/budget-study.js';
import type { MethodOfMultipliers } from '../multipliers/method-of-multipliers.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import type { Ceiling } from '../proof/ceiling.js';
import type { PeriodPlayer } from './period-player.js';
import { type BudgetRange, PiecewiseBound, rangesThrough } from './piecewise-bound.js';
import { type Plan, type Point, planOf, stretched } from './plan.js';

/** The ranges between trials are cut into this many. */
const CUTS = 4;
/** A plan serves about as well as a new one for budgets within this share of its own. */
const STRETCHES = [0, 0.85, 0.95, 0.99, 1, 1.01, 1.05, 1.2, 2];
const NEAR = 0.01;
/** A proof that rules out a budget is made to hold for this many times as much. */
const LOOK_AHEAD = 1.2;
/** Budgets this close differ only by an LP's rounding. */
const ROUNDING = 1e-9;

/** A cell under the miss guarantee, whose budget may be any real number. */
export class CellStudy extends BudgetStudy<PeriodPlayer> {
  readonly plans: Plan[] = [];
  /** Below this, some client has more packets that need the whole budget than it may miss. */
  readonly leastBudget: number;
  /** By client of the cell. */
  private readonly hardestLifts: number[];

  constructor(bracket: Bracket, cell: number, player: PeriodPlayer, multipliers: MethodOfMultipliers) {
    super(bracket, cell, player, multipliers);
    this.hardestLifts = player.hardestLifts(this.clients);
    const neediest = player.neediest(this.clients, this.hardestLifts);
    this.leastBudget = Math.min(this.most, neediest.budget);
    if (this.leastBudget === 0 || bracket.problem.givenSharing) return;
    const tooLow = this.ensureTrial(Math.max(0, this.leastBudget * (1 - 1e-5) - 1e-6));
    tooLow.sweeps = Infinity;
    this.ruleOutFor(neediest.client, tooLow.budget);
  }

  trialAt(budget: number): Trial | undefined {
    return this.trials.find((trial) => Math.abs(trial.budget - budget) < ROUNDING);
  }

  protected keepPlan(budget: number): void {
    this.plans.push(planOf(this.player, this.cell, budget));
  }

  /** In a crowded cell each client is lifted up to some need, so penalties in proportion to those needs are nearly the best proof. */
  private penaltiesByNeed(): Float64Array {
    const penalties = new Float64Array(this.player.spent.length);
    for (const [own, client] of this.clients.entries())
      penalties[client] = FEASIBILITY_SCALE * Math.min(this.most, this.hardestLifts[own]);
    return penalties;
  }

  protected override refutations(found: Float64Array): Float64Array[] {
    return [...super.refutations(found), this.penaltiesByNeed()];
  }

  /** Without branching their bound is a line in the budget, and Newton's method follows it up to the edge of what it rules out. */
  protected override rulesOutAtOnce(budget: number): boolean {
    const { ceilings, floor, most } = this;
    const penalties = this.penaltiesByNeed();
    for (let from = budget; ; ) {
      if (!this.addCeiling(from, penalties, Math.min(most, LOOK_AHEAD * from + ROUNDING))) {
        ceilings.pop();
        return from > budget;
      }
      const ceiling = ceilings[ceilings.length - 1];
      const rise = (floor - ceiling.at(from)) / ceiling.steepness;
      const next = Math.min(ceiling.stated.reach, from + 0.99 * rise);
      if (this.bracket.problem.givenSharing || !(next > (1 + NEAR / 10) * from)) return true;
      this.ensureTrial(next).sweeps = Infinity;
      from = next;
    }
  }

  /** The least bound on the quality at this very budget. */
  ceilingAt(budget: number): number {
    const reaching = this.ceilings.filter(({ stated }) => stated.reach >= budget - ROUNDING);
    return Math.min(...reaching.map((ceiling) => ceiling.at(budget)));
  }

  /** What this plan should give on another budget. A guess from far away can exceed what is proven possible there. */
  guess(plan: Plan, budget: number, ceiling = this.ceilingAt(budget)): number {
    return Math.min(stretched(plan, budget), ceiling);
  }

  /** What each plan should give at its own budget, and at others that cover its lifts. */
  planPoints(): Point[] {
    return this.plans.flatMap((plan) => {
      const budgets = STRETCHES.map((stretch) => Math.min(this.most, Math.max(plan.need, stretch * plan.budget)));
      return [...new Set(budgets)].map((budget) => ({ budget, quality: stretched(plan, budget) }));
    });
  }

  hasPlanNear(budget: number): boolean {
    const plan = this.planFor(budget);
    return plan !== undefined && Math.abs(plan.budget - budget) <= NEAR * plan.budget + ROUNDING;
  }

  planFor(budget: number): Plan | undefined {
    const covered = this.plans.filter(({ need }) => need <= budget + ROUNDING);
    const ceiling = this.ceilingAt(budget);
    // A guess from far away counts for less than a plan made nearby.
    const rank = (plan: Plan): number =>
      this.guess(plan, budget, ceiling) - 0.2 * Math.abs(stretched(plan, budget) - plan.quality);
    return covered.sort((one, other) => rank(other) - rank(one))[0];
  }

  /** Writes the slots that a plan's lifts need. */
  writeFloors({ missed }: Plan, slots: Float64Array): void {
    const { starts, periods } = this.bracket.problem.packets;
    const first = starts[this.cell * periods];
    for (let own = 0; own < missed.length; own++)
      slots[first + own] = missed[own] ? 0 : this.player.liftSlots(first + own);
  }

  /** It lies above the cell's best quality. */
  get bound(): PiecewiseBound<Ceiling> {
    const { most, trials, bracket } = this;
    const ranges: BudgetRange[] = bracket.problem.givenSharing
      ? [[most, most]]
      : rangesThrough([...trials.map(({ budget }) => budget), most], CUTS);
    return new PiecewiseBound(this.ceilings, ranges, this.floor);
  }
}
