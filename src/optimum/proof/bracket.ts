import type { LinearProgram } from '../../lp/linear-program.js';
import type { LpOptions, LpResult, LpSolver } from '../../lp/solver.js';
import { totalSupply } from '../../model/network.js';
import type { Prices, Problem, Schedule } from '../problem/problem.js';
import type { Stop } from '../problem/stop.js';
import type { WorkBudget } from '../problem/work.js';
import { type Audit, audit } from './audit.js';
import type { Bound } from './certificate.js';
import { boundFrom, type Evidence, provesInfeasible } from './evidence.js';

export type Status = 'optimal' | 'infeasible' | 'limit';

export interface Goal {
  /** Relative; Infinity asks only whether there is a feasible schedule. */
  readonly gap: number;
  /** Wider gaps that will do if the bounds close no further. */
  readonly widerGaps?: readonly number[];
  /** The user's time limit, on the clock of `Date.now`; Infinity if there is none. */
  readonly deadline: number;
  /** Limits on effort that, unlike the deadline, give the same answer on every machine. */
  readonly mostRounds?: number;
  readonly work?: WorkBudget;
  /** The work that may go into bounds that have stopped closing: more rounds, and a mixed-integer search. */
  readonly extraWork?: number;
  /** The search is pointless once it is known that the optimum is no higher than this. */
  readonly toBeat?: number;
  /** Set if it is solved only for what it tells of another optimum. */
  readonly isNeighbour?: boolean;
  /** The most threads to use; 1 by default. */
  readonly threads?: number;
  /** Set if the search may be ended at any moment, so that rough bounds are worth offering early. */
  readonly eager?: boolean;
  /** Called whenever a bound improves. */
  readonly onImprovement?: (bracket: Bracket) => void;
}

/** An audited schedule scored more than a certified bound allows, so the audit or the certificate has a fault. */
export class FalseBound extends Error {
  override readonly name = 'FalseBound';

  constructor(lower: number, upper: number) {
    super(`A schedule with a QoE of ${lower} passed the audit, but the certificate allows at most ${upper}.`);
  }
}

/** Prices this many times higher drown out quality, and so test only whether the guarantee can be paid for. */
export const FEASIBILITY_SCALE = 1e8;

/**
 * The bounds on one optimum. Methods only make offers: `lower` moves for a schedule that passes the audit, and `upper`
 * for evidence that proves a lower one.
 */
export class Bracket {
  lower = -Infinity;
  schedule: Schedule | undefined;
  /** The best bound that rests on no solver, and what proves it. */
  certified: Bound = { upper: Infinity, slack: 0 };
  evidence: Evidence | undefined;
  /** Why a method gave up, if it did. */
  stop: Stop | undefined;
  rounds = 0;
  /** Time and work spent inside LP solvers. */
  solverSeconds = 0;
  solverWork = 0;
  /** The best bound that a solver's branch and bound claims; −Infinity for infeasible. */
  private claimed = Infinity;
  private refuted = false;

  constructor(
    readonly problem: Problem,
    readonly goal: Goal,
  ) {}

  /** Whether `upper`, or the infeasibility, rests on a solver's claim. One below an audited schedule is ignored. */
  get restsOnSearch(): boolean {
    return !this.refuted && this.claimed < this.certified.upper && this.claimed >= this.lower;
  }

  /** The audit's tolerance can lift a schedule a hair above the bound; raising an upper bound keeps it one. */
  get upper(): number {
    return this.restsOnSearch ? this.claimed : Math.max(this.lower, this.certified.upper);
  }

  /** False if the goal is only to tell whether there is a feasible schedule. */
  get seeksOptimum(): boolean {
    return Number.isFinite(this.goal.gap);
  }

  /** What the gap is a share of. */
  get size(): number {
    return Math.max(1, Number.isFinite(this.upper) ? Math.abs(this.upper) : 1);
  }

  /** The width that the goal allows. */
  get tolerance(): number {
    return this.goal.gap * this.size;
  }

  /** The width that a search shares out among its parts: the tolerance, but never a coarse one. */
  get workingWidth(): number {
    return Math.min(this.tolerance, 1e-3 * this.size);
  }

  /** Those of the goal's gaps that the bounds are within, narrowest first. */
  get gapsReached(): number[] {
    const { gap, widerGaps = [] } = this.goal;
    return this.schedule ? [gap, ...widerGaps].filter((each) => this.upper - this.lower <= each * this.size) : [];
  }

  get status(): Status {
    if (this.refuted || this.upper === -Infinity) return 'infeasible';
    return this.schedule && this.upper - this.lower <= this.tolerance ? 'optimal' : 'limit';
  }

  get secondsLeft(): number {
    return (this.goal.deadline - Date.now()) / 1000;
  }

  /** Whether there is both reason and room to go on. */
  get open(): boolean {
    const { mostRounds = Infinity, work, toBeat = -Infinity } = this.goal;
    const mayGoOn = this.secondsLeft > 0 && this.rounds <= mostRounds && !work?.isSpent;
    return mayGoOn && this.status === 'limit' && this.upper > toBeat;
  }

  private improved(): void {
    const { upper, slack } = this.certified;
    if (this.schedule && (this.refuted || this.lower > upper + slack)) throw new FalseBound(this.lower, upper);
    this.goal.onImprovement?.(this);
  }

  offerSchedule(schedule: Schedule): Audit {
    const verdict = audit(this.problem, schedule);
    if (!verdict.fault && verdict.qoe > this.lower) {
      this.lower = verdict.qoe;
      this.schedule = schedule;
      this.improved();
    }
    return verdict;
  }

  /** Returns the bound that the evidence proves. With `onlyToRefute`, one that does not prove infeasibility is dropped. */
  offerEvidence(evidence: Evidence, onlyToRefute = false): number {
    const bound = boundFrom(this.problem, evidence);
    const refutes = provesInfeasible(this.problem, bound.upper + bound.slack);
    if (this.refuted || !(refutes || (bound.upper < this.certified.upper && !onlyToRefute))) return bound.upper;
    this.certified = bound;
    this.evidence = evidence;
    this.refuted = refutes;
    this.improved();
    return bound.upper;
  }

  offerPrices(prices: Prices): number {
    return this.offerEvidence({ kind: 'prices', ...prices, slots: this.shortened(prices.slots) });
  }

  /** Tries the prices as a proof that no schedule is feasible. */
  offerAsRefutation({ slots, tolls }: Prices): void {
    if (this.schedule || this.refuted) return;
    const raise = (price: number): number => price * FEASIBILITY_SCALE;
    this.offerEvidence({ kind: 'prices', slots: this.shortened(slots.map(raise)), tolls: tolls.map(raise) }, true);
  }

  offerClaim(upper: number): void {
    if (!(upper >= this.lower && upper < this.upper)) return;
    this.claimed = upper;
    this.improved();
  }

  /** Prices without the digits that could not move a bound by a thousandth of the goal, so that certificates are short. */
  shortened(prices: ArrayLike<number>): Float64Array {
    const { network } = this.problem;
    const slots = network.operators * totalSupply(network);
    const usual = 10 ** Math.max(0, Math.ceil(Math.log10(slots / Math.min(1e-5, 1e-3 * this.tolerance))));
    const short = new Float64Array(prices.length);
    for (let index = 0; index < short.length; index++) {
      let scale = usual;
      // A low price buys much, so it keeps four digits however low it is.
      while (prices[index] > 0 && prices[index] * scale < 1e3 && scale < 1e22) scale *= 10;
      short[index] = Math.round(prices[index] * scale) / scale;
    }
    return short;
  }

  /** Asks a solver to keep the deadline, and books the time and the work that it takes. */
  async ask(solver: LpSolver, program: LinearProgram, options: LpOptions = {}): Promise<LpResult> {
    const started = performance.now();
    const result = await solver.solve(program, { seconds: this.secondsLeft, ...options });
    this.solverSeconds += (performance.now() - started) / 1000;
    this.solverWork += result.work ?? 0;
    this.goal.work?.spend(result.work ?? 0);
    return result;
  }
}
