import { allowancePerPacket } from '../../model/guarantee.js';
import type { Network } from '../../model/network.js';
import { spendable } from '../../model/whole-slots.js';
import { type CellReport, REPORTED_BUDGETS } from './cell-report.js';

/** What a cell remembers of a period: these figures, then its price at each reported budget. */
export const Figure = {
  packets: 0,
  /** The slots that would put every packet on its knee. */
  need: 1,
  /** The same without the packets that are too dear to lift. */
  modestNeed: 2,
  /** The curves' offsets in slots, and the quality lost when rate + offset is cut by a factor of e: both summed. */
  shift: 3,
  stake: 4,
  firstPrice: 5,
} as const;
export const FIGURES = Figure.firstPrice + REPORTED_BUDGETS.length;

/** Recent periods are taken to be of a new regime when their mean is this many standard errors from the older ones'. */
const CHANGE_SIGNIFICANCE = 4.5;
const SHORTEST_WINDOW = 10;
/** A short history has seen no burst, so it is padded with this many periods' worth of a normal tail. */
const PRIOR_PERIODS = 200;
/** The upper half of a normal distribution in steps of half a standard deviation, as (z, probability). */
const NORMAL_TAIL = Array.from({ length: 10 }, (_, step) => {
  const z = 0.25 + step / 2;
  return [z, (0.5 * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)];
});

/** The least budget up to `most` at which a falling cost is within `limit`. */
function leastBudget(cost: (budget: number) => number, limit: number, most: number, whole = false): number {
  if (cost(most) > limit) return Infinity;
  let [low, high] = [whole ? -1 : 0, most];
  for (let step = 0; whole ? high - low > 1 : step < 12; step++) {
    const middle = whole ? Math.ceil((low + high - 1) / 2) : (low + high) / 2;
    if (cost(middle) > limit) low = middle;
    else high = middle;
  }
  return high;
}

/** A cell's recent periods, cut short whenever its load or its channels change. */
export class CellHistory {
  /** Grows with the run until it holds `memory` periods, and only then wraps around. */
  private ring = new Float64Array(0);
  private written = 0;
  private length = 0;

  constructor(
    private readonly network: Network,
    private readonly memory: number,
  ) {}

  remember(figures: Float64Array): void {
    const at = (this.written++ % this.memory) * FIGURES;
    if (at === this.ring.length) {
      const longer = new Float64Array(Math.min(this.memory, 2 * this.written) * FIGURES);
      longer.set(this.ring);
      this.ring = longer;
    }
    this.ring.set(figures, at);
    this.length = Math.min(this.memory, this.length + 1);
  }

  /** One figure of each remembered period, newest first. */
  private column(figure: number): Float64Array {
    const { ring } = this;
    const values = new Float64Array(this.length);
    let at = ((this.written - 1) % this.memory) * FIGURES + figure;
    for (let age = 0; age < values.length; age++) {
      values[age] = ring[at];
      at += at < FIGURES ? ring.length - FIGURES : -FIGURES;
    }
    return values;
  }

  /** Tests windows of growing length against all that is older, and keeps only the most significant one. */
  private forgetBeforeChange(figure: number): void {
    const values = this.column(figure);
    const { mean, deviation } = moments(values);
    let strongest = CHANGE_SIGNIFICANCE;
    let recent = 0;
    for (let age = 1; age <= values.length / 2; age++) {
      recent += values[age - 1] - mean;
      if (age % SHORTEST_WINDOW !== 0) continue;
      const significance =
        Math.abs(recent) / (deviation * Math.sqrt(age * (1 - age / values.length)) + 1e-9 * age * mean);
      if (!(significance > strongest)) continue;
      strongest = significance;
      this.length = age;
    }
  }

  /** If a period's budget is below its need, every packet is taken to be cut in proportion. */
  private hingeFloor(packets: number, most: number): number {
    const [needs, shifts, stakes] = [Figure.need, Figure.shift, Figure.stake].map((figure) => this.column(figure));
    const need = moments(needs);
    if (need.mean === 0) return 0;
    const [shiftPerNeed, stakePerNeed] = [shifts, stakes].map((values) => moments(values).mean / need.mean);
    const shortfall = (budget: number): number => {
      let total = 0;
      for (let age = 0; age < needs.length; age++) {
        if (needs[age] > budget) total += stakes[age] * Math.log((needs[age] + shifts[age]) / (budget + shifts[age]));
      }
      for (const [z, probability] of NORMAL_TAIL) {
        const burst = need.mean + z * need.deviation;
        const shift = burst * shiftPerNeed;
        if (burst > budget)
          total += PRIOR_PERIODS * probability * burst * stakePerNeed * Math.log((burst + shift) / (budget + shift));
      }
      return total / (needs.length + PRIOR_PERIODS);
    };
    return leastBudget(shortfall, allowancePerPacket(this.network.guarantee) * packets, most, this.network.wholeSlots);
  }

  /** Counts every packet of a period that does not fit as a miss, which leaves room for those too dear to lift. */
  private missFloor(packets: Float64Array, most: number): number {
    const needs = this.column(Figure.modestNeed);
    const misses = (budget: number): number => {
      let total = 0;
      for (let age = 0; age < needs.length; age++) if (needs[age] > budget) total += packets[age];
      return total / needs.length;
    };
    return leastBudget(misses, this.network.guarantee.missRate * moments(packets).mean, most, this.network.wholeSlots);
  }

  /** `supply` is all the slots of its region. */
  report(supply: number): CellReport {
    this.forgetBeforeChange(Figure.packets);
    this.forgetBeforeChange(Figure.modestNeed);
    const most = spendable(this.network, supply);
    const packets = this.column(Figure.packets);
    return {
      prices: Float64Array.from(REPORTED_BUDGETS, (_, k) => moments(this.column(Figure.firstPrice + k)).mean),
      floors: [this.hingeFloor(moments(packets).mean, most), this.missFloor(packets, most)],
    };
  }
}

function moments(values: Float64Array): { mean: number; deviation: number } {
  let sum = 0;
  let squares = 0;
  for (let k = 0; k < values.length; k++) {
    sum += values[k];
    squares += values[k] * values[k];
  }
  const mean = sum / values.length;
  return { mean, deviation: Math.sqrt(Math.max(0, squares / values.length - mean * mean)) };
}
