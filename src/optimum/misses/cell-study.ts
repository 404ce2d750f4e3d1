import { BudgetStudy, type Trial } from '../multipliers/budget-study.js';
import type { MethodOfMultipliers } from '../multipliers/method-of-multipliers.js';
import type { Bracket } from '../proof/bracket.js';
import type { Ceiling } from '../proof/ceiling.js';
import type { Piece } from '../proof/evidence.js';
import type { PeriodPlayer } from './period-player.js';
import { type Plan, type Point, planOf, stretched } from './plan.js';

/** The ranges between trials are cut into this many, so that each part can take the bound that suits it. */
const CUTS = 4;
/** A plan serves about as well as a new one for budgets within this share of its own. */
const STRETCHES = [0, 0.85, 0.95, 0.99, 1, 1.01, 1.05, 1.2, 2];
const NEAR = 0.01;
/** Budgets this close differ only by an LP's rounding. */
const ROUNDING = 1e-9;

/** A cell under the miss guarantee, whose budget may be any real number. */
export class CellStudy extends BudgetStudy<PeriodPlayer> {
  readonly plans: Plan[] = [];
  /** Below this, some client has more packets that need the whole budget than it may miss. */
  readonly leastBudget: number;

  constructor(bracket: Bracket, cell: number, player: PeriodPlayer, multipliers: MethodOfMultipliers) {
    super(bracket, cell, player, multipliers);
    const neediest = player.neediest(this.clients);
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

  private ranges(): [from: number, to: number][] {
    if (this.bracket.problem.givenSharing) return [[this.most, this.most]];
    const ends = [...new Set([0, ...this.trials.map(({ budget }) => budget), this.most])];
    const cuts = ends.flatMap((end, place) =>
      place === 0
        ? []
        : Array.from({ length: CUTS }, (_, cut) => end - ((CUTS - 1 - cut) * (end - ends[place - 1])) / CUTS),
    );
    return cuts.map((to, place) => [cuts[place - 1] ?? 0, to]);
  }

  private rulesOut(ceiling: Ceiling, [from, to]: [number, number]): boolean {
    return ceiling.at(from) < this.floor && ceiling.at(to) < this.floor;
  }

  /** The corners of a function that lies above the cell's best quality, without the budgets that are ruled out. */
  corners(): Point[] {
    const highest = new Map<number, number>();
    for (const range of this.ranges()) {
      const valid = this.ceilings.filter(({ stated }) => stated.reach >= range[1]);
      if (valid.some((ceiling) => this.rulesOut(ceiling, range))) continue;
      const height = (ceiling: Ceiling): number => Math.max(this.floor, ceiling.at(range[0])) + ceiling.at(range[1]);
      const lowest = valid.reduce((one, other) => (height(other) < height(one) ? other : one));
      for (const budget of range) highest.set(budget, Math.max(highest.get(budget) ?? this.floor, lowest.at(budget)));
    }
    return Array.from(highest, ([budget, quality]) => ({ budget, quality }));
  }

  /** As few pieces as prove the best bound on quality less `price` for each slot of budget. */
  pieces(price: number): Piece[] {
    const ranges = this.ranges();
    const net = (ceiling: Ceiling, range: [number, number]): number => {
      if (ceiling.stated.reach < range[1]) return Infinity;
      if (this.rulesOut(ceiling, range)) return -Infinity;
      return Math.max(...range.map((budget) => ceiling.at(budget) - price * budget));
    };
    const best = Math.max(...ranges.map((range) => Math.min(...this.ceilings.map((ceiling) => net(ceiling, range)))));
    const pieces: Piece[] = [];
    for (let first = 0; first < ranges.length; ) {
      const ends = this.ceilings.map((ceiling) => {
        let end = first;
        while (end < ranges.length && net(ceiling, [ranges[first][0], ranges[end][1]]) <= best) end++;
        return end;
      });
      const end = Math.max(first + 1, ...ends);
      pieces.push({ upTo: ranges[end - 1][1], ...this.ceilings[Math.max(0, ends.indexOf(end))].stated });
      first = end;
    }
    return pieces;
  }
}
