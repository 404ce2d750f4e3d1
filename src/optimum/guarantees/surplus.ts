// What one client keeps when it buys rate for each packet at `costs` per Mbit/s (Infinity in an outage).
import type { Curve } from '../../model/quality.js';
import { firstRoot } from './root-finding.js';

/** ln(1 + μ) is searched up to here. */
export const MOST_LOG_WEIGHT = 45;
/** Shortfall that is only rounding. */
export const NOISE = 1e-12;

function surplusAt(curve: Curve, cost: number, mbps: number): number {
  return curve.quality(mbps) - (mbps > 0 ? cost * mbps : 0);
}

export function freeSurplus(curve: Curve, costs: Float64Array): number {
  const { gain, offset, base } = curve;
  let total = 0;
  if (curve.power !== 0) {
    for (let k = 0; k < costs.length; k++) total += surplusAt(curve, costs[k], curve.rateAtSlope(costs[k]));
    return total;
  }
  // The same sum for logarithms, taking one logarithm of a product in place of many.
  let product = 1;
  for (let k = 0; k < costs.length; k++) {
    const shifted = gain / costs[k];
    if (shifted > offset) total -= gain - costs[k] * offset;
    product *= shifted > offset ? shifted : offset;
    if (product < 1e100 && product > 1e-100) continue;
    total += gain * Math.log(product);
    product = 1;
  }
  return total + gain * Math.log(product) + base * costs.length;
}

/** The costs of the packets that would buy less than the knee's rate if there were no guarantee. */
export function dearCosts(curve: Curve, costs: Float64Array, kneeMbps: number): number[] {
  const dear: number[] = [];
  const worth = curve.slope(kneeMbps);
  if (kneeMbps > 0) for (let k = 0; k < costs.length; k++) if (costs[k] > worth) dear.push(costs[k]);
  return dear;
}

/** For logarithms, a packet falls short by gain · ln(cost / worth), until its rate is 0. */
function logarithmicShortfall(
  { gain, offset }: Curve,
  dear: readonly number[],
  kneeMbps: number,
  worth: number,
): number {
  const most = 1 + kneeMbps / offset;
  const perWorth = 1 / worth;
  let logarithms = 0;
  let product = 1;
  for (let k = 0; k < dear.length; k++) {
    const ratio = dear[k] * perWorth;
    if (ratio <= 1) continue;
    product *= ratio < most ? ratio : most;
    if (product < 1e100) continue;
    logarithms += Math.log(product);
    product = 1;
  }
  return gain * (logarithms + Math.log(product));
}

export function shortfallAt(curve: Curve, dear: readonly number[], kneeMbps: number, weight: number): number {
  const worth = (1 + weight) * curve.slope(kneeMbps);
  if (curve.power === 0) return logarithmicShortfall(curve, dear, kneeMbps, worth);
  const knee = curve.quality(kneeMbps);
  let total = 0;
  for (const cost of dear) if (cost > worth) total += knee - curve.quality(curve.rateAtSlope(cost / (1 + weight)));
  return total;
}

/** What the dear packets give up, against buying freely, when each unit of shortfall costs `weight`. */
export function lossAt(curve: Curve, dear: readonly number[], kneeMbps: number, weight: number): number {
  const knee = curve.quality(kneeMbps);
  let total = 0;
  for (const cost of dear) {
    const mbps = Math.min(kneeMbps, curve.rateAtSlope(cost / (1 + weight)));
    total +=
      surplusAt(curve, cost, curve.rateAtSlope(cost)) -
      surplusAt(curve, cost, mbps) +
      weight * (knee - curve.quality(mbps));
  }
  return total;
}

/** The least μ that keeps the shortfall within `allowance`. */
export function weightFor(curve: Curve, dear: readonly number[], kneeMbps: number, allowance: number): number {
  const excess = (logWeight: number): number =>
    shortfallAt(curve, dear, kneeMbps, Math.expm1(logWeight)) - allowance * (1 + NOISE) - NOISE;
  return Math.expm1(firstRoot(excess, 0.5, MOST_LOG_WEIGHT, 1e-7));
}

export function totalShortfall(qualities: Float64Array, knee: number): number {
  let total = 0;
  for (let k = 0; k < qualities.length; k++) if (qualities[k] < knee) total += knee - qualities[k];
  return total;
}
