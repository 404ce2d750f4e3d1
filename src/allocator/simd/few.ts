// RA for up to three packets on one curve, which are half of the paper's calls. A search would mispredict a branch at
// nearly every step. So this finds the demand at every corner of the three demand curves at once, and interpolates.
// It works in the height y = level · V · gain, at which a packet holds max(shift, clamp(knee, y, urge · y)).
import { BUDGET, DEBT, GAIN, KNEE_MBPS, LEVEL, OFFSET, PASSES, SLOTS, SLOTS_PER_PERIOD, V } from '../memory-map';
import { ARRAYS, fitBudget, freeAbove, LEAST_MBPS, loadPair, read, SURPLUS, sum, swapped, write } from './lanes';

export const FEW: usize = 3;

function held(height: v128, shift: v128, knee: v128, urge: v128): v128 {
  return f64x2.pmax(f64x2.pmax(height, shift), f64x2.pmin(f64x2.mul(urge, height), knee));
}

function low(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 0, 0);
}

function high(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 1);
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can carry @inline and still be valid TypeScript.
class Corners {
  /** What all three hold at two heights. The first two packets' terms come as pairs. */
  @inline static demand(
    at: v128,
    shifts: v128,
    knees: v128,
    urges: v128,
    shift2: v128,
    knee2: v128,
    urge2: v128,
    missing: v128,
  ): v128 {
    return f64x2.add(
      f64x2.add(held(at, low(shifts), low(knees), low(urges)), held(at, high(shifts), high(knees), high(urges))),
      f64x2.sub(held(at, shift2, knee2, urge2), f64x2.mul(missing, at)),
    );
  }

  /** Of five pairs of values, each followed by its mask: the highest under a mask that is set, in both lanes. */
  @inline static highestFitting(
    p: v128,
    a: v128,
    q: v128,
    b: v128,
    r: v128,
    c: v128,
    s: v128,
    d: v128,
    t: v128,
    e: v128,
  ): v128 {
    const most = f64x2.pmax(f64x2.pmax(v128.and(p, a), v128.and(q, b)), f64x2.pmax(v128.and(r, c), v128.and(s, d)));
    const all = f64x2.pmax(most, v128.and(t, e));
    return f64x2.pmax(all, swapped(all));
  }

  /** Likewise the lowest under a mask that is clear. A set one makes NaN, which pmin passes over; the top is never set. */
  @inline static lowestOther(
    p: v128,
    a: v128,
    q: v128,
    b: v128,
    r: v128,
    c: v128,
    s: v128,
    d: v128,
    t: v128,
    e: v128,
  ): v128 {
    const top = v128.shuffle<f64>(t, t, 1, 1);
    const some = f64x2.pmin(f64x2.pmin(top, v128.or(p, a)), v128.or(q, b));
    const rest = f64x2.pmin(f64x2.pmin(f64x2.pmin(top, v128.or(r, c)), v128.or(s, d)), v128.or(t, e));
    const all = f64x2.pmin(some, rest);
    return f64x2.pmin(all, swapped(all));
  }
}

/** Returns false, with nothing done, if a packet has no capacity. `count` is from 1 to FEW. */
export function solveFew(stride: usize, first: usize, count: usize): bool {
  // A missing packet has an infinite capacity. It then holds just y, which is taken off again.
  const mbps0 = load<f64>(first);
  const mbps1 = count > 1 ? load<f64>(first, 8) : Infinity;
  const mbps2 = count > 2 ? load<f64>(first, 16) : Infinity;
  if (!(mbps0 > LEAST_MBPS && mbps1 > LEAST_MBPS && mbps2 > LEAST_MBPS)) return false;
  const slotsPerPeriod = v128.load64_splat(8 * SLOTS_PER_PERIOD);
  const perMbps = f64x2.div(slotsPerPeriod, f64x2.replace_lane(f64x2.splat(mbps0), 1, mbps1));
  const lastPerMbps = f64x2.div(slotsPerPeriod, f64x2.splat(mbps2));
  const offset = v128.load64_splat(ARRAYS + stride * OFFSET);
  const kneeMbps = v128.load64_splat(ARRAYS + stride * KNEE_MBPS);
  const shifts = f64x2.mul(offset, perMbps);
  const knees = f64x2.mul(kneeMbps, perMbps);
  const shift2 = f64x2.mul(offset, lastPerMbps);
  const knee2 = f64x2.mul(kneeMbps, lastPerMbps);
  const budget = read(BUDGET);
  const total = budget + sum(shifts) + f64x2.extract_lane(shift2, 0);
  let height = f64x2.splat(total * (count === 3 ? 1.0 / 3 : count === 2 ? 0.5 : 1));
  let heldPair = height;
  let heldLast = height;
  let passes: f64 = 1;
  const debts = loadPair(first + stride * DEBT);
  const debt2 = v128.load64_splat(first + stride * DEBT + 16);
  if (!i64x2.all_true(f64x2.gt(height, f64x2.pmax(freeAbove(shifts, knees, debts), freeAbove(shift2, knee2, debt2))))) {
    const v = v128.load64_splat(8 * V);
    const zero = f64x2.splat(0);
    // A missing packet's debt may be anything at all.
    const pushes = f64x2.add(v, v128.and(debts, f64x2.gt(perMbps, zero)));
    const push2 = f64x2.add(v, v128.and(debt2, f64x2.gt(lastPerMbps, zero)));
    const urges = f64x2.div(pushes, v);
    const urge2 = f64x2.div(push2, v);
    const eases = f64x2.div(v, pushes);
    const missing = f64x2.splat(f64(FEW - count));
    const totals = f64x2.splat(total);
    const target = f64x2.splat(total + SURPLUS * total);
    // The corners, two at a time. At the height `total` one packet alone holds enough, so twice that is safely above.
    const starts = f64x2.mul(shifts, eases);
    const arrivals = f64x2.mul(knees, eases);
    const lasts = f64x2.mul(v128.shuffle<f64>(shift2, knee2, 0, 2), f64x2.div(v, push2));
    const tops = v128.shuffle<f64>(knee2, f64x2.add(totals, totals), 0, 2);
    const atStarts = Corners.demand(starts, shifts, knees, urges, shift2, knee2, urge2, missing);
    const atArrivals = Corners.demand(arrivals, shifts, knees, urges, shift2, knee2, urge2, missing);
    const atKnees = Corners.demand(knees, shifts, knees, urges, shift2, knee2, urge2, missing);
    const atLasts = Corners.demand(lasts, shifts, knees, urges, shift2, knee2, urge2, missing);
    const atTops = Corners.demand(tops, shifts, knees, urges, shift2, knee2, urge2, missing);
    const a = f64x2.le(atStarts, target);
    const b = f64x2.le(atArrivals, target);
    const c = f64x2.le(atKnees, target);
    const d = f64x2.le(atLasts, target);
    const e = f64x2.le(atTops, target);
    const lowHeight = Corners.highestFitting(starts, a, arrivals, b, knees, c, lasts, d, tops, e);
    const lowDemand = Corners.highestFitting(atStarts, a, atArrivals, b, atKnees, c, atLasts, d, atTops, e);
    const run = f64x2.sub(Corners.lowestOther(starts, a, arrivals, b, knees, c, lasts, d, tops, e), lowHeight);
    const rise = f64x2.sub(
      Corners.lowestOther(atStarts, a, atArrivals, b, atKnees, c, atLasts, d, atTops, e),
      lowDemand,
    );
    height = f64x2.add(lowHeight, f64x2.div(f64x2.mul(run, f64x2.pmax(zero, f64x2.sub(totals, lowDemand))), rise));
    heldPair = held(height, shifts, knees, urges);
    heldLast = held(height, shift2, knee2, urge2);
    passes = 2;
  }
  const slots = first + stride * SLOTS;
  const given = f64x2.sub(heldPair, shifts);
  const givenLast = f64x2.extract_lane(f64x2.sub(heldLast, shift2), 0);
  v128.store(slots, given);
  if (count > 2) store<f64>(slots, givenLast, 16);
  fitBudget(
    stride,
    first,
    count,
    count > 2 ? sum(given) + givenLast : count > 1 ? sum(given) : f64x2.extract_lane(given, 0),
    budget,
  );
  write(LEVEL, f64x2.extract_lane(height, 0) / (read(V) * load<f64>(ARRAYS + stride * GAIN)));
  write(PASSES, passes);
  return true;
}
