import { type Kernel, Register } from './kernel.js';
import { REGISTER_COUNT } from './memory-map.js';

/** Less capacity than this counts as none. */
const LEAST_MBPS = 1e-100;
/**
 * The search aims this share above the budget, which is more than rounding can hide. Where a range of prices clears
 * the budget it therefore ends just past that range, at the least price.
 */
const SURPLUS = 2e-14;
const PAST_EDGE = 1e-9;
/** After these, every second step halves the bracket's logarithm, which bounds the worst case. */
const NEWTON_ONLY_PASSES = 8;

/**
 * RA, (14) to (16), in plain TypeScript: the SIMD kernel's twin, and the general path for curves that are no logarithm.
 *
 * At the water level u = 1/price a packet wants `clamp(knee, low·uᵉ, high·uᵉ) − shift` slots, or none if that is
 * negative, with e = 1/(1 + power). For logarithms e = 1: demand is piecewise linear, and Newton's method is exact as
 * soon as it stands on the right piece.
 */
export class ScalarKernel implements Kernel {
  readonly name = 'scalar';
  readonly registers = new Float64Array(REGISTER_COUNT);
  readonly mbps: Float64Array;
  readonly debt: Float64Array;
  readonly offset: Float64Array;
  readonly kneeMbps: Float64Array;
  readonly gain: Float64Array;
  readonly power: Float64Array;
  readonly slots: Float64Array;
  readonly batch: Float64Array;
  private readonly shift: Float64Array;
  private readonly knee: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private shiftSum = 0.5;
  private lowSum = 0.5;
  private highSum = 0.5;
  private edge = 0.5;

  constructor(capacity: number) {
    const array = (): Float64Array => new Float64Array(capacity);
    this.mbps = array();
    this.debt = array();
    this.offset = array();
    this.kneeMbps = array();
    this.gain = array();
    this.power = array();
    this.slots = array();
    this.batch = new Float64Array(2 * capacity);
    this.shift = array();
    this.knee = array();
    this.low = array();
    this.high = array();
  }

  prepare(count: number): void {
    const { mbps, debt, offset, kneeMbps, gain, power, shift, knee, low, high } = this;
    const slotsPerPeriod = this.registers[Register.slotsPerPeriod];
    const v = this.registers[Register.v];
    let shiftSum = 0;
    let lowSum = 0;
    let highSum = 0;
    for (let n = 0; n < count; n++) {
      const reachable = mbps[n] > LEAST_MBPS;
      const slotsPerMbps = slotsPerPeriod / (reachable ? mbps[n] : LEAST_MBPS);
      shift[n] = offset[n] * slotsPerMbps;
      knee[n] = kneeMbps[n] * slotsPerMbps;
      low[n] = reachable ? v * gain[n] : 0;
      high[n] = reachable ? (v + debt[n]) * gain[n] : 0;
      if (power[n] !== 0) {
        low[n] = slotsPerMbps * (low[n] / slotsPerMbps) ** (1 / (1 + power[n]));
        high[n] = slotsPerMbps * (high[n] / slotsPerMbps) ** (1 / (1 + power[n]));
      }
      if (reachable) shiftSum += shift[n];
      lowSum += low[n];
      highSum += high[n];
    }
    this.shiftSum = shiftSum;
    this.lowSum = lowSum;
    this.highSum = highSum;
  }

  demand(start: number, end: number): void {
    const { registers, power, shift, knee, low, high, slots } = this;
    const level = registers[Register.level];
    let used = 0;
    let free = 0;
    let lastPower = 0;
    let exponent = 1;
    let height = level;
    for (let n = start; n < end; n++) {
      if (power[n] !== lastPower) {
        lastPower = power[n];
        exponent = 1 / (1 + lastPower);
        height = level ** exponent;
      }
      let wanted = low[n] * height;
      if (wanted < knee[n]) wanted = Math.min(high[n] * height, knee[n]);
      const given = wanted > shift[n] ? wanted - shift[n] : 0;
      slots[n] = given;
      used += given;
      if (given > 0 && wanted !== knee[n]) free += exponent * wanted;
    }
    registers[Register.used] = used;
    registers[Register.free] = free;
  }

  /** Where every packet sits at 0 or on its knee, sets `edge` to the nearest level at which one of them moves. */
  private findEdgeOfFlat(count: number, upward: boolean): void {
    const { power, shift, knee, low, high } = this;
    const level = this.registers[Register.level];
    let edge = upward ? Infinity : 0;
    for (let n = 0; n < count; n++) {
      const hasKnee = knee[n] > shift[n];
      const unserved = high[n] * (power[n] === 0 ? level : level ** (1 / (1 + power[n]))) <= shift[n];
      if (!upward && (unserved || !hasKnee)) continue;
      const height = upward ? (hasKnee && unserved ? shift[n] / high[n] : knee[n] / low[n]) : knee[n] / high[n];
      const moves = power[n] === 0 ? height : height ** (1 + power[n]);
      edge = upward ? Math.min(edge, moves) : Math.max(edge, moves);
    }
    this.edge = edge;
  }

  private fill(count: number): void {
    const { registers, slots, lowSum } = this;
    const budget = registers[Register.budget];
    const total = budget + this.shiftSum;
    // Longer sums round more.
    const margin = SURPLUS * (1 + (count >> 6));
    // The answer if nobody is at 0, on a knee or below one.
    let level = lowSum > 0 ? (total + margin * (budget + total)) / lowSum : 0;
    let below = 0;
    let above = Infinity;
    let passes = 0;
    for (let round = 1; ; round++) {
      registers[Register.level] = level;
      this.demand(0, count);
      passes++;
      const free = registers[Register.free];
      const surplus = margin * (budget + free);
      const spare = budget - registers[Register.used] + surplus;
      if (Math.abs(spare) < 0.75 * surplus && free > 0) break;
      if (lowSum === 0) {
        level = Infinity;
        break;
      }
      if (spare >= 0) below = level;
      else above = level;
      if (above <= below * (1 + 1e-15)) break;
      let next = level + (level / free) * spare;
      if (free === 0) {
        this.findEdgeOfFlat(count, spare >= 0);
        next = this.edge * (spare >= 0 ? 1 + PAST_EDGE : 1 - PAST_EDGE);
        passes++;
      }
      if (!(next > below && next < above) || (round > NEWTON_ONLY_PASSES && round % 2 === 1 && above < Infinity)) {
        // The answer if everybody is below the knee.
        next = total / this.highSum;
        if (!(next > below && next < above)) {
          if (below === 0) {
            registers[Register.level] = 0;
            this.findEdgeOfFlat(count, true);
            below = this.edge;
            passes++;
          }
          next = above < Infinity ? Math.sqrt(below) * Math.sqrt(above) : 2 * below;
        }
      }
      level = next;
    }
    const used = registers[Register.used];
    if (used > budget * (1 + 8 * SURPLUS)) for (let n = 0; n < count; n++) slots[n] *= budget / used;
    registers[Register.level] = level;
    registers[Register.passes] = passes;
  }

  solve(count: number): void {
    this.prepare(count);
    this.fill(count);
  }

  solveAlike(count: number): void {
    this.solve(count);
  }

  solveBatch(problems: number): void {
    const { batch, registers } = this;
    const [mbps, debt, slots] = [this.mbps.slice(), this.debt.slice(), this.slots.slice()];
    for (let at = 0, first = 0; at < 2 * problems; first += batch[at], at += 2) {
      for (let n = 0; n < batch[at]; n++) {
        this.mbps[n] = mbps[first + n];
        this.debt[n] = debt[first + n];
      }
      registers[Register.budget] = batch[at + 1];
      this.solve(batch[at]);
      for (let n = 0; n < batch[at]; n++) slots[first + n] = this.slots[n];
      batch[at + 1] = 1 / registers[Register.level];
    }
    this.mbps.set(mbps);
    this.debt.set(debt);
    this.slots.set(slots);
  }
}
