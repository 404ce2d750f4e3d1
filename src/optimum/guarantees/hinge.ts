import { allowancePerPacket, kneeQuality } from '../../model/guarantee.js';
import type { GuaranteeRule } from './rule.js';
import { dearCosts, freeSurplus, lossAt, totalShortfall, weightFor } from './surplus.js';

/** (9): a client's total shortfall below Qmin + α is within its allowance. */
export const hinge: GuaranteeRule = {
  limits: 'shortfall',
  knee: kneeQuality,
  shelter: kneeQuality,
  allowance: (guarantee, packets) => allowancePerPacket(guarantee) * packets,
  excess: (qualities, { guarantee, allowance }) => totalShortfall(qualities, kneeQuality(guarantee)) - allowance,

  /** For any μ ≥ 0: max Σ (Q − cost·rate − μ·shortfall) + μ·allowance. */
  respond(costs, { curve, guarantee, allowance }, given) {
    const kneeMbps = curve.rateFor(kneeQuality(guarantee));
    const dear = dearCosts(curve, costs, kneeMbps);
    const weight = Math.max(0, given ?? weightFor(curve, dear, kneeMbps, allowance));
    const surplus = freeSurplus(curve, costs) - lossAt(curve, dear, kneeMbps, weight) + weight * allowance;
    return { surplus, weight };
  },

  rows(builder, packets, { curve, guarantee, allowance }) {
    // A packet's shortfall is that of no slots, less the quality bought below the knee.
    const depth = Math.max(0, kneeQuality(guarantee) - curve.quality(0));
    const row = builder.addRow(-Infinity, allowance - depth * packets.length);
    return {
      row,
      addPiece(packet, start, slope, unit) {
        if (start < packets[packet].knee) builder.addEntry(row, -slope * unit);
      },
      demand(packet, price, dualOf) {
        const own = packets[packet];
        return Math.max(own.demand(price), Math.min(own.knee, own.demand(price / (1 + dualOf(row)))));
      },
    };
  },
};
