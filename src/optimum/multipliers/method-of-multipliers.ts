import { qualityScale } from '../problem/problem.js';
import { FEASIBILITY_SCALE } from '../proof/bracket.js';
import { MENDABLE_EXCESS, type PenaltyOf, type Player } from './player.js';

/** The clients whose penalties are sought together, and a way to play their periods once more: all, or only those at fault. */
export interface Subproblem {
  readonly clients: readonly number[];
  sweep(penaltyOf: PenaltyOf, onlyAtFault: boolean): void;
  /** The total quality that its own multipliers, if it has any, still have to gain. */
  unrest?(): number;
}

/** Penalties as logarithms, in units of the quality's scale. The least stands for 0. */
const LOG_PENALTY = { least: Math.log(1e-4), first: Math.log(0.1), most: Math.log(1e7) };
/** A sweep moves a penalty's logarithm by no more than this. */
const LONGEST_MOVE = 1.5;
/** A client's gain starts at this over its allowance, and changes by these factors as its excess keeps or changes sign. */
const GAIN = { first: 3, least: 0.5, rise: 1.5, fall: 0.6 };
/** No gain starts above the first of these, or rises above the second. */
const MOST_GAIN = { first: 0.5, risen: 0.1 };
/** The move of all penalties together: at first, its factor while the direction holds, and at most. */
const COMMON = { first: 0.01, rise: 2, most: 1 };
/** A penalty above this drowns out quality. */
const LOG_DROWNING = Math.log(100);
const MENDING = { patience: 15, firstRise: 0.03, growth: 1.25 };
/** The shares of its penalty that a client with misses to spare pays, sweep by sweep. */
const SPENDING = [0.8, 0.4, 0];
/** Outweighs any quality. */
const FORBIDDEN = 1e9;

/**
 * Penalties that drown out quality, to try as proofs that there must be too many misses: those found, and then equal
 * ones for the clients with the highest, which count misses and so are not blurred by the noise in the penalties.
 */
export function refutingPenalties(found: Float64Array): Float64Array[] {
  const highest = found.reduce((most, penalty) => Math.max(most, penalty), 0);
  const equalAbove = (share: number): Float64Array =>
    found.map((penalty) => (penalty > share * highest ? FEASIBILITY_SCALE * highest : 0));
  return [found.map((penalty) => FEASIBILITY_SCALE * penalty), equalAbove(0.3), equalAbove(0.01)];
}

/**
 * Finds each client's penalty for a miss, and with it a whole schedule near the best. This is the exponential method of
 * multipliers, one period at a time: while a sweep goes on, each miss raises its client's penalty. That parts clients
 * who are alike, where fixed penalties would send all of the misses to one of them.
 */
export class MethodOfMultipliers {
  /** By client of the network. */
  readonly logPenalties: Float64Array;
  private readonly gains: Float64Array;
  private readonly lastExcess: Float64Array;
  private readonly scale: number;

  constructor(private readonly player: Player) {
    const clients = player.spent.length;
    this.scale = qualityScale(player.problem);
    this.logPenalties = new Float64Array(clients).fill(LOG_PENALTY.least);
    this.gains = new Float64Array(clients);
    this.lastExcess = new Float64Array(clients);
  }

  private excess(client: number): number {
    return this.player.spent[client] - this.player.allowed[client];
  }

  private firstGain(client: number): number {
    return Math.min(MOST_GAIN.first, GAIN.first / (1 + this.player.usual[client]));
  }

  private sweep(subproblem: Subproblem, penaltyOf: PenaltyOf, onlyAtFault: boolean): void {
    subproblem.sweep(penaltyOf, onlyAtFault);
    this.player.reckon(subproblem.clients);
  }

  isKept({ clients }: Subproblem): boolean {
    return clients.every((client) => this.excess(client) <= 0);
  }

  /** Whether penalties that drown out quality still leave several misses too many for each client. Mending cannot clear those. */
  isOverloaded({ clients }: Subproblem): boolean {
    const dear = clients.filter((client) => this.logPenalties[client] > LOG_DROWNING);
    return dear.reduce((sum, client) => sum + this.excess(client), 0) > MENDABLE_EXCESS * dear.length;
  }

  /** Plays with no penalty to speak of. If that breaks the guarantee, gives the clients at fault their first penalties. */
  open(subproblem: Subproblem): boolean {
    this.sweep(subproblem, () => 1e-12 * this.scale, false);
    for (const client of subproblem.clients) {
      this.gains[client] = this.firstGain(client);
      this.lastExcess[client] = 0;
      if (this.excess(client) > 0) this.logPenalties[client] = Math.max(this.logPenalties[client], LOG_PENALTY.first);
    }
    if (!this.isKept(subproblem)) return true;
    for (const client of subproblem.clients) this.logPenalties[client] = LOG_PENALTY.least;
    return false;
  }

  private move(client: number, excess: number): number {
    return Math.max(-LONGEST_MOVE, Math.min(LONGEST_MOVE, this.gains[client] * excess));
  }

  readonly penaltyOf: PenaltyOf = (client, misses) =>
    this.scale * Math.exp(this.logPenalties[client] + this.move(client, misses + 0.5 - this.player.allowed[client]));

  private penalty(client: number): number {
    return this.logPenalties[client] > LOG_PENALTY.least ? this.scale * Math.exp(this.logPenalties[client]) : 0;
  }

  /** What the misses too many and too few are worth at the penalties: about what the schedule and the bound have to gain. */
  private unrest({ clients }: Subproblem): number {
    return clients.reduce((sum, client) => sum + this.penalty(client) * Math.abs(this.excess(client)), 0);
  }

  private adjust(client: number, commonMove: number): void {
    const { logPenalties, gains, lastExcess } = this;
    const excess = this.excess(client);
    if (excess > 0) logPenalties[client] = Math.max(logPenalties[client], LOG_PENALTY.first - 3);
    const moved = logPenalties[client] + this.move(client, excess) + (this.penalty(client) > 0 ? commonMove : 0);
    logPenalties[client] = Math.max(LOG_PENALTY.least, Math.min(LOG_PENALTY.most, moved));
    const turn = excess * lastExcess[client];
    const factor = turn > 0 ? GAIN.rise : turn < 0 ? GAIN.fall : 1;
    const most = Math.max(MOST_GAIN.risen, this.firstGain(client));
    const least = GAIN.least / (1 + this.player.usual[client]);
    if (moved > LOG_PENALTY.least) gains[client] = Math.min(most, Math.max(least, factor * gains[client]));
    lastExcess[client] = excess;
  }

  /**
   * Sweeps until there is less than `tolerance` of total quality to gain, or `sweeps` times. Returns the penalties by
   * client of the network, smoothed over the last sweeps.
   */
  iterate(subproblem: Subproblem, sweeps: number, tolerance: number): Float64Array {
    const { clients } = subproblem;
    const smoothed = this.logPenalties.slice();
    let commonMove = 0;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      this.player.aim(clients, (client) => this.penalty(client));
      this.sweep(subproblem, this.penaltyOf, false);
      const settled = this.unrest(subproblem) + (subproblem.unrest?.() ?? 0) <= tolerance;
      // Clients that only pass misses to each other must all move together, which their own gains would do slowly.
      const side = Math.sign(clients.reduce((sum, client) => sum + this.penalty(client) * this.excess(client), 0));
      commonMove =
        side * (side * commonMove > 0 ? Math.min(COMMON.most, COMMON.rise * Math.abs(commonMove)) : COMMON.first);
      let highest = -Infinity;
      for (const client of clients) {
        this.adjust(client, commonMove);
        smoothed[client] += (settled || sweep < sweeps / 2 ? 1 : 0.5) * (this.logPenalties[client] - smoothed[client]);
        highest = Math.max(highest, this.logPenalties[client]);
      }
      if (settled || highest === LOG_PENALTY.most) break;
    }
    return smoothed.map((log) =>
      log > LOG_PENALTY.least + 0.1 ? Number((this.scale * Math.exp(log)).toPrecision(6)) : 0,
    );
  }

  /** Starts these clients again from no penalty, or from those of an earlier time. */
  recall({ clients }: Subproblem, logPenalties?: Float64Array): void {
    for (const [own, client] of clients.entries()) this.logPenalties[client] = logPenalties?.[own] ?? LOG_PENALTY.least;
  }

  /** Starts these clients from these penalties, which are by client of the network. */
  startFrom({ clients }: Subproblem, penalties: Float64Array): void {
    for (const client of clients)
      this.logPenalties[client] = Math.max(
        LOG_PENALTY.least,
        Math.min(LOG_PENALTY.most, Math.log(penalties[client] / this.scale)),
      );
  }

  /**
   * Makes the miss that would break a client's guarantee ever dearer, until nobody's is broken. The rise starts
   * slowly, so that the cheapest lifts are found first. Returns whether that came about.
   */
  mend(subproblem: Subproblem): boolean {
    const boosts = this.gains.map(() => 1);
    const penaltyOf: PenaltyOf = (client, misses) =>
      this.penaltyOf(client, misses) * (misses >= this.player.allowed[client] ? boosts[client] : 1);
    let best = { sweep: MENDING.patience, over: Infinity };
    for (let sweep = 0, rise = MENDING.firstRise; sweep < best.sweep + MENDING.patience; sweep++) {
      const over = subproblem.clients.reduce((sum, client) => sum + Math.max(0, this.excess(client)), 0);
      if (over === 0) break;
      if (over < best.over) best = { sweep: Math.max(sweep, best.sweep), over };
      for (const client of subproblem.clients)
        if (this.excess(client) > 0) boosts[client] = Math.min(FORBIDDEN, boosts[client] * (1 + rise));
      this.sweep(subproblem, penaltyOf, true);
      rise = Math.min(1, rise * MENDING.growth);
    }
    return this.isKept(subproblem);
  }

  /** Lets clients use up the misses that they have left. A schedule that keeps the guarantee goes on keeping it. */
  spend(subproblem: Subproblem, tolerance: number): void {
    for (const share of SPENDING) {
      if (this.unrest(subproblem) <= tolerance) return;
      const penaltyOf: PenaltyOf = (client, misses) =>
        misses >= this.player.allowed[client]
          ? FORBIDDEN * this.scale
          : share * Math.min(1e3 * this.scale, this.penaltyOf(client, misses));
      this.sweep(subproblem, penaltyOf, false);
    }
  }
}
