// Which packets to lift to Qmin, for logarithmic curves: the twin of ../lift-cost.ts and of `settleLifts` in ../miss-allocator.ts.
import {
  CHOICE,
  CHOICES,
  FLOORS,
  HIGHEST_LEVEL,
  LIFT_GAIN,
  LIFT_LEVEL,
  LIFTED,
  NEEDS,
  OPEN,
  PENALTY,
  SCRATCH,
  SHIFT,
  SLOTS,
  SURCHARGE,
  WEIGHT,
} from '../floor-map';
import { BUDGET, LEVEL, ROOM, SPARE, USED } from '../memory-map';
import { demandAboveFloors, pair } from './floors';
import { ARRAYS, read, swapped, write } from './lanes';
import { logarithms } from './logarithm';

/**
 * At y times the price at which it would freely take its need, a lift costs a packet weight · (y − 1 − ln y). So this
 * solves y − 1 − ln y = r, its penalty over its weight. With t = √2r, 1 + t + t²/3 + t³/(36 + 6t) is within 1% of y,
 * and one step of Halley's method does the rest. Every choice is left open.
 */
export function findLiftLevels(stride: usize, count: usize): void {
  const scratch = ARRAYS + stride * SCRATCH;
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const r = f64x2.div(pair(stride, PENALTY, at), pair(stride, WEIGHT, at));
    const t = f64x2.sqrt(f64x2.add(r, r));
    const bend = f64x2.div(f64x2.add(t, f64x2.splat(4)), f64x2.add(t, f64x2.splat(6)));
    const y = f64x2.add(f64x2.add(one, t), f64x2.mul(r, bend));
    v128.store(stride * LIFT_LEVEL + at, y, ARRAYS);
    v128.store(scratch + at, y);
    store<u64>(stride * CHOICE + (at >> 1), OPEN, ARRAYS);
  }
  logarithms(scratch, scratch + (count << 3));
  for (let at: usize = 0; at < count << 3; at += 16) {
    const weight = pair(stride, WEIGHT, at);
    const penalty = pair(stride, PENALTY, at);
    const need = pair(stride, NEEDS, at);
    const shift = pair(stride, SHIFT, at);
    const y = pair(stride, LIFT_LEVEL, at);
    const excess = f64x2.sub(y, one);
    const miss = f64x2.sub(f64x2.mul(weight, f64x2.sub(excess, v128.load(scratch + at))), penalty);
    const steep = f64x2.mul(f64x2.add(weight, weight), f64x2.mul(excess, excess));
    const step = f64x2.div(f64x2.mul(f64x2.add(miss, miss), excess), f64x2.sub(steep, miss));
    const curved = f64x2.div(f64x2.mul(f64x2.mul(weight, y), f64x2.sub(one, step)), f64x2.add(need, shift));
    // Where the missed packet would buy nothing, the loss is linear in the price.
    const linear = f64x2.div(f64x2.add(penalty, pair(stride, LIFT_GAIN, at)), need);
    const cost = v128.bitselect(linear, curved, f64x2.ge(f64x2.mul(linear, shift), weight));
    const wavers = v128.and(v128.and(f64x2.gt(penalty, zero), f64x2.gt(need, zero)), f64x2.gt(weight, zero));
    const price = f64x2.pmax(zero, v128.and(f64x2.sub(cost, pair(stride, SURCHARGE, at)), wavers));
    v128.store(stride * LIFT_LEVEL + at, f64x2.div(one, price), ARRAYS);
  }
}

/**
 * Lifts the packets whose levels in the scratch array are at most `level`. Returns the nearest levels: the highest of
 * those, and the lowest of the rest.
 */
function liftUpTo(stride: usize, count: usize, level: f64): v128 {
  const levels = f64x2.splat(level);
  let below = f64x2.splat(0);
  let above = f64x2.splat(Infinity);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const own = pair(stride, SCRATCH, at);
    const lifted = f64x2.le(own, levels);
    v128.store(stride * FLOORS + at, v128.and(pair(stride, NEEDS, at), lifted), ARRAYS);
    below = f64x2.pmax(below, v128.and(own, lifted));
    // A set mask makes NaN, which pmin passes over.
    above = f64x2.pmin(above, v128.or(own, lifted));
  }
  return v128.shuffle<f64>(f64x2.pmax(below, swapped(below)), f64x2.pmin(above, swapped(above)), 0, 2);
}

function spareAt(stride: usize, count: usize, level: f64, surcharged: bool): f64 {
  write(LEVEL, level);
  demandAboveFloors(stride, count, surcharged);
  return read(BUDGET) - read(USED);
}

/** Tries the lifts at this very level one by one, once all below it are made. Returns the first that does not fit, or −1. */
function liftTies(stride: usize, count: usize, level: f64, surcharged: bool): isize {
  liftUpTo(stride, count, reinterpret<f64>(reinterpret<u64>(level) - 1));
  let spare = spareAt(stride, count, level, surcharged);
  for (let at = ARRAYS; spare >= 0 && at < ARRAYS + (count << 3); at += 8) {
    if (load<f64>(at + stride * SCRATCH) !== level) continue;
    const need = load<f64>(at + stride * NEEDS);
    const rise = max(0, need - load<f64>(at + stride * SLOTS));
    write(SPARE, spare);
    if (rise > spare) return (at - ARRAYS) >> 3;
    spare -= rise;
    store<f64>(at + stride * SLOTS, load<f64>(at + stride * SLOTS) + rise);
    store<f64>(at + stride * FLOORS, need);
  }
  return -1;
}

/** Sets the floors for the registers' budget and room. Returns the half-lifted packet, with LEVEL and SPARE set, or −1. */
export function settleLifts(stride: usize, count: usize, surcharged: bool): isize {
  const room = v128.load64_splat(8 * ROOM);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const side = v128.and(v128.load32x2_u(stride * CHOICE + (at >> 1), ARRAYS), i64x2.splat(CHOICES - 1));
    const wavers = v128.and(i64x2.eq(side, i64x2.splat(OPEN)), f64x2.le(pair(stride, NEEDS, at), room));
    const level = v128.bitselect(pair(stride, LIFT_LEVEL, at), f64x2.splat(Infinity), wavers);
    v128.store(stride * SCRATCH + at, v128.andnot(level, i64x2.eq(side, i64x2.splat(LIFTED))), ARRAYS);
  }
  // The dearest lift is tried first, as often all fit. Then a bisection closes in on one of the packets' own levels.
  let high = f64x2.extract_lane(liftUpTo(stride, count, 0.999 * HIGHEST_LEVEL), 0);
  if (high === 0 || spareAt(stride, count, high, surcharged) >= 0) return -1;
  let low = f64x2.extract_lane(liftUpTo(stride, count, 0), 1);
  while (low < high) {
    const middle = max(low, sqrt(low * high) * (1 - 1e-15));
    const nearest = liftUpTo(stride, count, middle);
    if (spareAt(stride, count, middle, surcharged) >= 0) low = f64x2.extract_lane(nearest, 1);
    else high = f64x2.extract_lane(nearest, 0);
  }
  return liftTies(stride, count, high, surcharged);
}
