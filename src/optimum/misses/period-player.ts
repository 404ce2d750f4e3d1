import { MissAllocator } from '../../allocator/miss-allocator.js';
import { liftQuality } from '../../model/guarantee.js';
import type { Problem } from '../problem.js';

/** What one more miss costs a client that has `misses` in its other periods. */
export type PenaltyOf = (client: number, misses: number) => number;

/** Cells that share one budget in every period. */
export interface Pool {
  readonly cells: readonly number[];
  readonly budget: number;
  /** By operator: what its packets pay for a slot on top of the price. */
  readonly surcharges?: Float64Array;
}

/** A period is played many times over and need only be good, but its bound is taken once. */
const MOST_BRANCHINGS = { play: 40, bound: 400 };

/** One whole schedule under the miss guarantee, changed a period at a time. */
export class PeriodPlayer {
  /** By packet. */
  readonly slots: Float64Array;
  readonly missed: Uint8Array;
  /** By client. */
  readonly misses: Float64Array;
  readonly allocator: MissAllocator;
  /** Every period once. Neighbours lie far apart, so that a burst is not settled all at once. */
  readonly order: Int32Array;
  /** The slots that lift a packet to Qmin. */
  readonly liftSlots: (packet: number) => number;

  constructor(
    readonly problem: Problem,
    capacity: number,
  ) {
    const { network, packets } = problem;
    this.slots = new Float64Array(packets.mbps.length);
    this.missed = new Uint8Array(packets.mbps.length);
    this.misses = new Float64Array(network.curves.length);
    this.allocator = new MissAllocator(network, capacity);
    const rates = network.curves.map((curve) => curve.rateFor(liftQuality(network.guarantee)));
    this.liftSlots = (packet) => {
      const rate = rates[packets.client[packet]];
      return rate === 0 ? 0 : (rate * network.slotsPerPeriod) / packets.mbps[packet];
    };
    const turn = (period: number): number => (period * 0.6180339887498949) % 1;
    this.order = Int32Array.from({ length: packets.periods }, (_, period) => period).sort((a, b) => turn(a) - turn(b));
  }

  private stage({ cells, surcharges }: Pool, period: number, penaltyOf: PenaltyOf): number {
    const { allocator, misses, missed } = this;
    const { periods, starts, client, mbps } = this.problem.packets;
    let count = 0;
    for (const cell of cells) {
      const surcharge = surcharges ? surcharges[this.problem.network.cells[cell].operator] : 0;
      for (
        let packet = starts[cell * periods + period], end = starts[cell * periods + period + 1];
        packet < end;
        packet++
      ) {
        const own = client[packet];
        allocator.stage(count++, own, mbps[packet], penaltyOf(own, misses[own] - missed[packet]), surcharge);
      }
    }
    return count;
  }

  /** Solves the period afresh, and returns its price. */
  play(pool: Pool, period: number, penaltyOf: PenaltyOf): number {
    const { allocator, misses, missed, slots } = this;
    const { periods, starts, client } = this.problem.packets;
    allocator.mostBranchings = MOST_BRANCHINGS.play;
    const price = allocator.solve(this.stage(pool, period, penaltyOf), pool.budget);
    let place = 0;
    for (const cell of pool.cells) {
      for (
        let packet = starts[cell * periods + period], end = starts[cell * periods + period + 1];
        packet < end;
        packet++
      ) {
        const miss = allocator.slots[place] < allocator.needs[place] ? 1 : 0;
        slots[packet] = allocator.slots[place++];
        misses[client[packet]] += miss - missed[packet];
        missed[packet] = miss;
      }
    }
    return price;
  }

  /** Whether a client that is over its allowance misses in this period. */
  isAtFault({ cells }: Pool, period: number): boolean {
    const { misses, missed } = this;
    const { packets, allowances } = this.problem;
    const { periods, starts, client } = packets;
    for (const cell of cells) {
      for (
        let packet = starts[cell * periods + period], end = starts[cell * periods + period + 1];
        packet < end;
        packet++
      )
        if (missed[packet] === 1 && misses[client[packet]] > allowances[client[packet]]) return true;
    }
    return false;
  }

  /**
   * Every period's search tree under fixed penalties, by client of the network. For a `reach` above the budget the
   * trees are the envelope's single leaves, which bound higher budgets too. The schedule is left as it is.
   */
  trees(pool: Pool, penalties: Float64Array, reach = pool.budget): number[] {
    const { allocator } = this;
    const trees: number[] = [];
    const penaltyOf: PenaltyOf = (client) => penalties[client];
    allocator.tree = trees;
    allocator.mostBranchings = MOST_BRANCHINGS.bound;
    for (let period = 0; period < this.problem.packets.periods; period++) {
      const count = this.stage(pool, period, penaltyOf);
      if (reach > pool.budget) trees.push(allocator.envelopePrice(count, pool.budget, reach));
      else allocator.solve(count, pool.budget);
    }
    allocator.tree = undefined;
    return trees;
  }
}
