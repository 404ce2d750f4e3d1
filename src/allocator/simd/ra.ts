// RA's hot path in AssemblyScript, two clients to an instruction. ../scalar-kernel.ts is its twin and explains the
// method; ../memory-map.ts describes the memory. Only integers cross the boundary, so a call boxes nothing.
import {
  BATCH,
  BUDGET,
  DEBT,
  FREE,
  GAIN,
  HIGH_SUM,
  KNEE_MBPS,
  LEVEL,
  LOW_SUM,
  OFFSET,
  PASSES,
  SHIFT_SUM,
  SLOTS,
  SLOTS_PER_PERIOD,
  USED,
  V,
} from '../memory-map';
import { FEW, solveFew } from './few';
import { ARRAYS, fitBudget, freeAbove, LEAST_MBPS, read, SURPLUS, sum, swapped, termsAt, write } from './lanes';

const PAST_EDGE: f64 = 1e-9;
const NEWTON_ONLY_PASSES: i32 = 8;

/** `first` is the address of the first packet's capacity. */
function prepareFrom(stride: usize, first: usize, count: usize): void {
  const slotsPerPeriod = v128.load64_splat(8 * SLOTS_PER_PERIOD);
  const v = v128.load64_splat(8 * V);
  const least = f64x2.splat(LEAST_MBPS);
  let shiftSum = f64x2.splat(0);
  let lowSum = shiftSum;
  let highSum = shiftSum;
  // An odd count is made even by a client with no capacity.
  const end = first + (count << 3);
  let terms = termsAt(stride, 0);
  for (let at = first; at < end; at += 16) {
    const mbps = at + 8 < end ? v128.load(at) : v128.load64_zero(at);
    const reachable = f64x2.gt(mbps, least);
    const slotsPerMbps = f64x2.div(slotsPerPeriod, f64x2.pmax(mbps, least));
    const shift = f64x2.mul(v128.load(at + stride * OFFSET), slotsPerMbps);
    const gain = v128.and(v128.load(at + stride * GAIN), reachable);
    const low = f64x2.mul(v, gain);
    const high = f64x2.mul(f64x2.add(v, v128.load(at + stride * DEBT)), gain);
    v128.store(terms, shift);
    v128.store(terms, f64x2.mul(v128.load(at + stride * KNEE_MBPS), slotsPerMbps), 16);
    v128.store(terms, low, 32);
    v128.store(terms, high, 48);
    shiftSum = f64x2.add(shiftSum, v128.and(shift, reachable));
    lowSum = f64x2.add(lowSum, low);
    highSum = f64x2.add(highSum, high);
    terms += 64;
  }
  write(SHIFT_SUM, sum(shiftSum));
  write(LOW_SUM, sum(lowSum));
  write(HIGH_SUM, sum(highSum));
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can carry @inline and still be valid TypeScript.
class Sweep {
  /** Writes the slots asked for at `level`, and returns the lanes (used, free). */
  @inline static pass(stride: usize, first: usize, start: usize, end: usize, level: f64): v128 {
    const levels = f64x2.splat(level);
    let used = f64x2.splat(0);
    let free = used;
    let slots = first + stride * SLOTS + (start << 3);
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
  const totals = Sweep.pass(stride, ARRAYS, start, end, read(LEVEL));
  write(USED, f64x2.extract_lane(totals, 0));
  write(FREE, f64x2.extract_lane(totals, 1));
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

function fillFrom(stride: usize, first: usize, count: usize): void {
  const budget = read(BUDGET);
  const total = budget + read(SHIFT_SUM);
  const lowSum = read(LOW_SUM);
  const margin = SURPLUS * f64(1 + (count >> 6));
  let level = lowSum > 0 ? (total + margin * (budget + total)) / lowSum : 0;
  let below: f64 = 0;
  let above: f64 = Infinity;
  let passes = 0;
  let used: f64 = 0;
  for (let round = 1; ; round++) {
    const totals = Sweep.pass(stride, first, 0, count, level);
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
      next = total / read(HIGH_SUM);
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
  fitBudget(stride, first, count, used, budget);
  write(LEVEL, level);
  write(PASSES, f64(passes));
}

/** RA for packets that share the curve of the first place. It leaves nothing prepared. */
function solveAlikeFrom(stride: usize, first: usize, count: usize): void {
  if (count > 0 && count <= FEW && solveFew(stride, first, count)) return;
  const slotsPerPeriod = v128.load64_splat(8 * SLOTS_PER_PERIOD);
  const offset = v128.load64_splat(ARRAYS + stride * OFFSET);
  const kneeMbps = v128.load64_splat(ARRAYS + stride * KNEE_MBPS);
  const gain = v128.load64_splat(ARRAYS + stride * GAIN);
  const low = f64x2.mul(v128.load64_splat(8 * V), gain);
  let shiftSum = f64x2.splat(0);
  let highSum = shiftSum;
  let threshold = shiftSum;
  const firstTerms = termsAt(stride, 0);
  const end = first + (count << 3);
  let terms = firstTerms;
  let at = first;
  for (; at + 8 < end; at += 16, terms += 64) {
    const slotsPerMbps = f64x2.div(slotsPerPeriod, v128.load(at));
    const shift = f64x2.mul(offset, slotsPerMbps);
    const knee = f64x2.mul(kneeMbps, slotsPerMbps);
    const debt = v128.load(at + stride * DEBT);
    const high = f64x2.add(low, f64x2.mul(debt, gain));
    v128.store(terms, shift);
    v128.store(terms, knee, 16);
    v128.store(terms, low, 32);
    v128.store(terms, high, 48);
    shiftSum = f64x2.add(shiftSum, shift);
    highSum = f64x2.add(highSum, high);
    threshold = f64x2.pmax(threshold, freeAbove(shift, knee, debt));
  }
  if (at < end) {
    // An odd count is made even by a packet that never asks for anything.
    const slotsPerMbps = f64x2.div(slotsPerPeriod, v128.load64_splat(at));
    const shift = f64x2.mul(offset, slotsPerMbps);
    const knee = f64x2.mul(kneeMbps, slotsPerMbps);
    const debt = v128.load64_splat(at + stride * DEBT);
    const high = f64x2.replace_lane(f64x2.add(low, f64x2.mul(debt, gain)), 1, 0);
    v128.store(terms, shift);
    v128.store(terms, knee, 16);
    v128.store(terms, f64x2.replace_lane(low, 1, 0), 32);
    v128.store(terms, high, 48);
    shiftSum = f64x2.add(shiftSum, f64x2.replace_lane(shift, 1, 0));
    highSum = f64x2.add(highSum, high);
    threshold = f64x2.pmax(threshold, freeAbove(shift, knee, debt));
  }
  const highest = f64x2.extract_lane(f64x2.pmax(threshold, swapped(threshold)), 0);
  const total = read(BUDGET) + sum(shiftSum);
  // Compared as products, so that the branch need not wait for a division. The margin keeps slots clear of rounding.
  if (count > 0 && total > 1.01 * highest * f64(count)) {
    const height = f64x2.splat(total / f64(count));
    for (at = first, terms = firstTerms; at < end; at += 16, terms += 64)
      v128.store(at + stride * SLOTS, f64x2.sub(height, v128.load(terms)));
    write(LEVEL, f64x2.extract_lane(f64x2.div(height, low), 0));
    write(PASSES, 1);
    return;
  }
  write(SHIFT_SUM, sum(shiftSum));
  write(LOW_SUM, f64(count) * f64x2.extract_lane(low, 0));
  write(HIGH_SUM, sum(highSum));
  // Some packet has next to no capacity, and must be left out.
  if (!(highest < 1e50)) prepareFrom(stride, first, count);
  fillFrom(stride, first, count);
}

export function prepare(stride: usize, count: usize): void {
  prepareFrom(stride, ARRAYS, count);
}

export function solve(stride: usize, count: usize): void {
  prepareFrom(stride, ARRAYS, count);
  fillFrom(stride, ARRAYS, count);
}

export function solveAlike(stride: usize, count: usize): void {
  solveAlikeFrom(stride, ARRAYS, count);
}

/** Solves problems whose packets lie end to end. Each may spill into the next one's first slot, so they go in order. */
export function solveBatch(stride: usize, problems: usize): void {
  const batch = ARRAYS + stride * BATCH;
  for (let at = batch, first = ARRAYS; at < batch + (problems << 4); at += 16) {
    const count = usize(load<f64>(at));
    write(BUDGET, load<f64>(at, 8));
    solveAlikeFrom(stride, first, count);
    store<f64>(at, 1 / read(LEVEL), 8);
    first += count << 3;
  }
}
