import { PeriodPlayer } from '../misses/period-player.js';
import { BudgetStudy, SWEEPS } from '../multipliers/budget-study.js';
import { levelPenalties } from '../multipliers/levelling.js';
import type { MethodOfMultipliers } from '../multipliers/method-of-multipliers.js';
import type { Player } from '../multipliers/player.js';
import { clientQualities } from '../proof/audit.js';
import type { Bracket } from '../proof/bracket.js';
import { Envelope, type Range } from '../proof/budget-bound.js';
import { Ceiling } from '../proof/ceiling.js';
import type { Segment } from './whole-master.js';

/** The slots of a cell's packets in a schedule that keeps its guarantee, and their total quality. */
interface Plan {
  readonly quality: number;
  readonly slots: Uint32Array;
}

/** The share of a try's tolerance that its periods' searches may give away. */
const BRANCHING_SHARE = 0.3;
/** The first step away from the budgets tried, as a share of them. Later ones double. */
const FIRST_STRIDE = 0.03;
/** The factors on what the guarantee adds to a price, which is taken to be all above this many times the free price. */
const RISES = [0, 1, 1e6];
const FREE_MARGIN = 1.2;

/** A cell with whole slots, whose budget is a whole number. */
export class WholeStudy extends BudgetStudy<Player> {
  readonly envelope: Envelope;
  /** By the budget that each was made for. */
  private readonly plans = new Map<number, Plan>();

  constructor(bracket: Bracket, cell: number, player: Player, multipliers: MethodOfMultipliers) {
    super(bracket, cell, player, multipliers);
    this.envelope = new Envelope(bracket.problem, cell, this.ceilings);
    if (!(player instanceof PeriodPlayer) || bracket.problem.givenSharing) return;
    const { client, budget } = player.neediest(this.clients);
    if (budget > 0) this.ruleOutFor(client, Math.min(this.most, budget - 1));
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

  protected override lowerCeiling(budget: number, penalties: Float64Array, tolerance: number): void {
    const { ceilings } = this;
    const plan = this.plans.get(budget);
    if (!plan) return;
    const enough = plan.quality + tolerance;
    const last = ceilings.length - 1;
    const boundAt = (tried: Float64Array): number => {
      this.addCeiling(budget, tried);
      const ceiling = ceilings.pop() as Ceiling;
      if (ceiling.at(budget) < ceilings[last].at(budget)) ceilings[last] = ceiling;
      return ceiling.at(budget);
    };
    levelPenalties({ penalties, bound: ceilings[last].at(budget) }, this.clients, this.player.usual, boundAt, enough);
  }

  protected keepPlan(budget: number, slots = this.player.slots): void {
    const { problem } = this.player;
    const { starts, periods } = problem.packets;
    let quality = 0;
    for (const client of this.clients)
      for (const own of clientQualities(problem, client, (packet) => slots[packet])) quality += own;
    if (quality <= (this.plans.get(budget)?.quality ?? -Infinity)) return;
    const own = slots.subarray(starts[this.cell * periods], starts[(this.cell + 1) * periods]);
    this.plans.set(budget, { quality, slots: new Uint32Array(own) });
  }

  /** Takes a plan from whole slots that are known to keep the guarantee within this budget. */
  adopt(budget: number, slots: Float64Array): void {
    if (budget <= this.most && !this.hasTried(budget)) this.keepPlan(this.ensureTrial(budget).budget, slots);
  }

  get hasPlan(): boolean {
    return this.plans.size > 0;
  }

  hasTried(budget: number): boolean {
    return this.trials.some((trial) => trial.budget === budget);
  }

  override try(budget: number, tolerance: number): void {
    const { sweeps } = this.ensureTrial(budget);
    this.player.tolerate((BRANCHING_SHARE * tolerance) / (1 + sweeps) ** 2 / this.bracket.problem.packets.periods);
    super.try(budget, tolerance);
  }

  planFor(budget: number): Plan | undefined {
    let best: Plan | undefined;
    for (const [own, plan] of this.plans) if (own <= budget && plan.quality > (best?.quality ?? -Infinity)) best = plan;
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
    const planned = trials.find(({ budget }) => this.plans.has(budget))?.budget;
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
