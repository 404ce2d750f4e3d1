import { cellSubproblem } from '../multipliers/cell-subproblem.js';
import { type MethodOfMultipliers, refutingPenalties } from '../multipliers/method-of-multipliers.js';
import type { Pool } from '../multipliers/player.js';
import { mostBudget } from '../problem/problem.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import { Ceiling } from '../proof/ceiling.js';
import { qualityFloor } from '../proof/certificate.js';
import type { Piece } from '../proof/evidence.js';
import type { PeriodPlayer } from './period-player.js';
import { type Plan, type Point, planOf, stretched } from './plan.js';

/** The first try at a budget, and the most for all tries. */
export const SWEEPS = { first: 10, most: 80 };
/** The ranges between trials are cut into this many, so that each part can take the bound that suits it. */
const CUTS = 4;
/** A plan serves about as well as a new one for budgets within this share of its own. */
const STRETCHES = [0, 0.85, 0.95, 0.99, 1, 1.01, 1.05, 1.2, 2];
const NEAR = 0.01;
/** Budgets this close differ only by an LP's rounding. */
const ROUNDING = 1e-9;

/** What is known of one cell's best quality as a function of its budget. It only rises, but it is not concave. */
export class CellStudy {
  readonly plans: Plan[] = [];
  /** The budgets tried, in rising order, with the sweeps spent and the penalties left. */
  readonly trials: { readonly budget: number; sweeps: number; logPenalties: Float64Array }[] = [];
  readonly most: number;
  /** Below this, some client has more packets that need the whole budget than it may miss. */
  readonly leastBudget: number;
  private readonly ceilings: Ceiling[] = [];
  private readonly clients: number[];
  /** Every schedule gives the cell more quality than this. */
  readonly floor: number;

  constructor(
    private readonly bracket: Bracket,
    readonly cell: number,
    private readonly player: PeriodPlayer,
    private readonly multipliers: MethodOfMultipliers,
  ) {
    const { problem } = bracket;
    const { network } = problem;
    const { firstClient, clients } = network.cells[cell];
    this.clients = Array.from({ length: clients }, (_, own) => firstClient + own);
    this.most = mostBudget(problem, cell);
    this.floor = qualityFloor(problem, cell);
    const neediest = player.neediest(this.clients);
    this.leastBudget = Math.min(this.most, neediest.budget);
    if (this.leastBudget === 0 || problem.givenSharing) return;
    const penalties = new Float64Array(network.curves.length);
    penalties[neediest.client] = FEASIBILITY_SCALE;
    this.addTrial(Math.max(0, this.leastBudget * (1 - 1e-5) - 1e-6), Infinity);
    this.addCeiling({ cells: [cell], budget: this.trials[0].budget }, penalties);
  }

  private ofCell(byClient: Float64Array): Float64Array {
    return byClient.subarray(this.clients[0], this.clients[0] + this.clients.length);
  }

  trialAt(budget: number): CellStudy['trials'][number] | undefined {
    return this.trials.find((trial) => Math.abs(trial.budget - budget) < ROUNDING);
  }

  private addTrial(budget: number, sweeps: number): CellStudy['trials'][number] {
    const trial = { budget, sweeps, logPenalties: this.ofCell(this.multipliers.logPenalties).slice() };
    this.trials.push(trial);
    this.trials.sort((one, other) => one.budget - other.budget);
    return trial;
  }

  private addCeiling(pool: Pool, penalties: Float64Array, reach = pool.budget): Ceiling {
    const trees = this.bracket.shortened(this.player.trees(pool, penalties, reach));
    const stated = { reach, penalties: this.ofCell(penalties).slice(), trees };
    const ceiling = new Ceiling(this.bracket.problem, pool.cells, stated);
    this.ceilings.push(ceiling);
    return ceiling;
  }

  private tryToRuleOut(pool: Pool, penalties: Float64Array): boolean {
    return refutingPenalties(penalties).some((raised) => {
      if (this.addCeiling(pool, raised).at(pool.budget) < this.floor) return true;
      this.ceilings.pop();
      return false;
    });
  }

  /** Seeks the penalties at this budget, for a bound and a plan. Each further try at the same budget takes twice as long. */
  try(budget: number, tolerance: number): void {
    const { multipliers } = this;
    const distance = (other: number): number => Math.abs(other - budget) * (other < budget ? 3 : 1);
    const nearest = this.trials
      .filter((each) => each.budget === budget || (Number.isFinite(each.sweeps) && this.planFor(each.budget)))
      .sort((one, other) => distance(one.budget) - distance(other.budget))[0];
    const trial = this.trials.find((each) => each.budget === budget) ?? this.addTrial(budget, 0);
    const pool = { cells: [this.cell], budget };
    const subproblem = cellSubproblem(this.player, pool, this.clients);
    multipliers.recall(subproblem, nearest?.logPenalties);
    const mayExtend = budget < this.most;
    const contested = multipliers.open(subproblem);
    if (!contested || !this.ceilings.some(({ stated }) => stated.reach === this.most))
      this.addCeiling(pool, new Float64Array(this.player.spent.length), this.most);
    if (!contested) {
      trial.sweeps = Infinity;
      this.plans.push(planOf(this.player, this.cell, budget));
      return;
    }
    const sweeps = Math.max(SWEEPS.first, Math.min(SWEEPS.most, trial.sweeps));
    const penalties = multipliers.iterate(subproblem, sweeps, tolerance / (1 + trial.sweeps));
    trial.sweeps += sweeps;
    const ruledOut = this.addCeiling(pool, penalties).at(budget) < this.floor;
    if (!ruledOut && multipliers.mend(subproblem)) {
      if (this.bracket.seeksOptimum) multipliers.spend(subproblem, tolerance);
      if (multipliers.isKept(subproblem)) this.plans.push(planOf(this.player, this.cell, budget));
    } else if (ruledOut || this.tryToRuleOut(pool, penalties)) trial.sweeps = Infinity;
    trial.logPenalties = this.ofCell(multipliers.logPenalties).slice();
    if (mayExtend && Number.isFinite(trial.sweeps)) this.addCeiling(pool, penalties, this.most);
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

  /** The best plan that this budget covers. */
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
