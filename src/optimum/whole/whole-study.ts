import { countsMisses } from '../guarantees/rules.js';
import { SWEEPS } from '../misses/cell-study.js';
import { PeriodPlayer } from '../misses/period-player.js';
import { cellSubproblem } from '../multipliers/cell-subproblem.js';
import { levelPenalties } from '../multipliers/levelling.js';
import { type MethodOfMultipliers, refutingPenalties } from '../multipliers/method-of-multipliers.js';
import type { Player } from '../multipliers/player.js';
import { clientQualities } from '../proof/audit.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import { Envelope, type Range } from '../proof/budget-bound.js';
import { Ceiling } from '../proof/ceiling.js';
import type { Segment } from './whole-master.js';

/** The slots of a cell's packets in a schedule that keeps its guarantee, and their total quality. */
interface Plan {
  readonly quality: number;
  readonly slots: Uint32Array;
}

interface Trial {
  readonly budget: number;
  /** Those spent so far; Infinity if more would not help. */
  sweeps: number;
  logPenalties?: Float64Array;
  plan?: Plan;
}

/** The share of a try's tolerance that its periods' searches may give away. */
const BRANCHING_SHARE = 0.3;
/** The first step away from the budgets tried, as a share of them. Later ones double. */
const FIRST_STRIDE = 0.03;
/** The factors on what the guarantee adds to a price, which is taken to be all above this many times the free price. */
const RISES = [0, 1, 1e6];
const FREE_MARGIN = 1.2;

/** What is known of one cell's best quality at each whole budget: ceilings above it, and plans below. */
export class WholeStudy {
  readonly envelope: Envelope;
  /** By rising budget. */
  private readonly trials: Trial[] = [];
  private readonly clients: number[];

  constructor(
    private readonly bracket: Bracket,
    readonly cell: number,
    private readonly player: Player,
    private readonly multipliers: MethodOfMultipliers,
  ) {
    const { firstClient, clients } = bracket.problem.network.cells[cell];
    this.clients = Array.from({ length: clients }, (_, own) => firstClient + own);
    this.envelope = new Envelope(bracket.problem, cell, []);
    if (!(player instanceof PeriodPlayer) || bracket.problem.givenSharing) return;
    const { client, budget } = player.neediest(this.clients);
    if (budget === 0) return;
    const penalties = new Float64Array(player.spent.length);
    penalties[client] = FEASIBILITY_SCALE;
    this.addCeiling(Math.min(this.most, budget - 1), penalties);
  }

  private get most(): number {
    return this.envelope.range[1];
  }

  private ofCell(byClient: Float64Array): Float64Array {
    return byClient.slice(this.clients[0], this.clients[0] + this.clients.length);
  }

  /** Returns whether it rules the budget out. Only a bound that branches on misses is tied to its own budget. */
  private addCeiling(budget: number, penalties: Float64Array, isLocal = true): boolean {
    const { bracket, player, cell, envelope } = this;
    const reach = isLocal && countsMisses(bracket.problem) ? budget : this.most;
    const trees = bracket.shortened(player.trees({ cells: [cell], budget }, penalties, reach));
    const stated = { reach, penalties: this.ofCell(player.stated(penalties)), trees };
    const ceiling = new Ceiling(bracket.problem, [cell], stated);
    envelope.ceilings.push(ceiling);
    return ceiling.at(budget) < envelope.floor;
  }

  /**
   * Takes ceilings from the real-valued optimum's multipliers, by round and by client: as they are, and with the part
   * that the guarantee adds to the prices raised until it drowns out quality.
   */
  learn(prices: Float64Array, weights: Float64Array, budget: number): void {
    const { bracket, player, cell, envelope, most: reach } = this;
    const { periods } = bracket.problem.packets;
    const penalties = this.ofCell(weights);
    if (!penalties.some((weight) => weight > 0)) return;
    const own = prices.subarray(cell * periods, (cell + 1) * periods);
    const free = player.trees({ cells: [cell], budget }, new Float64Array(weights.length));
    for (const rise of RISES) {
      const trees = own.map((price, period) => price + rise * Math.max(0, price - FREE_MARGIN * free[period]));
      const stated = {
        reach,
        penalties: penalties.map((weight) => (1 + rise) * weight),
        trees: bracket.shortened(trees),
      };
      envelope.ceilings.push(new Ceiling(bracket.problem, [cell], stated));
    }
  }

  private tryToRuleOut(budget: number, penalties: Float64Array): boolean {
    return refutingPenalties(penalties).some((raised) => {
      if (this.addCeiling(budget, raised)) return true;
      this.envelope.ceilings.pop();
      return false;
    });
  }

  /** The last ceiling must be that of these penalties. Only the lowest one found takes its place. */
  private lowerCeiling(budget: number, penalties: Float64Array, enough: number): void {
    const { ceilings } = this.envelope;
    const last = ceilings.length - 1;
    const boundAt = (tried: Float64Array): number => {
      this.addCeiling(budget, tried);
      const ceiling = ceilings.pop() as Ceiling;
      if (ceiling.at(budget) < ceilings[last].at(budget)) ceilings[last] = ceiling;
      return ceiling.at(budget);
    };
    levelPenalties({ penalties, bound: ceilings[last].at(budget) }, this.clients, this.player.usual, boundAt, enough);
  }

  private keepPlan(trial: Trial, slots = this.player.slots): void {
    const { problem } = this.player;
    const { starts, periods } = problem.packets;
    let quality = 0;
    for (const client of this.clients)
      for (const own of clientQualities(problem, client, (packet) => slots[packet])) quality += own;
    if (quality <= (trial.plan?.quality ?? -Infinity)) return;
    const own = slots.subarray(starts[this.cell * periods], starts[(this.cell + 1) * periods]);
    trial.plan = { quality, slots: new Uint32Array(own) };
  }

  /** Takes a plan from whole slots that are known to keep the guarantee within this budget. */
  adopt(budget: number, slots: Float64Array): void {
    if (budget > this.most || this.hasTried(budget)) return;
    const trial = { budget, sweeps: 0 };
    this.keepPlan(trial, slots);
    this.trials.push(trial);
    this.trials.sort((one, other) => one.budget - other.budget);
  }

  get hasPlan(): boolean {
    return this.trials.some(({ plan }) => plan);
  }

  hasTried(budget: number): boolean {
    return this.trials.some((trial) => trial.budget === budget);
  }

  /** Seeks the penalties at this budget, for a ceiling and a plan. Each further try at the same budget takes twice as long. */
  try(budget: number, tolerance: number): void {
    const { multipliers, trials, player } = this;
    const distance = (other: Trial): number => Math.abs(other.budget - budget) * (other.budget < budget ? 3 : 1);
    const [nearest] = trials
      .filter((each) => each.logPenalties && (each.plan || each.budget === budget))
      .sort((one, other) => distance(one) - distance(other));
    if (!this.hasTried(budget)) trials.push({ budget, sweeps: 0 });
    trials.sort((one, other) => one.budget - other.budget);
    const trial = trials.find((each) => each.budget === budget) as Trial;
    const earlier = trial.sweeps;
    trial.sweeps = Infinity;
    player.tolerate((BRANCHING_SHARE * tolerance) / (1 + earlier) ** 2 / this.bracket.problem.packets.periods);
    if (earlier === 0 && this.addCeiling(budget, new Float64Array(player.spent.length), false)) return;
    const subproblem = cellSubproblem(player, { cells: [this.cell], budget }, this.clients);
    multipliers.recall(subproblem, nearest?.logPenalties);
    if (!multipliers.open(subproblem)) {
      this.keepPlan(trial);
      return;
    }
    const sweeps = Math.max(SWEEPS.first, earlier);
    const penalties = multipliers.iterate(subproblem, sweeps, tolerance / (1 + earlier));
    if (this.addCeiling(budget, penalties)) return;
    if (multipliers.mend(subproblem)) {
      this.keepPlan(trial);
      if (this.bracket.seeksOptimum) multipliers.spend(subproblem, tolerance);
      if (multipliers.isKept(subproblem)) this.keepPlan(trial);
    } else if (this.tryToRuleOut(budget, penalties)) return;
    if (earlier > 0 && trial.plan) this.lowerCeiling(budget, penalties, trial.plan.quality + tolerance);
    trial.sweeps = earlier + sweeps;
    trial.logPenalties = this.ofCell(multipliers.logPenalties);
    if (player instanceof PeriodPlayer && budget < this.most) this.addCeiling(budget, penalties, false);
  }

  /** The best plan that this budget covers. */
  planFor(budget: number): Plan | undefined {
    let best: Plan | undefined;
    for (const { plan, budget: own } of this.trials)
      if (plan && own <= budget && plan.quality > (best?.quality ?? -Infinity)) best = plan;
    return best;
  }

  /** Ceilings far from any trial are only guesses, so the next trial stays within this range. */
  private trustedRange(): Range {
    const [lowest, highest] = [this.trials[0].budget, this.trials[this.trials.length - 1].budget];
    const stride = Math.max(1, Math.round(FIRST_STRIDE * highest), highest - lowest);
    const from = Math.min(this.most, Math.max(this.envelope.least, lowest - stride, Math.floor(lowest / 2)));
    return [from, Math.min(this.most, Math.max(from, highest + stride))];
  }

  /**
   * What each budget is hoped to give: its plan if it was tried, and otherwise its ceiling. The budgets just above one
   * that gave no plan are left out, so that the least budget with a plan is found by halving.
   */
  hopes(): Segment[] {
    const { trials, envelope } = this;
    const [trusted, to] = this.trustedRange();
    const planned = trials.find(({ plan }) => plan)?.budget;
    const failed = trials.findLast(({ budget }) => budget < (planned ?? Infinity))?.budget;
    let edge = 0;
    if (failed !== undefined) edge = planned === undefined ? to : Math.ceil((failed + planned) / 2);
    const segments: Segment[] = [];
    let from = Math.max(trusted, edge);
    const addUntried = (upTo: number): void => {
      for (const span of envelope.spans([from, upTo])) {
        const [low, high] = [span.from, span.to].map((budget) => ({ budget, quality: span.ceiling.at(budget) }));
        segments.push([low, high]);
      }
    };
    for (const { budget } of trials.filter((trial) => trial.budget >= from)) {
      addUntried(budget - 1);
      const point = { budget, quality: this.planFor(budget)?.quality ?? envelope.floor };
      segments.push([point, point]);
      from = budget + 1;
    }
    addUntried(to);
    return segments;
  }

  /** The budget to try so as to lower the ceiling at this one, or raise the plan; none if that cannot help. */
  toTighten(budget: number, tolerance: number): number[] {
    const { trials, envelope } = this;
    if (envelope.at(budget) - (this.planFor(budget)?.quality ?? -Infinity) <= tolerance) return [];
    const above = trials.find((trial) => trial.budget >= budget);
    if (above?.budget === budget) {
      // With no plan here, one is likeliest at the highest budget that has none.
      const planless = trials.findLast((trial) => !this.planFor(trial.budget)) ?? above;
      const again = new Set([above, planless.budget > budget ? planless : above]);
      return [...again].filter(({ sweeps }) => sweeps < SWEEPS.most).map((trial) => trial.budget);
    }
    const [from, to] = this.trustedRange();
    // A ceiling that branches on misses holds only below its own budget, so it is brought down by halves.
    const wanted = above && this.player instanceof PeriodPlayer ? Math.floor((budget + above.budget) / 2) : budget;
    return [Math.max(from, Math.min(to, wanted))].filter((each) => !this.hasTried(each));
  }
}
