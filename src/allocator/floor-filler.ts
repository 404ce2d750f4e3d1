import type { Deployment } from '../model/network.js';
import type { Curve } from '../model/quality.js';
import { FLOORS, MBPS_PER_SLOT, SHIFT, SLOTS, SURCHARGE, WEIGHT } from './floor-map.js';

/** Less capacity than this counts as none. */
export const LEAST_MBPS = 1e-100;
const MOST_STEPS = 200;

/** Shares a budget among staged packets for the most quality, above their floors. The arrays are by place. */
export interface Filler {
  readonly floors: Float64Array;
  readonly slots: Float64Array;
  readonly mbpsPerSlot: Float64Array;
  readonly surcharge: Float64Array;
  readonly client: Int32Array;
  stage(place: number, client: number, mbps: number, surcharge: number): void;
  /** Writes the slots taken at `level`, and returns their sum. */
  demand(count: number, level: number): number;
  /** Spends `budget`, which must cover the floors, and returns the level: `highest` if slots are left even there. */
  fill(count: number, budget: number, highest: number): number;
  /** The quality of the slots, less their surcharges, and perhaps less a constant of the staged packets. */
  worth(count: number): number;
}

/**
 * Water-filling above floors: each packet takes what it would buy at the price, or its floor if that is more. A packet
 * may also pay a surcharge on each slot. The water level is 1 / price.
 */
export class FloorFiller implements Filler {
  /** By place. */
  readonly floors: Float64Array;
  readonly slots: Float64Array;
  readonly mbpsPerSlot: Float64Array;
  readonly surcharge: Float64Array;
  readonly client: Int32Array;
  /** A packet buys (weight / price)^root − shift slots. */
  private readonly weight: Float64Array;
  private readonly root: Float64Array;
  private readonly shift: Float64Array;
  private readonly curves: readonly Curve[];
  protected readonly perSlot: number;
  /** level × d(demand)/d(level), from the last call of `demand`. */
  protected response = 0.5;

  /** `byPlace` makes the array of that number in floor-map.ts. */
  constructor(
    { curves, slotsPerPeriod }: Deployment,
    capacity: number,
    byPlace: (array: number) => Float64Array = () => new Float64Array(capacity),
  ) {
    this.floors = byPlace(FLOORS);
    this.slots = byPlace(SLOTS);
    this.surcharge = byPlace(SURCHARGE);
    this.weight = byPlace(WEIGHT);
    this.shift = byPlace(SHIFT);
    this.mbpsPerSlot = byPlace(MBPS_PER_SLOT);
    this.root = new Float64Array(capacity).fill(1);
    this.client = new Int32Array(capacity);
    this.curves = curves;
    this.perSlot = 1 / slotsPerPeriod;
  }

  stage(place: number, client: number, mbps: number, surcharge: number): void {
    const { gain, offset, power } = this.curves[client];
    const mbpsPerSlot = mbps > LEAST_MBPS ? mbps * this.perSlot : 0;
    this.client[place] = client;
    this.mbpsPerSlot[place] = mbpsPerSlot;
    this.surcharge[place] = surcharge;
    this.weight[place] = mbpsPerSlot === 0 ? 0 : power === 0 ? gain : gain / mbpsPerSlot ** power;
    this.root[place] = power === 0 ? 1 : 1 / (1 + power);
    this.shift[place] = mbpsPerSlot === 0 ? 0 : offset / mbpsPerSlot;
  }

  demand(count: number, level: number): number {
    const { floors, slots, surcharge, weight, root, shift } = this;
    let used = 0;
    let response = 0;
    for (let place = 0; place < count; place++) {
      const damping = surcharge[place] === 0 ? 1 : 1 / (1 + surcharge[place] * level);
      const linear = weight[place] * level * damping;
      const shifted = root[place] === 1 ? linear : linear ** root[place];
      const wanted = shifted - shift[place];
      if (wanted > floors[place]) response += shifted * damping * root[place];
      slots[place] = wanted > floors[place] ? wanted : floors[place];
      used += slots[place];
    }
    this.response = response;
    return used;
  }

  /** The level at which the first packet leaves its floor. */
  private lowestMovingLevel(count: number): number {
    let highestPrice = 0;
    for (let place = 0; place < count; place++) {
      if (this.weight[place] === 0) continue;
      const shifted = this.floors[place] + this.shift[place];
      const worth = this.weight[place] / (this.root[place] === 1 ? shifted : shifted ** (1 / this.root[place]));
      highestPrice = Math.max(highestPrice, worth - this.surcharge[place]);
    }
    return 1 / highestPrice;
  }

  /** The level that spends the budget on logarithms, if nobody is on a floor. */
  protected freeLevel(count: number, budget: number): number {
    let total = budget;
    let weights = 0;
    for (let place = 0; place < count; place++) {
      total += this.shift[place];
      weights += this.weight[place];
    }
    return weights > 0 ? total / weights : Infinity;
  }

  /** By safeguarded Newton steps. */
  fill(count: number, budget: number, highest: number): number {
    let level = Math.min(highest, Math.max(this.freeLevel(count, budget), 1 / highest));
    let below = 0;
    let above = Infinity;
    for (let step = 1; ; step++) {
      const spare = budget - this.demand(count, level);
      const { response } = this;
      if (spare >= 0) below = level;
      else above = level;
      if (response > 0 && Math.abs(spare) <= 1e-13 * (budget + response)) return this.trim(count, spare, level);
      if (below === highest || above <= below * (1 + 1e-15) || step === MOST_STEPS)
        return this.trim(count, spare, level);
      let next = level + (level * spare) / response;
      if (response === 0) {
        const moving = Math.min(highest, this.lowestMovingLevel(count));
        if (spare <= 1e-13 * budget) return moving;
        next = moving * (1 + 1e-9);
      }
      if (!(next > below && next < above) || (step > 8 && step % 2 === 1))
        next = below === 0 ? above / 8 : above === Infinity ? below * 8 : Math.sqrt(below * above);
      level = Math.min(next, highest);
    }
  }

  /** On a channel with almost no capacity, slots are a small difference of large numbers and can overshoot. */
  private trim(count: number, spare: number, level: number): number {
    if (spare >= -1e-12) return level;
    const { floors, slots } = this;
    let loose = 0;
    for (let place = 0; place < count; place++) loose += slots[place] - floors[place];
    const keep = Math.max(0, 1 + spare / loose);
    for (let place = 0; place < count; place++) slots[place] = floors[place] + keep * (slots[place] - floors[place]);
    return level;
  }

  worth(count: number): number {
    const { slots, mbpsPerSlot, surcharge, client, curves } = this;
    let total = 0;
    for (let place = 0; place < count; place++)
      total += curves[client[place]].quality(slots[place] * mbpsPerSlot[place]) - surcharge[place] * slots[place];
    return total;
  }
}
