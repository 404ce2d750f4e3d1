import { kneeQuality } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import { type Kernel, Register } from './kernel.js';
import { WholeFiller } from './whole-filler.js';

/** RA in whole slots: turns a kernel's real-valued answer into the best whole one. */
export class WholeRounder {
  /** By place: whose curve the packet has. */
  readonly client: Int32Array;
  private readonly filler: WholeFiller;
  private readonly knee: number;
  /** By client. */
  private readonly kneeMbps: Float64Array;

  constructor(network: Pick<Network, 'curves' | 'guarantee' | 'slotsPerPeriod'>, capacity: number) {
    this.filler = new WholeFiller(network, capacity);
    this.client = this.filler.client;
    this.knee = kneeQuality(network.guarantee);
    this.kneeMbps = Float64Array.from(network.curves, (curve) => curve.rateFor(this.knee));
  }

  /**
   * Replaces the slots that the kernel has just found at `realPrice`, and returns the worth of one more whole slot.
   * `turn`, from 0 to 1, says where among the places the winners of ties begin.
   */
  round({ mbps, debt, slots, registers }: Kernel, count: number, realPrice: number, turn = 0): number {
    const { filler, client, knee, kneeMbps } = this;
    const v = registers[Register.v];
    for (let place = 0; place < count; place++) {
      filler.stage(place, client[place], mbps[place], 0);
      if (debt[place] > 0) filler.charge(place, 0, knee, kneeMbps[client[place]], debt[place] / v);
    }
    filler.turn = turn;
    const level = filler.fill(count, registers[Register.budget], Infinity, realPrice > 0 ? v / realPrice : 0);
    for (let place = 0; place < count; place++) slots[place] = filler.slots[place];
    return v / level;
  }
}
