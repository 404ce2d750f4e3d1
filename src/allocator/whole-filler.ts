import type { Network } from '../model/network.js';
import type { Curve } from '../model/quality.js';
import { slotWorth, wholeBudget, wholeDemand, wholeSlotsFor } from '../model/whole-slots.js';
import { type Filler, LEAST_MBPS } from './floor-filler.js';
import { SlotQueue } from './slot-queue.js';

/** More are never handed out, since doubles must count them one by one. */
export const MOST_WHOLE_SLOTS = 1e12;
/** The level at a budget that does not cover the floors. */
const UNPAYABLE_LEVEL = 1e-20;
const MOST_STEPS = 200;
/** A packet may be charged for its shortfall below this many qualities. */
const TIERS = 2;

/**
 * Water-filling in whole slots. A packet's worth is its quality, less any charges for shortfall and any surcharge on
 * its slots. That is concave, so the best allocation takes the slots that add most. At any price the packets ask for
 * just such a set. From a price that nearly clears the budget, single slots are added or taken back until it does.
 */
export class WholeFiller implements Filler {
  /** By place. */
  readonly floors: Float64Array;
  readonly slots: Float64Array;
  readonly mbpsPerSlot: Float64Array;
  readonly surcharge: Float64Array;
  readonly client: Int32Array;
  /** The curve's offset in slots. For a logarithm with no charge, it may be changed after `stage`. */
  readonly shift: Float64Array;
  /** From 0 to 1: where among the places the winners of ties begin. */
  turn = 0;
  /** At `TIERS * place + tier`: the quality charged below, the slots that reach it, and the charge. */
  private readonly knee: Float64Array;
  private readonly need: Float64Array;
  private readonly weight: Float64Array;
  private readonly queue: SlotQueue;
  private readonly curves: readonly Curve[];
  private readonly perSlot: number;
  /** About level × d(demand)/d(level), from the last call of `demand`. */
  private response = 0.5;
  /** The worth of one more slot, after `mend`. */
  private price = 0.5;
  /** Neighbours are often alike, so the last exponential and logarithm are kept. */
  private lastRatio = Number.NaN;
  private lastReach = 0.5;
  private lastShifted = Number.NaN;
  private lastGrowth = 0.5;

  constructor({ curves, slotsPerPeriod }: Pick<Network, 'curves' | 'slotsPerPeriod'>, capacity: number) {
    const byPlace = (each = 1): Float64Array => new Float64Array(each * capacity);
    this.floors = byPlace();
    this.slots = byPlace();
    this.mbpsPerSlot = byPlace();
    this.surcharge = byPlace();
    this.shift = byPlace();
    this.knee = byPlace(TIERS);
    this.need = byPlace(TIERS);
    this.weight = byPlace(TIERS);
    this.client = new Int32Array(capacity);
    this.queue = new SlotQueue(capacity);
    this.curves = curves;
    this.perSlot = 1 / slotsPerPeriod;
  }

  stage(place: number, client: number, mbps: number, surcharge: number): void {
    const mbpsPerSlot = mbps > LEAST_MBPS ? mbps * this.perSlot : 0;
    this.client[place] = client;
    this.mbpsPerSlot[place] = mbpsPerSlot;
    this.surcharge[place] = surcharge;
    this.shift[place] = mbpsPerSlot === 0 ? 0 : this.curves[client].offset / mbpsPerSlot;
    this.need[TIERS * place] = this.need[TIERS * place + 1] = 0;
  }

  /** Charges a staged packet `weight` for each unit of quality below `knee`, at the rate `kneeMbps`. Tier 1 lies below tier 0, and adds to it. */
  charge(place: number, tier: number, knee: number, kneeMbps: number, weight: number): void {
    this.knee[TIERS * place + tier] = knee;
    this.need[TIERS * place + tier] = wholeSlotsFor(kneeMbps, this.mbpsPerSlot[place]);
    this.weight[TIERS * place + tier] = weight;
  }

  /** What one more slot adds to a packet that has `slots`. */
  gain(place: number, slots: number): number {
    const mbpsPerSlot = this.mbpsPerSlot[place];
    if (mbpsPerSlot === 0) return 0;
    const curve = this.curves[this.client[place]];
    const shifted = slots + this.shift[place];
    if (curve.power === 0 && shifted !== this.lastShifted) {
      this.lastShifted = shifted;
      this.lastGrowth = Math.log1p(1 / shifted);
    }
    const step = curve.power === 0 ? curve.gain * this.lastGrowth : slotWorth(curve, mbpsPerSlot, slots);
    let gain = step - this.surcharge[place];
    for (let at = TIERS * place; at < TIERS * (place + 1) && slots < this.need[at]; at++) {
      const mended = slots + 1 < this.need[at] ? step : this.knee[at] - curve.quality(slots * mbpsPerSlot);
      gain += this.weight[at] * Math.max(0, mended);
    }
    return gain;
  }

  /** The slots that add more than `cost` each to the packet's quality. */
  freeDemand(place: number, cost: number): number {
    const curve = this.curves[this.client[place]];
    if (curve.power !== 0) return wholeDemand(curve, this.mbpsPerSlot[place], cost);
    const ratio = cost / curve.gain;
    if (ratio !== this.lastRatio) {
      this.lastRatio = ratio;
      this.lastReach = 1 / Math.expm1(ratio);
    }
    return Math.max(0, Math.ceil(this.lastReach - this.shift[place]));
  }

  /** For a packet that would freely take `free` slots, which leaves it below its knee. */
  private chargedDemand(place: number, price: number, free: number): number {
    const { need, weight } = this;
    let slots = free;
    for (let at = TIERS * place, steepness = 1; at < TIERS * (place + 1) && slots < need[at]; at++) {
      steepness += weight[at];
      const wanted = this.freeDemand(place, (price + this.surcharge[place]) / steepness);
      // The slot that crosses the knee mends only a part of its quality.
      const crosses = wanted >= need[at] && this.gain(place, need[at] - 1) > price;
      slots = Math.max(slots, crosses ? need[at] : Math.min(wanted, need[at] - 1));
    }
    return slots;
  }

  demand(count: number, level: number): number {
    const { floors, slots, surcharge, mbpsPerSlot, shift, need } = this;
    const price = 1 / level;
    let used = 0;
    let response = 0;
    for (let place = 0; place < count; place++) {
      let wanted = mbpsPerSlot[place] === 0 ? 0 : this.freeDemand(place, price + surcharge[place]);
      let moves = wanted > floors[place];
      if (wanted < need[TIERS * place] && mbpsPerSlot[place] > 0) {
        wanted = this.chargedDemand(place, price, wanted);
        moves = wanted > floors[place] && wanted < need[TIERS * place] - 1;
      }
      if (moves) response += (wanted + shift[place]) / (1 + surcharge[place] * level);
      slots[place] = wanted > floors[place] ? wanted : floors[place];
      used += slots[place];
    }
    this.response = response;
    return used;
  }

  /**
   * Spends the whole slots of `budget`, and returns 1 / the worth of one more, or `highest` if that is less. `guess` is
   * a level to start from, such as that of the real-valued answer. Floors are kept even if the budget is too small.
   */
  fill(count: number, budget: number, highest: number, guess = 0): number {
    const { floors, slots, shift } = this;
    const total = budget > 0 ? Math.min(MOST_WHOLE_SLOTS, wholeBudget(budget)) : 0;
    let [held, shifted, gains, surcharges] = [0, total, 0, 0];
    for (let place = 0; place < count; place++) {
      held += floors[place];
      slots[place] = floors[place];
      if (this.mbpsPerSlot[place] === 0) continue;
      const { gain } = this.curves[this.client[place]];
      shifted += shift[place];
      gains += gain;
      surcharges += gain * this.surcharge[place];
    }
    if (!(held <= total)) return UNPAYABLE_LEVEL;
    if (gains === 0) return highest;
    // With no guess: about the answer for logarithms, if nobody is on a floor or charged.
    const start = guess > 0 ? guess : 1 / Math.max(gains / shifted - surcharges / gains, (0.01 * gains) / shifted);
    const spare = total - held <= 2 ? total - held : this.nearlyClear(count, total, Math.min(start, highest), highest);
    this.mend(count, spare);
    return Math.min(highest, 1 / this.price);
  }

  /** Safeguarded Newton steps, until about a slot for each packet is left to mend. Returns the slots left over. */
  private nearlyClear(count: number, total: number, start: number, highest: number): number {
    let [level, below, above, stride] = [start, 0, Infinity, 1.5];
    for (let step = 1; step < MOST_STEPS && above > below * (1 + 1e-15); step++) {
      const spare = total - this.demand(count, level);
      if (Math.abs(spare) <= count + 2 || (spare > 0 && level === highest)) return spare;
      if (spare > 0) below = level;
      else above = level;
      let next = level + (level * spare) / this.response;
      if (!(next > below && next < above) || (step > 4 && step % 2 === 1)) {
        next = below === 0 ? above / stride : above === Infinity ? below * stride : Math.sqrt(below * above);
        stride = Math.min(1e10, stride * stride);
      }
      level = Math.min(next, highest);
    }
    return total - this.demand(count, below);
  }

  /** Hands out `spare` slots where they add most, or takes back as many where they add least. */
  private mend(count: number, spare: number): void {
    const { slots, floors, queue } = this;
    const { keys } = queue;
    const first = Math.floor(this.turn * count);
    if (spare < 0) {
      for (let place = 0; place < count; place++)
        keys[place] = slots[place] > floors[place] ? -this.gain(place, slots[place] - 1) : -Infinity;
      queue.arrange(count, first);
      for (let left = spare; left < 0; left++) {
        const place = queue.top;
        this.price = Math.max(0, -keys[place]);
        queue.lower(--slots[place] > floors[place] ? -this.gain(place, slots[place] - 1) : -Infinity);
      }
      return;
    }
    for (let place = 0; place < count; place++) keys[place] = this.gain(place, slots[place]);
    queue.arrange(count, first);
    for (let left = spare; left >= 1 && keys[queue.top] > 0; ) {
      const place = queue.top;
      // So many are left only on a channel with almost no capacity, where doubles tell no slot from the next.
      const handed = left > 2 * count + 4 ? Math.floor(left / 2) : 1;
      slots[place] += handed;
      left -= handed;
      queue.lower(this.gain(place, slots[place]));
    }
    this.price = Math.max(0, keys[queue.top]);
  }

  worth(count: number): number {
    const { slots, mbpsPerSlot, surcharge, client, curves } = this;
    let total = 0;
    for (let place = 0; place < count; place++)
      total += curves[client[place]].quality(slots[place] * mbpsPerSlot[place]) - surcharge[place] * slots[place];
    return total;
  }

  /**
   * The highest cost of a slot at which a packet would rather have `need` slots than fewer and a penalty. That is the
   * least, over the fewer slots that it might keep, of what the others are worth each; Dinkelbach's method falls to it.
   */
  highestLiftCost(place: number, need: number, penalty: number): number {
    const { gain, power, offset } = this.curves[this.client[place]];
    const shift = this.shift[place];
    const top = power === 0 ? 0 : gain / power / (need * this.mbpsPerSlot[place] + offset) ** power;
    let cost = Infinity;
    for (let kept = need - 1; ; ) {
      const growth = Math.log1p((need - kept) / (kept + shift));
      const each = ((power === 0 ? gain * growth : top * Math.expm1(power * growth)) + penalty) / (need - kept);
      if (!(each < cost)) return cost;
      cost = each;
      const wanted = need === 1 ? 0 : Math.min(need - 1, this.freeDemand(place, cost));
      if (wanted === kept) return cost;
      kept = wanted;
    }
  }
}
