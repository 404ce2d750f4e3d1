import { choosesAlpha, countsMisses } from '../guarantees/rules.js';
import { mostBudget } from '../problem/problem.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import { Ceiling } from '../proof/ceiling.js';
import { qualityFloor } from '../proof/certificate.js';
import { cellSubproblem } from './cell-subproblem.js';
import { type MethodOfMultipliers, refutingPenalties } from './method-of-multipliers.js';
import type { Player } from './player.js';

/** The first try at a budget, and the most for all tries. */
export const SWEEPS = { first: 10, most: 80 };

export interface Trial {
  readonly budget: number;
  /** Those spent so far; Infinity if more would not help. */
  sweeps: number;
  /** Where the method of multipliers left off, by client of the cell. */
  logPenalties?: Float64Array;
}

/**
 * What is known of one cell's best quality as a function of its budget, which only rises but is not concave. Each trial
 * of a budget gives ceilings above that function, and may give a plan: a schedule that keeps the guarantee.
 */
export abstract class BudgetStudy<OwnPlayer extends Player> {
  /** By rising budget. */
  readonly trials: Trial[] = [];
  /** The cell's highest budget. */
  readonly most: number;
  /** Every schedule gives the cell more quality than this. */
  readonly floor: number;
  protected readonly ceilings: Ceiling[] = [];
  protected readonly clients: number[];

  constructor(
    protected readonly bracket: Bracket,
    readonly cell: number,
    protected readonly player: OwnPlayer,
    private readonly multipliers: MethodOfMultipliers,
  ) {
    const { firstClient, clients } = bracket.problem.network.cells[cell];
    this.clients = Array.from({ length: clients }, (_, own) => firstClient + own);
    this.most = mostBudget(bracket.problem, cell);
    this.floor = qualityFloor(bracket.problem, cell);
  }

  /** The best plan that this budget covers. */
  abstract planFor(budget: number): object | undefined;

  /** Takes the player's schedule, which keeps the guarantee on this budget, as a plan. */
  protected abstract keepPlan(budget: number): void;

  /** At a repeated try, may replace the last ceiling, which is that of these penalties, by a lower one. */
  protected lowerCeiling(_budget: number, _penalties: Float64Array, _tolerance: number): void {}

  protected ofCell(byClient: Float64Array): Float64Array {
    return byClient.slice(this.clients[0], this.clients[0] + this.clients.length);
  }

  protected ensureTrial(budget: number): Trial {
    const trial = this.trials.find((each) => each.budget === budget) ?? { budget, sweeps: 0 };
    if (!this.trials.includes(trial)) this.trials.push(trial);
    this.trials.sort((one, other) => one.budget - other.budget);
    return trial;
  }

  /** Returns whether it rules the budget out. Only a bound on misses is tied to budgets up to `upTo`. */
  protected addCeiling(budget: number, penalties: Float64Array, upTo = budget): boolean {
    const { bracket, player, cell } = this;
    const reach = countsMisses(bracket.problem) ? upTo : this.most;
    const trees = bracket.shortened(player.trees({ cells: [cell], budget }, penalties, reach));
    const stated = { reach, penalties: this.ofCell(player.stated(penalties)), trees };
    const ceiling = new Ceiling(bracket.problem, [cell], stated);
    this.ceilings.push(ceiling);
    return ceiling.at(budget) < this.floor;
  }

  /** Adds the ceiling that shows that this client would miss too much on this budget, even if it had all of it. */
  protected ruleOutFor(client: number, budget: number): void {
    this.addCeiling(budget, new Float64Array(this.player.spent.length).with(client, FEASIBILITY_SCALE));
  }

  /** A quick try at ruling out a budget that no plan covers, before any penalties are sought. */
  protected rulesOutAtOnce(_budget: number): boolean {
    return false;
  }

  /** The penalties to try as proofs that a budget is too low, given those that were found for it. */
  protected refutations(found: Float64Array): Float64Array[] {
    return refutingPenalties(found);
  }

  private tryToRuleOut(budget: number, penalties: Float64Array): boolean {
    return this.refutations(penalties).some((raised) => {
      if (this.addCeiling(budget, raised)) return true;
      this.ceilings.pop();
      return false;
    });
  }

  /** The penalties of the nearest trial that went well. Those of a lower budget are too high, and count as further off. */
  private startingPenalties(budget: number): Float64Array | undefined {
    const distance = (other: Trial): number => Math.abs(other.budget - budget) * (other.budget < budget ? 3 : 1);
    const usable = this.trials.filter(
      (each) => each.logPenalties && (each.budget === budget || this.planFor(each.budget)),
    );
    return usable.sort((one, other) => distance(one) - distance(other))[0]?.logPenalties;
  }

  /** Seeks the penalties at this budget, for a ceiling and a plan. Each further try at the same budget takes twice as long. */
  try(budget: number, tolerance: number): void {
    const { multipliers, player } = this;
    const trial = this.ensureTrial(budget);
    const earlier = trial.sweeps;
    // It stays so at every early return.
    trial.sweeps = Infinity;
    const addFreeCeiling = (): boolean => this.addCeiling(budget, new Float64Array(player.spent.length), this.most);
    // One ceiling must reach every budget. With whole slots a free one is often the lowest, so each trial adds its own.
    const startsFree =
      player.problem.network.wholeSlots || !this.ceilings.some(({ stated }) => stated.reach === this.most);
    if (earlier === 0 && startsFree && addFreeCeiling()) return;
    const pool = { cells: [this.cell], budget };
    const subproblem = cellSubproblem(player, () => pool, this.clients);
    multipliers.recall(subproblem, this.startingPenalties(budget));
    if (!multipliers.open(subproblem)) {
      if (!startsFree) addFreeCeiling();
      this.keepPlan(budget);
      return;
    }
    if (earlier === 0 && !this.planFor(budget) && this.rulesOutAtOnce(budget)) return;
    const sweeps = Math.max(SWEEPS.first, Math.min(SWEEPS.most, earlier));
    const penalties = multipliers.iterate(subproblem, sweeps, tolerance / (1 + earlier));
    if (this.addCeiling(budget, penalties)) return;
    if (!multipliers.isOverloaded(subproblem) && multipliers.mend(subproblem)) {
      // Under `cvar`, spending moves the knees and can break the guarantee again.
      if (choosesAlpha(player.problem)) this.keepPlan(budget);
      if (this.bracket.seeksOptimum) multipliers.spend(subproblem, tolerance);
      if (multipliers.isKept(subproblem)) this.keepPlan(budget);
    } else if (this.tryToRuleOut(budget, penalties)) return;
    if (earlier > 0) this.lowerCeiling(budget, penalties, tolerance);
    trial.sweeps = earlier + sweeps;
    trial.logPenalties = this.ofCell(multipliers.logPenalties);
    if (countsMisses(player.problem) && budget < this.most) this.addCeiling(budget, penalties, this.most);
  }
}
