import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { kneeQuality, PAPER_GUARANTEE } from '../../model/guarantee.js';
import { Curve, PAPER_QUALITY } from '../../model/quality.js';

/** Enough to hold slots and price to the 1e-9 that the reference cases ask for, and no more. */
const RELATIVE_WIDTH = 1e-11;

/** RA the usual way, for the paper's settings: terms worked out once, a tight bracket, and bisection on the water level. */
export class BisectionAllocator {
  price = 0;
  passes = 0;
  private readonly curve = new Curve(PAPER_QUALITY);
  private readonly kneeMbps = this.curve.rateFor(kneeQuality(PAPER_GUARANTEE)) + this.curve.offset;
  private readonly shift: Float64Array;
  private readonly knee: Float64Array;
  private readonly weight: Float64Array;

  constructor(capacity: number) {
    this.shift = new Float64Array(capacity);
    this.knee = new Float64Array(capacity);
    this.weight = new Float64Array(capacity);
  }

  private slotsAt(n: number, level: number): number {
    const wanted = level >= this.knee[n] ? level : Math.min(this.weight[n] * level, this.knee[n]);
    return wanted > this.shift[n] ? wanted - this.shift[n] : 0;
  }

  /** Every capacity must be above 0. */
  allocateInto(slots: Float64Array, mbps: Float64Array, debt: Float64Array, budget: number, v: number): void {
    const count = mbps.length;
    let total = budget;
    let heaviest = 1;
    let low = Infinity;
    for (let n = 0; n < count; n++) {
      const slotsPerMbps = PAPER_SLOTS_PER_PERIOD / mbps[n];
      this.shift[n] = this.curve.offset * slotsPerMbps;
      this.knee[n] = this.kneeMbps * slotsPerMbps;
      this.weight[n] = 1 + debt[n] / v;
      total += this.shift[n];
      heaviest = Math.max(heaviest, this.weight[n]);
      low = Math.min(low, this.shift[n]);
    }
    let high = total / count;
    low = (low + budget / count) / heaviest;
    for (this.passes = 1; high - low > RELATIVE_WIDTH * high; this.passes++) {
      const level = (low + high) / 2;
      let used = 0;
      for (let n = 0; n < count; n++) used += this.slotsAt(n, level);
      if (used > budget) high = level;
      else low = level;
    }
    for (let n = 0; n < count; n++) slots[n] = this.slotsAt(n, low);
    this.price = count === 0 ? 0 : (v * this.curve.gain) / low;
  }
}
