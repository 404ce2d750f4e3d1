import { NetworkAllocator } from '../allocator/network-allocator.js';
import { allowancePerPacket, kneeQuality } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import type { AllocatorClaim, BuiltInPolicy, CellPeriod } from './policy.js';

/** The per-period half of ABS: RA under each client's debt, and the debts' update. It never renegotiates. */
export class DebtScheduler implements BuiltInPolicy {
  /** P, by client of the network. */
  protected readonly debt: Float64Array;
  /** By cell: the price of its last allocation. */
  readonly prices: Float64Array;
  protected readonly allocator: NetworkAllocator;
  private readonly knee: number;
  private readonly allowance: number;

  constructor(
    protected readonly network: Network,
    protected readonly v: number,
  ) {
    this.debt = new Float64Array(network.curves.length);
    this.prices = new Float64Array(network.cells.length);
    this.allocator = new NetworkAllocator(network);
    this.knee = kneeQuality(network.guarantee);
    this.allowance = allowancePerPacket(network.guarantee);
  }

  allocate(cell: CellPeriod, budget: number): void {
    this.allocateUnder(this.debt, cell, budget);
  }

  protected readonly allocateUnder = (debt: Float64Array, cell: CellPeriod, budget: number): void => {
    const { allocator } = this;
    const { index, count, packets, slots } = cell;
    allocator.stageCell(cell, this.network.cells[index].firstClient, debt);
    this.prices[index] = allocator.solve(index, count, budget, this.v);
    const given = allocator.slots;
    for (let k = 0; k < count; k++) slots[packets[k]] = given[k];
  };

  /** (19) */
  readonly observe = ({ index, count, packets, quality }: CellPeriod): void => {
    const { debt, knee, allowance } = this;
    const { firstClient } = this.network.cells[index];
    for (let k = 0; k < count; k++) {
      const client = packets[k];
      const shortfall = knee - quality[client];
      const owed = debt[firstClient + client] + (shortfall > 0 ? shortfall : 0);
      debt[firstClient + client] = owed > allowance ? owed - allowance : 0;
    }
  };

  protected ofCell(byClient: Float64Array, index: number): Float64Array {
    const { firstClient, clients } = this.network.cells[index];
    return byClient.subarray(firstClient, firstClient + clients);
  }

  allocatorClaim({ index }: CellPeriod): AllocatorClaim {
    return { v: this.v, debts: this.ofCell(this.debt, index), price: this.prices[index] };
  }

  debts(): number[][] {
    return this.network.cells.map((_, index) => Array.from(this.ofCell(this.debt, index)));
  }
}
