import { Total } from './tally.js';

/** After a whole step the barrier falls to this share. */
const LEAST_SHRINKAGE = 0.1;
/**
 * The barrier's gap stays this many times above the priced overrun, rising by at most this factor a step to do so. If
 * it fell first, multipliers that must still grow a thousandfold could only double each step.
 */
const OVERRUN = { cover: 15, mostRise: 2 };

/**
 * The barrier to aim at next, after going `step` of the way toward `barrier` from an iterate with these totals. It is
 * not brought below `resting`.
 */
export function nextBarrier(barrier: number, step: number, totals: Float64Array, resting: number): number {
  const weights = totals[Total.weights];
  if (weights === 0) return barrier;
  const reached = ((1 - step) * totals[Total.products]) / weights + step * barrier;
  const owed = (OVERRUN.cover * totals[Total.pricedOverrun]) / weights;
  return Math.max(
    reached * Math.max(LEAST_SHRINKAGE, (1 - step) ** 2),
    Math.min(reached, resting),
    Math.min(OVERRUN.mostRise * reached, owed),
  );
}
