import { allowedMisses, type Guarantee, kneeQuality } from '../model/guarantee.js';
import type { Curve } from '../model/quality.js';
import { firstRoot } from './root-finding.js';

/**
 * One client alone, buying rate for each packet at `costs` per Mbit/s (Infinity in an outage) under its own guarantee.
 * Each function returns an upper bound on its quality less its spending. The bound holds for any multiplier, so the
 * searches here decide only how tight it is.
 */
export interface Response {
  readonly surplus: number;
  /** μ, the multiplier of its guarantee; under `exact`, 1 if the guarantee binds. */
  readonly weight: number;
  /** The rate at Qmin + α. */
  readonly kneeMbps: number;
}

/** ln(1 + μ) is searched up to here. */
const MOST_LOG_WEIGHT = 45;
/** Shortfall that is only rounding. */
const NOISE = 1e-12;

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
function dearCosts(curve: Curve, costs: Float64Array, kneeMbps: number): number[] {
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

function shortfallAt(curve: Curve, dear: readonly number[], kneeMbps: number, weight: number): number {
  const worth = (1 + weight) * curve.slope(kneeMbps);
  if (curve.power === 0) return logarithmicShortfall(curve, dear, kneeMbps, worth);
  const knee = curve.quality(kneeMbps);
  let total = 0;
  for (const cost of dear) if (cost > worth) total += knee - curve.quality(curve.rateAtSlope(cost / (1 + weight)));
  return total;
}

/** What the dear packets give up, against buying freely, when each unit of shortfall costs `weight`. */
function lossAt(curve: Curve, dear: readonly number[], kneeMbps: number, weight: number): number {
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
function weightFor(curve: Curve, dear: readonly number[], kneeMbps: number, allowance: number): number {
  const excess = (logWeight: number): number =>
    shortfallAt(curve, dear, kneeMbps, Math.expm1(logWeight)) - allowance * (1 + NOISE) - NOISE;
  return Math.expm1(firstRoot(excess, 0.5, MOST_LOG_WEIGHT, 1e-7));
}

/** For any μ ≥ 0: max Σ (Q − cost·rate − μ·shortfall) + μ·allowance. */
export function hingeResponse(curve: Curve, costs: Float64Array, guarantee: Guarantee, allowance: number): Response {
  const kneeMbps = curve.rateFor(kneeQuality(guarantee));
  const dear = dearCosts(curve, costs, kneeMbps);
  const weight = weightFor(curve, dear, kneeMbps, allowance);
  return {
    surplus: freeSurplus(curve, costs) - lossAt(curve, dear, kneeMbps, weight) + weight * allowance,
    weight,
    kneeMbps,
  };
}

/**
 * The largest μ at which the packets' weights w = min(μ, what it takes to reach the knee) sum to at least μ · tail.
 * That inequality is what makes the bound hold for every α, and not just for the one tried.
 */
function tailWeight(dear: readonly number[], worth: number, tail: number): number {
  let weight = Math.min(
    Math.expm1(MOST_LOG_WEIGHT),
    dear.reduce((most, cost) => Math.max(most, cost / worth - 1), 0),
  );
  for (;;) {
    let capped = 0;
    let sum = 0;
    for (const cost of dear) {
      const needed = cost / worth - 1;
      if (needed >= weight) capped++;
      else sum += needed;
    }
    const lowered = capped < tail ? sum / (tail - capped) : weight;
    if (!(lowered < weight)) return weight;
    weight = lowered;
  }
}

/** For weights 0 ≤ w ≤ μ with Σw ≥ μ · missRate · packets: max Σ (Q + w·(Q − Qmin) − cost·rate). */
export function cvarResponse(curve: Curve, costs: Float64Array, { minQuality, missRate }: Guarantee): Response {
  const tail = missRate * costs.length;
  const leastMbps = curve.rateFor(minQuality);
  const free = freeSurplus(curve, costs);
  if (leastMbps === 0) return { surplus: free, weight: 0, kneeMbps: 0 };
  let pool = { kneeMbps: 0, costs };
  const trial = (logRise: number): { dear: number[]; weight: number; kneeMbps: number; excess: number } => {
    const kneeMbps = leastMbps + (leastMbps + curve.offset) * Math.expm1(logRise);
    const dear = dearCosts(curve, kneeMbps <= pool.kneeMbps ? pool.costs : costs, kneeMbps);
    // Later trials are mostly at lower knees, and need look only at these.
    if (kneeMbps > pool.kneeMbps) pool = { kneeMbps, costs: Float64Array.from(dear) };
    const weight = dear.length >= tail ? tailWeight(dear, curve.slope(kneeMbps), tail) : 0;
    return {
      dear,
      weight,
      kneeMbps,
      excess: shortfallAt(curve, dear, kneeMbps, weight) - tail * (curve.quality(kneeMbps) - minQuality),
    };
  };
  const {
    dear,
    weight: mostWeight,
    kneeMbps,
  } = trial(firstRoot((logRise) => trial(logRise).excess - NOISE, 0.1, 20, 1e-7));
  const alpha = curve.quality(kneeMbps) - minQuality;
  const worth = curve.slope(kneeMbps);
  const responseAt = (weight: number): Response => {
    const weights = dear.reduce((sum, cost) => sum + Math.min(weight, cost / worth - 1), 0);
    // w·(Q − Qmin) = w·α − w·shortfall, and only packets of weight μ fall short.
    return { surplus: free - lossAt(curve, dear, kneeMbps, weight) + weights * alpha, weight, kneeMbps };
  };
  // Where the tail is a whole number of packets, the largest μ jumps as α moves. Any smaller one is valid too.
  const [largest, least] = [mostWeight, Math.min(mostWeight, weightFor(curve, dear, kneeMbps, tail * alpha))].map(
    responseAt,
  );
  return least.surplus < largest.surplus ? least : largest;
}

/** Exact: it lets go of the packets that are dearest to lift to Qmin, as many as it may. */
export function exactResponse(curve: Curve, costs: Float64Array, guarantee: Guarantee): Response {
  const kneeMbps = curve.rateFor(guarantee.minQuality);
  const dear = dearCosts(curve, costs, kneeMbps).sort((a, b) => b - a || 0);
  const lifted = dear.slice(allowedMisses(guarantee, costs.length)).filter(Number.isFinite);
  return {
    surplus: freeSurplus(curve, costs) - lossAt(curve, lifted, kneeMbps, Math.expm1(MOST_LOG_WEIGHT)),
    weight: Math.sign(lifted.length),
    kneeMbps,
  };
}
