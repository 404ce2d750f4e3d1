import { Total } from './toll-system.js';

/** The centring parameter σ after a full step. */
const LEAST_SIGMA = 0.1;
/**
 * The complementarity is kept `cover` times above the priced violation, and μ may rise by `mostRise` a step to do so.
 * If μ fell first, multipliers that must still grow a thousandfold could only double at each step.
 */
const VIOLATION = { cover: 15, mostRise: 2 };

/** The next barrier parameter, after a step toward `mu` from an iterate with these totals. */
export function nextMu(mu: number, stepLength: number, totals: Float64Array, restingMu: number): number {
  const weights = totals[Total.weights];
  if (weights === 0) return mu;
  const meanProduct = ((1 - stepLength) * totals[Total.complementarity]) / weights + stepLength * mu;
  const sigma = Math.max(LEAST_SIGMA, (1 - stepLength) ** 2);
  const coveringMu = (VIOLATION.cover * totals[Total.pricedViolation]) / weights;
  const leastMu = Math.max(Math.min(meanProduct, restingMu), Math.min(VIOLATION.mostRise * meanProduct, coveringMu));
  return Math.max(sigma * meanProduct, leastMu);
}
