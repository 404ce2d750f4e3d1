// The SIMD kernel: the allocators and the whole engine. What this file adds takes logarithmic curves only, and works in the allocator's places.
import {
  ALLOWANCE,
  BASE,
  DEBT,
  GAIN,
  KNEE,
  KNEE_MBPS,
  LEVEL,
  OFFSET,
  PER_SLOT,
  SLOTS,
} from '../../allocator/memory-map';
import { ARRAYS, read, termsAt } from '../../allocator/simd/lanes';
import { logarithms } from '../../allocator/simd/logarithm';
import { solve, solveAlike } from '../../allocator/simd/ra';
import {
  CURVE_BASE,
  CURVE_FIELDS,
  CURVE_GAIN,
  CURVE_KNEE_MBPS,
  CURVE_OFFSET,
  CURVES,
  DEBTS,
  GIVEN,
  PACKETS,
  PRICES,
  QUALITIES,
  RATES,
  SHOWN_QUALITY,
  SHOWN_SLOTS,
} from '../layout';
import { capacitiesIn, field, startOf } from './record';

export { demandAboveFloors, gainOfSlots, prepareFloors } from '../../allocator/simd/floors';
export * from '../../allocator/simd/lifts';
export { storeConstants } from '../../allocator/simd/logarithm';
export * from '../../allocator/simd/ra';
export * from './plain';

function stageCurves(stride: usize, curves: usize, first: usize, end: usize): void {
  for (let listed = first, place = ARRAYS; listed < end; listed += 4, place += 8) {
    const curve = curves + load<usize>(listed) * 8 * CURVE_FIELDS;
    store<f64>(place + stride * OFFSET, load<f64>(curve, 8 * CURVE_OFFSET));
    store<f64>(place + stride * KNEE_MBPS, load<f64>(curve, 8 * CURVE_KNEE_MBPS));
    store<f64>(place + stride * GAIN, load<f64>(curve, 8 * CURVE_GAIN));
    store<f64>(place + stride * BASE, load<f64>(curve, 8 * CURVE_BASE));
  }
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can carry @inline and still be valid TypeScript.
class Period {
  /** Puts the listed packets' capacities in the allocator's places, and their values from `byClient` at `into`. */
  @inline static stage(capacities: usize, first: usize, end: usize, byClient: usize, into: usize): void {
    let listed = first;
    let at: usize = 0;
    do {
      const one = load<usize>(listed) << 3;
      const other = load<usize>(listed, 4) << 3;
      v128.store(at, v128.load64_lane(capacities + other, v128.load64_zero(capacities + one), 1), ARRAYS);
      v128.store(into + at, v128.load64_lane(byClient + other, v128.load64_zero(byClient + one), 1));
      listed += 8;
      at += 16;
    } while (listed < end);
  }

  /**
   * Writes to the block the slots in the places and the rates that they give, and over the allocator's terms each
   * ln(rate + offset). Returns the bytes from one pair of those to the next: 0 if they are all the same.
   */
  @inline static measureRates(stride: usize, cell: usize, start: usize, count: usize): usize {
    const zero = f64x2.splat(0);
    const perSlot = v128.load64_splat(8 * PER_SLOT);
    const given = field(cell, GIVEN) + (start << 3);
    const rates = field(cell, RATES) + (start << 3);
    const logs = termsAt(stride, 0);
    let all = i64x2.splat(-1);
    let any = zero;
    let at: usize = 0;
    do {
      const slots = f64x2.pmax(zero, v128.load(stride * SLOTS + at, ARRAYS));
      const rate = f64x2.mul(f64x2.mul(slots, v128.load(at, ARRAYS)), perSlot);
      const shifted = f64x2.add(rate, v128.load(stride * OFFSET + at, ARRAYS));
      v128.store(given + at, slots);
      v128.store(rates + at, rate);
      v128.store(logs + at, shifted);
      all = v128.and(all, shifted);
      any = v128.or(any, shifted);
      at += 16;
    } while (at < count << 3);
    // Clients with the same channel get the very same rate, unless their debts come into play.
    const step: usize = v128.any_true(v128.xor(all, any)) ? 16 : 0;
    logarithms(logs, step === 0 ? logs : logs + at);
    return step;
  }

  /** Serves a period's packets by RA and updates their debts; or else with the slots shown, and shows their qualities. */
  @inline static serve(stride: usize, cell: usize, period: usize, byRa: bool): void {
    const start = startOf(cell, period);
    const count = startOf(cell, period + 1) - start;
    const price = field(cell, PRICES) + (period << 3);
    store<f64>(price, 0);
    if (count === 0) return;
    const first = field(cell, PACKETS) + (start << 2);
    const end = first + (count << 2);
    // An odd count is made even by a second copy of the last packet, whose result the first overwrites.
    const following = load<usize>(end);
    store<usize>(end, load<usize>(end - 4));
    const inputs = field(cell, byRa ? DEBTS : SHOWN_SLOTS);
    Period.stage(capacitiesIn(cell, period), first, end, inputs, ARRAYS + stride * (byRa ? DEBT : SLOTS));
    if (field(cell, CURVES) !== 0) stageCurves(stride, field(cell, CURVES), first, end);
    if (byRa) {
      if (field(cell, CURVES) === 0) solveAlike(stride, count);
      else solve(stride, count);
      store<f64>(price, 1 / read(LEVEL));
    }
    const step = Period.measureRates(stride, cell, start, count);
    const qualities = field(cell, QUALITIES) + (start << 3);
    const outputs = field(cell, byRa ? DEBTS : SHOWN_QUALITY);
    const zero = f64x2.splat(0);
    const knee = v128.load64_splat(8 * KNEE);
    const allowance = v128.load64_splat(8 * ALLOWANCE);
    let listed = first;
    let logs = termsAt(stride, 0);
    let at: usize = 0;
    do {
      const gained = f64x2.mul(v128.load(stride * GAIN + at, ARRAYS), v128.load(logs));
      const quality = f64x2.add(v128.load(stride * BASE + at, ARRAYS), gained);
      v128.store(qualities + at, quality);
      // (19)
      const owed = f64x2.add(v128.load(stride * DEBT + at, ARRAYS), f64x2.pmax(zero, f64x2.sub(knee, quality)));
      const output = byRa ? f64x2.pmax(zero, f64x2.sub(owed, allowance)) : quality;
      v128.store64_lane(outputs + (load<usize>(listed, 4) << 3), output, 1);
      v128.store64_lane(outputs + (load<usize>(listed) << 3), output, 0);
      listed += 8;
      at += 16;
      logs += step;
    } while (listed < end);
    store<usize>(end, following);
  }
}

export function measureShown(stride: usize, cell: usize, period: usize): void {
  Period.serve(stride, cell, period, false);
}

/** Plays the block's first periods, at the registers' budget, V and allowance. */
export function playRa(stride: usize, cell: usize, periods: usize): void {
  for (let period: usize = 0; period < periods; period++) Period.serve(stride, cell, period, true);
}
