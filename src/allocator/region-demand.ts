import type { Network } from '../model/network.js';
import { Register } from './kernel.js';
import { NetworkAllocator } from './network-allocator.js';

const MAX_STEPS = 200;

/** The packets of one region in one period, and what their operators ask for at given prices. */
export class RegionDemand {
  readonly allocator: NetworkAllocator;
  /** Operator i's packets are in the places from `starts[i]` up to `ends[i]`. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** By operator: whether it has a packet that slots can help. */
  readonly active: Uint8Array;
  /** By operator: the slots that its packets hold in `allocator.slots`. */
  readonly used: Float64Array;
  private places = 0;
  private readonly registers: Float64Array;

  constructor(network: Network) {
    const { operators, regions, cells } = network;
    const clientsByRegion = new Array<number>(regions).fill(0);
    for (const cell of cells) clientsByRegion[cell.region] += cell.clients;
    this.allocator = new NetworkAllocator(network, Math.max(...clientsByRegion) + operators);
    this.registers = this.allocator.kernel.registers;
    this.starts = new Int32Array(operators);
    this.ends = new Int32Array(operators);
    this.active = new Uint8Array(operators);
    this.used = new Float64Array(operators);
  }

  /** Claims places for an operator's packets and returns the first. Call it for every operator in turn, from 0. */
  reserve(operator: number, count: number): number {
    const start = operator === 0 ? 0 : this.places;
    this.starts[operator] = start;
    this.ends[operator] = start + count;
    // The kernel works in pairs, so an odd count is followed by a packet with no capacity.
    this.places = start + count + (count % 2);
    if (count % 2 === 1) this.allocator.kernel.mbps[start + count] = 0;
    return start;
  }

  /** Call once the packets are staged. */
  prepare(v: number): void {
    const { kernel } = this.allocator;
    this.registers[Register.v] = v;
    kernel.prepare(this.places);
    for (let operator = 0; operator < this.active.length; operator++) {
      let place = this.starts[operator];
      while (place < this.ends[operator] && !(kernel.mbps[place] > 1e-100)) kernel.slots[place++] = 0;
      this.active[operator] = place < this.ends[operator] ? 1 : 0;
      this.used[operator] = 0;
    }
  }

  /** An active operator's demand at the water level 1 / price. */
  demandAt(operator: number, level: number): number {
    this.registers[Register.level] = level;
    this.allocator.kernel.demand(this.starts[operator], this.ends[operator]);
    this.used[operator] = this.registers[Register.used];
    return this.used[operator];
  }

  /**
   * Shares `supply` among the first `count` of `members`, whose `prices` may only move together and must stay at 0
   * or more. Sets their `prices` and `budgets`. Slots that nobody wants go to the member whose price is 0.
   */
  clear(members: Int32Array, count: number, supply: number, prices: Float64Array, budgets: Float64Array): void {
    const { active, used } = this;
    let cheapest = members[0];
    let activeFloor = Infinity;
    let packets = 0;
    for (let k = 0; k < count; k++) {
      const member = members[k];
      if (prices[member] < prices[cheapest]) cheapest = member;
      if (!active[member]) continue;
      activeFloor = Math.min(activeFloor, prices[member]);
      packets += this.ends[member] - this.starts[member];
    }
    const floor = prices[cheapest];
    let rise = -floor;
    let total = 0;
    if (packets > 0) {
      const highest = 1 / (activeFloor - floor);
      const level = this.findLevel(
        members,
        count,
        supply,
        prices,
        activeFloor,
        Math.min(highest, supply / packets),
        highest,
      );
      if (level < highest) rise = 1 / level - activeFloor;
      for (let k = 0; k < count; k++) total += used[members[k]];
    }
    const scale = total > supply ? supply / total : 1;
    for (let k = 0; k < count; k++) {
      prices[members[k]] += rise;
      budgets[members[k]] = scale * used[members[k]];
    }
    budgets[cheapest] += Math.max(0, supply - total);
  }

  /** Safeguarded Newton on the water level of the active member with the lowest price. */
  private findLevel(
    members: Int32Array,
    count: number,
    supply: number,
    prices: Float64Array,
    activeFloor: number,
    guess: number,
    highest: number,
  ): number {
    let level = guess;
    let below = 0;
    let above = Infinity;
    for (let step = 1; ; step++) {
      let spare = supply;
      let response = 0;
      for (let k = 0; k < count; k++) {
        const member = members[k];
        if (!this.active[member]) continue;
        const damping = 1 / (1 + (prices[member] - activeFloor) * level);
        spare -= this.demandAt(member, level * damping);
        response += this.registers[Register.free] * damping;
      }
      if (spare > 0) below = level;
      else above = level;
      const settled = Math.abs(spare) <= 1e-12 * (supply + response) || above <= below * (1 + 1e-15);
      if (settled || below === highest || step === MAX_STEPS) return level;
      let next = Math.min(level + (level * spare) / response, level * 1e3);
      if (!(next > below && next < above) || (step > 8 && step % 2 === 1)) {
        next = below === 0 ? above / 8 : above === Infinity ? below * 8 : Math.sqrt(below * above);
      }
      level = Math.min(next, highest);
    }
  }

  /** Scales an operator's slots down where rounding left them above its budget. */
  fitInto(operator: number, budget: number): void {
    if (this.used[operator] <= budget) return;
    const scale = budget / this.used[operator];
    for (let place = this.starts[operator]; place < this.ends[operator]; place++) this.allocator.slots[place] *= scale;
  }
}
