import { MissAllocator } from '../../allocator/miss-allocator.js';
import { turnOf } from '../../allocator/slot-queue.js';
import { quickselect } from '../../statistics/quickselect.js';
import { MENDABLE_EXCESS, type PenaltyOf, Player, type Pool, type SpanCeiling } from '../multipliers/player.js';
import { packetsOfClient } from '../problem/packets.js';
import { liftSlotsIn } from '../problem/problem.js';
import type { Span } from '../problem/stages.js';
import type { Bracket } from '../proof/bracket.js';
import { PeriodBound } from '../proof/period-bound.js';

/** A period is played many times over and need only be good, but its bound is taken once. */
const MOST_BRANCHINGS = { play: 40, bound: 400 };
/**
 * An overloaded cell's periods are hard knapsacks. While clients miss far too much, a search overlooks gains of this share
 * of their excess in a period, which could neither mend the schedule nor spoil a proof that none exists.
 */
const SHARE_OF_EXCESS = 3e-3;

/** One whole schedule under the miss guarantee, changed a period at a time. */
export class PeriodPlayer extends Player {
  /** 1 for a miss. */
  readonly losses: Uint8Array;
  readonly allowed: Float64Array;
  readonly usual: Float64Array;
  /** The slots that lift a packet to Qmin. */
  readonly liftSlots: (packet: number) => number;
  private readonly allocator: MissAllocator;

  constructor(bracket: Bracket, capacity: number) {
    super(bracket);
    const { network, packets, terms } = this.problem;
    this.losses = new Uint8Array(packets.mbps.length);
    this.allowed = Float64Array.from(terms, ({ allowance }) => allowance);
    this.usual = this.allowed;
    this.allocator = new MissAllocator(network, (client) => terms[client].guarantee, capacity);
    this.liftSlots = liftSlotsIn(this.problem);
  }

  get contested(): boolean {
    return this.allocator.contested;
  }

  lossOf(packet: number, slots: number): number {
    return slots < this.liftSlots(packet) ? 1 : 0;
  }

  override tolerate(quality: number): void {
    this.allocator.leastGain = quality;
  }

  /** By client: the least budget on which no more of its packets need all of it than it may miss. */
  hardestLifts(clients: readonly number[]): number[] {
    return clients.map((client) => {
      const needs = Array.from(packetsOfClient(this.problem.packets, client), (packet) => -this.liftSlots(packet));
      if (this.allowed[client] >= needs.length) return 0;
      quickselect(needs, this.allowed[client]);
      return -needs[this.allowed[client]];
    });
  }

  /** The client for which that is highest. */
  neediest(clients: readonly number[], lifts = this.hardestLifts(clients)): { client: number; budget: number } {
    const budget = lifts.reduce((most, need) => Math.max(most, need), 0);
    return { client: clients[Math.max(0, lifts.indexOf(budget))], budget };
  }

  private stage({ cells, surcharges }: Pool, period: number, penaltyOf: PenaltyOf): number {
    const { allocator, spent, allowed, losses } = this;
    const { periods, starts, client, mbps } = this.problem.packets;
    if (allocator.whole) allocator.whole.turn = turnOf(period);
    let count = 0;
    let excess = 0;
    for (const cell of cells) {
      const surcharge = surcharges ? surcharges[this.problem.network.cells[cell].operator] : 0;
      for (
        let packet = starts[cell * periods + period], end = starts[cell * periods + period + 1];
        packet < end;
        packet++
      ) {
        const own = client[packet];
        allocator.stage(count++, own, mbps[packet], penaltyOf(own, spent[own] - losses[packet]), surcharge);
        excess += Math.max(0, spent[own] - allowed[own] - MENDABLE_EXCESS);
      }
    }
    allocator.leastShare = (SHARE_OF_EXCESS * excess) / periods;
    return count;
  }

  private solve(count: number, budget: number): number {
    const price = this.allocator.solve(count, budget);
    this.countFills(count * (1 + this.allocator.branchings));
    return price;
  }

  play(pool: Pool, period: number, penaltyOf: PenaltyOf): number {
    const { allocator, spent, losses, slots } = this;
    const { periods, starts, client } = this.problem.packets;
    allocator.mostBranchings = MOST_BRANCHINGS.play;
    const price = this.solve(this.stage(pool, period, penaltyOf), pool.budget);
    let place = 0;
    for (const cell of pool.cells) {
      for (
        let packet = starts[cell * periods + period], end = starts[cell * periods + period + 1];
        packet < end;
        packet++
      ) {
        const miss = allocator.slots[place] < allocator.needs[place] ? 1 : 0;
        slots[packet] = allocator.slots[place++];
        spent[client[packet]] += miss - losses[packet];
        losses[packet] = miss;
      }
    }
    return price;
  }

  /** For a `reach` above the budget the trees are the envelope's single leaves, which bound higher budgets too. */
  trees(
    pool: Pool,
    penalties: Float64Array,
    reach = pool.budget,
    span: Span = [0, this.problem.packets.periods],
  ): number[] {
    const { allocator } = this;
    const trees: number[] = [];
    const penaltyOf: PenaltyOf = (client) => penalties[client];
    allocator.tree = trees;
    allocator.mostBranchings = MOST_BRANCHINGS.bound;
    for (let period = span[0]; period < span[1]; period++) {
      const count = this.stage(pool, period, penaltyOf);
      if (reach > pool.budget) trees.push(allocator.envelopePrice(count, pool.budget, reach));
      else this.solve(count, pool.budget);
    }
    allocator.tree = undefined;
    return trees;
  }

  ceilingOver(span: Span, pool: Pool, penalties: Float64Array, reach: number): SpanCeiling {
    const { firstClient, clients } = this.problem.network.cells[pool.cells[0]];
    const trees = this.bracket.shortened(this.trees(pool, penalties, reach, span));
    const stated = { reach, trees, penalties: penalties.subarray(firstClient, firstClient + clients) };
    const bound = new PeriodBound(this.problem, pool.cells, stated, undefined, span);
    return { stated, at: (budget) => bound.at(budget) };
  }
}
