import type { Guarantee } from '../../model/guarantee.js';
import { quickselect } from '../../statistics/quickselect.js';
import { firstRoot } from './root-finding.js';
import type { GuaranteeRule, Response, Terms } from './rule.js';
import {
  dearCosts,
  freeSurplus,
  lossAt,
  MOST_LOG_WEIGHT,
  NOISE,
  shortfallAt,
  totalShortfall,
  weightFor,
} from './surplus.js';

/** The α ≥ 0 that leaves a client the most room under (9): its missRate-quantile above Qmin. Reorders `qualities`. */
export function bestAlpha(qualities: Float64Array, { minQuality, missRate }: Guarantee): number {
  if (qualities.length === 0 || missRate === 0) return 0;
  const rank = Math.min(qualities.length, Math.ceil(missRate * qualities.length)) - 1;
  quickselect(qualities as unknown as number[], rank);
  return Math.max(0, qualities[rank] - minQuality);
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
function respond(costs: Float64Array, { curve, guarantee: { minQuality, missRate } }: Terms): Response {
  const tail = missRate * costs.length;
  const leastMbps = curve.rateFor(minQuality);
  const free = freeSurplus(curve, costs);
  if (leastMbps === 0) return { surplus: free, weight: 0 };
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
    return {
      surplus: free - lossAt(curve, dear, kneeMbps, weight) + weights * alpha,
      weight,
      knee: minQuality + alpha,
    };
  };
  // Where the tail is a whole number of packets, the largest μ jumps as α moves. Any smaller one is valid too.
  const [largest, least] = [mostWeight, Math.min(mostWeight, weightFor(curve, dear, kneeMbps, tail * alpha))].map(
    responseAt,
  );
  return least.surplus < largest.surplus ? least : largest;
}

/** (9), for some α ≥ 0 of the client's own. */
export const cvar: GuaranteeRule = {
  limits: 'shortfall',
  stricter: 'hinge',
  knee: ({ minQuality }) => minQuality,
  choosesAlpha: true,
  shelter: (guarantee, qualities) => guarantee.minQuality + bestAlpha(qualities(), guarantee),
  allowance: () => 0,
  excess(qualities, { guarantee }) {
    const alpha = bestAlpha(qualities, guarantee);
    return totalShortfall(qualities, guarantee.minQuality + alpha) - guarantee.missRate * alpha * qualities.length;
  },
  respond,

  /** Each packet has a shortfall s, with α − s − quality bought ≤ Q(0) − Qmin; and Σ s ≤ missRate · packets · α. */
  rows(builder, packets, { curve, guarantee }) {
    const row = builder.addRow(-Infinity, 0);
    const packetRows = packets.map(() => builder.addRow(-Infinity, curve.quality(0) - guarantee.minQuality));
    return {
      row,
      addPiece: (packet, _start, slope, unit) => builder.addEntry(packetRows[packet], -slope * unit),
      addColumns() {
        builder.addColumn(0);
        builder.addEntry(row, -guarantee.missRate * packets.length);
        for (const packetRow of packetRows) builder.addEntry(packetRow, 1);
        for (const packetRow of packetRows) {
          builder.addColumn(0);
          builder.addEntry(row, 1);
          builder.addEntry(packetRow, -1);
        }
      },
      demand: (packet, price, dualOf) => packets[packet].demand(price / (1 + dualOf(packetRows[packet]))),
    };
  },
};
