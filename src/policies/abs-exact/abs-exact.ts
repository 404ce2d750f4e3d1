import { MissAllocator } from '../../allocator/miss-allocator.js';
import { turnOf } from '../../allocator/slot-queue.js';
import type { Network } from '../../model/network.js';
import { flattenSharing, noSharing, type Sharing } from '../../model/sharing.js';
import { withWholeLoans } from '../../model/whole-loans.js';
import { spendable } from '../../model/whole-slots.js';
import { BUILT_IN_SETTINGS } from '../built-in-settings.js';
import type { BuiltInPolicy, CellPeriod, RunContext } from '../policy.js';
import { MissPenalties } from './miss-penalties.js';
import { SharingStep } from './sharing-step.js';

/** Branching settles one half-lifted packet, which is not worth a search among more than this many. */
const MOST_PACKETS_SEARCHED = 1000;

/**
 * ABS for the miss guarantee (1) in place of the hinge (9). Each period a cell maximises Σ Q − penalty · miss, and each
 * hyperperiod S takes a projected step toward the cells with the highest prices.
 */
export class AbsExact implements BuiltInPolicy {
  static readonly description = 'ABS for the miss guarantee';

  readonly initialSharing: Sharing;
  readonly hyperperiod: number;
  readonly prices: Float64Array;
  private readonly network: Network;
  private readonly allocator: MissAllocator;
  private readonly mostBranchings: number;
  private readonly penalties: MissPenalties;
  private readonly step: SharingStep;
  private period = 0;
  /** Whether the budget of the cell last served could have lifted all its packets to Qmin. */
  private allFit = true;

  constructor({ network, settings }: RunContext) {
    const own = settings['abs-exact'] ?? BUILT_IN_SETTINGS['abs-exact'].unwrap().parse({});
    this.network = network;
    this.prices = new Float64Array(network.cells.length);
    this.hyperperiod = own.hyperperiod ?? settings.abs.hyperperiod;
    this.initialSharing = own.initialSharing ? flattenSharing(own.initialSharing) : noSharing(network);
    this.allocator = new MissAllocator(network, () => network.guarantee);
    this.mostBranchings = this.allocator.mostBranchings;
    this.penalties = new MissPenalties(network, own);
    this.step = new SharingStep(network, this.initialSharing, this.hyperperiod, own.memory);
  }

  renegotiate(period: number): Sharing | undefined {
    this.period = period;
    if (period === 0 || period % this.hyperperiod !== 0) return undefined;
    const sharing = this.step.take(period);
    return this.network.wholeSlots ? withWholeLoans(this.network, sharing, true) : sharing;
  }

  allocate(cell: CellPeriod, given: number): void {
    const { index, count, packets, mbps, slots } = cell;
    const { allocator } = this;
    const { needs } = allocator;
    const budget = spendable(this.network, given);
    if (allocator.whole) allocator.whole.turn = turnOf(this.period);
    const { firstClient } = this.network.cells[index];
    for (let k = 0; k < count; k++) allocator.stage(k, firstClient + packets[k], mbps[packets[k]], 0);
    allocator.mostBranchings = count > MOST_PACKETS_SEARCHED ? 0 : this.mostBranchings;
    let price = allocator.solve(count, budget, () =>
      this.penalties.write(allocator.penalty, cell, budget, this.period),
    );
    const answer = allocator.slots;
    let needed = 0;
    for (let k = 0; k < count; k++) {
      slots[packets[k]] = answer[k];
      needed += needs[k];
      // The allocator's price leaves out a packet that the whole budget cannot lift, so its cell would never ask for more.
      if (needs[k] > budget) price = Math.max(price, allocator.penalty[k] / needs[k]);
    }
    this.allFit = needed <= budget;
    this.prices[index] = price;
    this.step.note(index, price, count);
  }

  reprice(index: number, price: number): void {
    this.step.note(index, price - this.prices[index], 0);
  }

  observe(cell: CellPeriod): void {
    this.penalties.observe(cell, this.allFit);
  }

  debts(): number[][] {
    const { debt } = this.penalties;
    return this.network.cells.map(({ firstClient, clients }) => [...debt.subarray(firstClient, firstClient + clients)]);
  }
}
