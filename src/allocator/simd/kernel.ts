// RA's hot path in AssemblyScript, two clients to an instruction. ../scalar-kernel.ts is its twin and explains the
// method; ../kernel.ts describes the memory. Only integers cross the boundary, so a call boxes nothing.
export { logarithms, storeConstants } from './logarithm';

// Byte addresses of the registers, in the order of `Register`.
const SLOTS_PER_PERIOD: usize = 0;
const V: usize = 8;
const BUDGET: usize = 16;
const LEVEL: usize = 24;
const USED: usize = 32;
const FREE: usize = 40;
const PASSES: usize = 48;
const SHIFT_SUM: usize = 56;
const LOW_SUM: usize = 64;
const HIGH_SUM: usize = 72;
const ARRAYS: usize = 256;

const LEAST_MBPS: f64 = 1e-100;
const SURPLUS: f64 = 2e-14;
const PAST_EDGE: f64 = 1e-9;
const NEWTON_ONLY_PASSES: i32 = 8;

// Arrays are `stride` bytes apart: mbps, debt, offset, kneeMbps, gain, slots, scratch. Then come the terms, 64 bytes
// for two clients: shift, knee, low, high.
function termsAt(stride: usize, client: usize): usize {
  return ARRAYS + 7 * stride + (client << 5);
}

function sum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function prepare(stride: usize, count: usize): void {
  const slotsPerPeriod = v128.load64_splat(SLOTS_PER_PERIOD);
  const v = v128.load64_splat(V);
  const least = f64x2.splat(LEAST_MBPS);
  let shiftSum = f64x2.splat(0);
  let lowSum = shiftSum;
  let highSum = shiftSum;
  // An odd count is made even by a client with no capacity.
  const end = ARRAYS + (count << 3);
  let terms = termsAt(stride, 0);
  for (let at = ARRAYS; at < end; at += 16) {
    const mbps = at + 8 < end ? v128.load(at) : v128.load64_zero(at);
    const reachable = f64x2.gt(mbps, least);
    const slotsPerMbps = f64x2.div(slotsPerPeriod, f64x2.pmax(mbps, least));
    const shift = f64x2.mul(v128.load(at + 2 * stride), slotsPerMbps);
    const gain = v128.and(v128.load(at + 4 * stride), reachable);
    const low = f64x2.mul(v, gain);
    const high = f64x2.mul(f64x2.add(v, v128.load(at + stride)), gain);
    v128.store(terms, shift);
    v128.store(terms, f64x2.mul(v128.load(at + 3 * stride), slotsPerMbps), 16);
    v128.store(terms, low, 32);
    v128.store(terms, high, 48);
    shiftSum = f64x2.add(shiftSum, v128.and(shift, reachable));
    lowSum = f64x2.add(lowSum, low);
    highSum = f64x2.add(highSum, high);
    terms += 64;
  }
  store<f64>(SHIFT_SUM, sum(shiftSum));
  store<f64>(LOW_SUM, sum(lowSum));
  store<f64>(HIGH_SUM, sum(highSum));
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can carry @inline and still be valid TypeScript.
class Sweep {
  /** Writes the slots asked for at `level`, and returns the lanes (used, free). */
  @inline static pass(stride: usize, start: usize, end: usize, level: f64): v128 {
    const levels = f64x2.splat(level);
    let used = f64x2.splat(0);
    let free = used;
    let slots = ARRAYS + 5 * stride + (start << 3);
    const last = termsAt(stride, end);
    for (let terms = termsAt(stride, start); terms < last; terms += 64) {
      const shift = v128.load(terms);
      const knee = v128.load(terms, 16);
      const upToKnee = f64x2.pmin(f64x2.mul(v128.load(terms, 48), levels), knee);
      const wanted = f64x2.pmax(f64x2.pmax(f64x2.mul(v128.load(terms, 32), levels), shift), upToKnee);
      const given = f64x2.sub(wanted, shift);
      v128.store(slots, given);
      used = f64x2.add(used, given);
      free = f64x2.add(free, v128.andnot(wanted, v128.or(f64x2.eq(wanted, shift), f64x2.eq(wanted, knee))));
      slots += 16;
    }
    return f64x2.add(v128.shuffle<f64>(used, free, 0, 2), v128.shuffle<f64>(used, free, 1, 3));
  }
}

export function demand(stride: usize, start: usize, end: usize): void {
  const totals = Sweep.pass(stride, start, end, load<f64>(LEVEL));
  store<f64>(USED, f64x2.extract_lane(totals, 0));
  store<f64>(FREE, f64x2.extract_lane(totals, 1));
}

function edgeOfFlat(stride: usize, count: usize, level: f64, upward: bool): f64 {
  const levels = f64x2.splat(level);
  let above = f64x2.splat(Infinity);
  let below = f64x2.splat(0);
  const last = termsAt(stride, count);
  for (let terms = termsAt(stride, 0); terms < last; terms += 64) {
    const shift = v128.load(terms);
    const knee = v128.load(terms, 16);
    const high = v128.load(terms, 48);
    const hasKnee = f64x2.gt(knee, shift);
    const unserved = f64x2.le(f64x2.mul(high, levels), shift);
    if (upward) {
      const starts = v128.and(hasKnee, unserved);
      const weight = v128.bitselect(high, v128.load(terms, 32), starts);
      above = f64x2.pmin(above, f64x2.div(v128.bitselect(shift, knee, starts), weight));
    } else {
      below = f64x2.pmax(below, v128.and(f64x2.div(knee, high), v128.andnot(hasKnee, unserved)));
    }
  }
  if (upward) return min(f64x2.extract_lane(above, 0), f64x2.extract_lane(above, 1));
  return max(f64x2.extract_lane(below, 0), f64x2.extract_lane(below, 1));
}

function scaleSlots(stride: usize, count: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  const first = ARRAYS + 5 * stride;
  for (let at = first; at < first + (count << 3); at += 16) v128.store(at, f64x2.mul(v128.load(at), factors));
}

export function fill(stride: usize, count: usize): void {
  const budget = load<f64>(BUDGET);
  const total = budget + load<f64>(SHIFT_SUM);
  const lowSum = load<f64>(LOW_SUM);
  const margin = SURPLUS * f64(1 + (count >> 6));
  let level = lowSum > 0 ? (total + margin * (budget + total)) / lowSum : 0;
  let below: f64 = 0;
  let above: f64 = Infinity;
  let passes = 0;
  let used: f64 = 0;
  for (let round = 1; ; round++) {
    const totals = Sweep.pass(stride, 0, count, level);
    passes++;
    used = f64x2.extract_lane(totals, 0);
    const free = f64x2.extract_lane(totals, 1);
    const surplus = margin * (budget + free);
    const spare = budget - used + surplus;
    if (abs(spare) < 0.75 * surplus && free > 0) break;
    if (lowSum === 0) {
      level = Infinity;
      break;
    }
    if (spare >= 0) below = level;
    else above = level;
    if (above <= below * (1 + 1e-15)) break;
    let next = level + (level / free) * spare;
    if (free === 0) {
      next = edgeOfFlat(stride, count, level, spare >= 0) * (spare >= 0 ? 1 + PAST_EDGE : 1 - PAST_EDGE);
      passes++;
    }
    if (!(next > below && next < above) || (round > NEWTON_ONLY_PASSES && (round & 1) === 1 && above < Infinity)) {
      next = total / load<f64>(HIGH_SUM);
      if (!(next > below && next < above)) {
        if (below === 0) {
          below = edgeOfFlat(stride, count, 0, true);
          passes++;
        }
        next = above < Infinity ? sqrt(below) * sqrt(above) : 2 * below;
      }
    }
    level = next;
  }
  if (used > budget * (1 + 8 * SURPLUS)) scaleSlots(stride, count, budget / used);
  store<f64>(LEVEL, level);
  store<f64>(PASSES, f64(passes));
}

export function solve(stride: usize, count: usize): void {
  prepare(stride, count);
  fill(stride, count);
}
