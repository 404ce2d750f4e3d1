// The sweeps of ../floor-filler.ts for logarithmic curves, two packets to an instruction.
import {
  FLOORS,
  GAIN,
  LIFT_MBPS,
  MBPS_PER_SLOT,
  NEEDS,
  OFFSET,
  SCRATCH,
  SHIFT,
  SLOTS,
  SURCHARGE,
  WEIGHT,
} from '../floor-map';
import { FREE, LEVEL, LOW_SUM, SHIFT_SUM, USED } from '../memory-map';
import { ARRAYS, sum, write } from './lanes';
import { logarithms } from './logarithm';

/** The pair that starts `at` bytes into an array. */
export function pair(stride: usize, array: usize, at: usize): v128 {
  return v128.load(stride * array + at, ARRAYS);
}

/** Works out the staged packets' terms and needs, clears their floors, and sums the weights and the shifts. */
export function prepareFloors(stride: usize, count: usize): void {
  const zero = f64x2.splat(0);
  let weights = zero;
  let shifts = zero;
  for (let at: usize = 0; at < count << 3; at += 16) {
    // An odd count is made even by a packet with no capacity.
    const staged = stride * MBPS_PER_SLOT + at;
    const mbpsPerSlot = at + 8 < count << 3 ? v128.load(staged, ARRAYS) : v128.load64_zero(staged, ARRAYS);
    const reachable = f64x2.gt(mbpsPerSlot, zero);
    const weight = v128.and(pair(stride, GAIN, at), reachable);
    const shift = v128.and(f64x2.div(pair(stride, OFFSET, at), mbpsPerSlot), reachable);
    const liftMbps = pair(stride, LIFT_MBPS, at);
    v128.store(stride * WEIGHT + at, weight, ARRAYS);
    v128.store(stride * SHIFT + at, shift, ARRAYS);
    v128.store(stride * NEEDS + at, v128.and(f64x2.div(liftMbps, mbpsPerSlot), f64x2.gt(liftMbps, zero)), ARRAYS);
    v128.store(stride * FLOORS + at, zero, ARRAYS);
    weights = f64x2.add(weights, weight);
    shifts = f64x2.add(shifts, shift);
  }
  write(LOW_SUM, sum(weights));
  write(SHIFT_SUM, sum(shifts));
}

/** Sets the slots, USED and FREE at the register's level. */
export function demandAboveFloors(stride: usize, count: usize, surcharged: bool): void {
  const level = v128.load64_splat(8 * LEVEL);
  let used = f64x2.splat(0);
  let response = used;
  for (let at: usize = 0; at < count << 3; at += 16) {
    let shifted = f64x2.mul(pair(stride, WEIGHT, at), level);
    let moving = shifted;
    if (surcharged) {
      const one = f64x2.splat(1);
      const damping = f64x2.div(one, f64x2.add(one, f64x2.mul(pair(stride, SURCHARGE, at), level)));
      shifted = f64x2.mul(shifted, damping);
      moving = f64x2.mul(shifted, damping);
    }
    const wanted = f64x2.sub(shifted, pair(stride, SHIFT, at));
    const floor = pair(stride, FLOORS, at);
    const slots = f64x2.pmax(floor, wanted);
    v128.store(stride * SLOTS + at, slots, ARRAYS);
    used = f64x2.add(used, slots);
    response = f64x2.add(response, v128.and(moving, f64x2.gt(wanted, floor)));
  }
  write(USED, sum(used));
  write(FREE, sum(response));
}

/** Sets USED to the quality that the slots add to that of none, less their surcharges. */
export function gainOfSlots(stride: usize, count: usize): void {
  const scratch = ARRAYS + stride * SCRATCH;
  const one = f64x2.splat(1);
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const shift = pair(stride, SHIFT, at);
    const growth = f64x2.div(pair(stride, SLOTS, at), shift);
    v128.store(scratch + at, f64x2.add(one, v128.and(growth, f64x2.gt(shift, zero))));
  }
  logarithms(scratch, scratch + (count << 3));
  let total = zero;
  for (let at: usize = 0; at < count << 3; at += 16) {
    const paid = f64x2.mul(pair(stride, SURCHARGE, at), pair(stride, SLOTS, at));
    total = f64x2.add(total, f64x2.sub(f64x2.mul(pair(stride, WEIGHT, at), v128.load(scratch + at)), paid));
  }
  write(USED, sum(total));
}
