import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { packetsOfClient } from '../packets.js';
import { guaranteeExcess, mostBudget, type Prices, type Problem, type Schedule } from '../problem.js';
import { type Audit, audit, clientQualities } from './audit.js';
import { type Certificate, certify } from './certificate.js';

export type Status = 'optimal' | 'infeasible' | 'limit';

export interface Refutation {
  readonly hopeless?: readonly number[];
  readonly prices?: Prices;
}

export interface Goal {
  /** Relative; Infinity asks only whether there is a feasible schedule. */
  readonly gap: number;
  /** On the clock of `Date.now`. */
  readonly deadline: number;
  /** A limit on effort that, unlike the deadline, gives the same answer on every machine. */
  readonly mostRounds?: number;
  /** Called whenever a bound improves. */
  readonly onImprovement?: (bracket: Bracket) => void;
}

/** Prices this many times higher drown out quality, and so test only whether the guarantee can be paid for. */
const FEASIBILITY_SCALE = 1e8;

/** Clients that break their guarantee even if each of their packets had every slot that the cell could ever hold. */
export function hopelessClients(problem: Problem): number[] {
  if (problem.guarantee === 'off') return [];
  return problem.network.cells.flatMap(({ firstClient, clients }, cell) => {
    const most = mostBudget(problem, cell);
    const own = Array.from({ length: clients }, (_, client) => firstClient + client);
    return own.filter(
      (client) =>
        guaranteeExcess(
          problem,
          client,
          clientQualities(problem, client, () => most),
        ) > SHORTFALL_TOLERANCE,
    );
  });
}

/**
 * The bounds on one optimum. Methods only make offers: `lower` moves for a schedule that passes the audit, and `upper`
 * for prices whose certificate is lower.
 */
export class Bracket {
  lower = -Infinity;
  upper = Infinity;
  schedule: Schedule | undefined;
  /** The prices behind the best certificate. */
  prices: Prices | undefined;
  /** Whether `upper`, or the infeasibility, rests on a solver's branch and bound and not on a certificate. */
  restsOnSearch = false;
  /** Once infeasibility is proven: the clients that fail even alone, or prices that nobody could pay. A search gives neither. */
  refutation: Refutation | undefined;
  /** Why a method gave up, if it did. */
  obstacle: string | undefined;
  rounds = 0;
  /** Time spent inside LP solvers. */
  solverSeconds = 0;
  /** The QoE of giving nobody anything. An upper bound below it proves that no schedule is feasible. */
  private readonly floor: number;

  constructor(
    readonly problem: Problem,
    readonly goal: Goal,
  ) {
    const { network, packets } = problem;
    this.floor =
      network.curves.reduce(
        (sum, curve, client) => sum + curve.quality(0) * packetsOfClient(packets, client).length,
        0,
      ) / packets.periods;
  }

  /** The width that the goal allows. */
  get tolerance(): number {
    return this.goal.gap * Math.max(1, Number.isFinite(this.upper) ? Math.abs(this.upper) : 1);
  }

  get status(): Status {
    if (this.refutation) return 'infeasible';
    return this.schedule && this.upper - this.lower <= this.tolerance ? 'optimal' : 'limit';
  }

  get secondsLeft(): number {
    return (this.goal.deadline - Date.now()) / 1000;
  }

  /** Whether there is both reason and time to go on. */
  get open(): boolean {
    return this.status === 'limit' && this.secondsLeft > 0 && this.rounds <= (this.goal.mostRounds ?? Infinity);
  }

  offerSchedule(schedule: Schedule): Audit {
    const verdict = audit(this.problem, schedule);
    if (!verdict.fault && verdict.qoe > this.lower) {
      this.lower = verdict.qoe;
      this.schedule = schedule;
      // The audit's tolerance can lift a schedule a hair above the bound; raising an upper bound keeps it one.
      this.upper = Math.max(this.upper, this.lower);
      this.goal.onImprovement?.(this);
    }
    return verdict;
  }

  offerUpper(upper: number, fromSearch = false): void {
    if (!(upper < this.upper)) return;
    this.restsOnSearch = fromSearch;
    this.upper = Math.max(upper, this.lower);
    this.goal.onImprovement?.(this);
  }

  offerPrices(prices: Prices): Certificate {
    const certificate = certify(this.problem, prices);
    if (certificate.upper < this.upper) this.prices = { slots: prices.slots.slice(), tolls: prices.tolls };
    if (!this.provesInfeasible(certificate, prices)) this.offerUpper(certificate.upper);
    return certificate;
  }

  /** Tries the prices as a proof that no schedule is feasible. */
  offerAsRefutation({ slots, tolls }: Prices): void {
    if (this.schedule || this.refutation) return;
    const raise = (price: number): number => price * FEASIBILITY_SCALE;
    const prices = { slots: slots.map(raise), tolls: tolls.map(raise) };
    this.provesInfeasible(certify(this.problem, prices), prices);
  }

  private provesInfeasible({ upper }: Certificate, prices: Prices): boolean {
    if (this.schedule || !(upper < this.floor - 1e-6 * (1 + Math.abs(this.floor)))) return false;
    this.refutation = { prices: { ...prices, slots: prices.slots.slice() } };
    return true;
  }

  async timeSolver<Result>(solve: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    const result = await solve();
    this.solverSeconds += (performance.now() - started) / 1000;
    return result;
  }
}
