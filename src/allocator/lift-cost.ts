import type { Curve } from '../model/quality.js';

/**
 * The highest cost of a Mbit/s at which a packet would rather be lifted to `liftMbps` than pay `penalty` for a miss.
 * The loss from a lift is convex and rising in the cost, so Newton's method falls to it from above.
 */
export function highestLiftCost(curve: Curve, liftMbps: number, penalty: number): number {
  const slope = curve.slope(liftMbps);
  if (!(penalty > 0)) return slope;
  const lifted = curve.quality(liftMbps);
  // Where the missed packet would buy nothing, the loss is linear and this is the answer.
  let cost = (penalty + lifted - curve.quality(0)) / liftMbps;
  if (cost >= curve.slope(0)) return cost;
  const bend = (liftMbps + curve.offset) / (1 + curve.power);
  cost = Math.min(cost, slope + Math.sqrt((2 * penalty * slope) / bend) + penalty / bend);
  for (let step = 0; step < 50; step++) {
    const mbps = curve.rateAtSlope(cost);
    const fall = (curve.quality(mbps) - lifted + cost * (liftMbps - mbps) - penalty) / (liftMbps - mbps);
    if (!(Math.abs(fall) > 1e-9 * cost && Math.abs(fall) < cost)) break;
    cost -= fall;
  }
  return cost;
}
