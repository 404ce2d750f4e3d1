import { allowedMisses, liftQuality, missThreshold } from '../../model/guarantee.js';
import type { GuaranteeRule } from './rule.js';
import { dearCosts, freeSurplus, lossAt, MOST_LOG_WEIGHT } from './surplus.js';

/** (1): a client's misses are at most floor(missRate × packets). */
export const exact: GuaranteeRule = {
  limits: 'misses',
  stricter: 'cvar',
  knee: ({ minQuality }) => minQuality,
  shelter: liftQuality,
  lostBelow: missThreshold,
  allowance: allowedMisses,
  excess(qualities, { guarantee, allowance }) {
    const threshold = missThreshold(guarantee);
    let misses = 0;
    for (let k = 0; k < qualities.length; k++) if (qualities[k] < threshold) misses++;
    return misses - allowance;
  },

  /** It lets go of the packets that are dearest to lift to Qmin, as many as it may. */
  respond(costs, { curve, guarantee, allowance }) {
    const kneeMbps = curve.rateFor(missThreshold(guarantee));
    const dear = dearCosts(curve, costs, kneeMbps).sort((a, b) => b - a || 0);
    const lifted = dear.slice(allowance).filter(Number.isFinite);
    return {
      surplus: freeSurplus(curve, costs) - lossAt(curve, lifted, kneeMbps, Math.expm1(MOST_LOG_WEIGHT)),
      weight: Math.sign(lifted.length),
    };
  },

  /** Each packet has a miss of 0 or 1, with slots ≥ knee · (1 − miss). */
  rows(builder, packets, { allowance }) {
    const row = builder.addRow(-Infinity, allowance);
    const packetRows = packets.map(({ knee, most }) => (knee > 0 && knee < most ? builder.addRow(knee, Infinity) : -1));
    const missColumns = packets.map(() => -1);
    return {
      row,
      addPiece(packet, _start, _slope, unit) {
        if (packetRows[packet] >= 0) builder.addEntry(packetRows[packet], unit);
      },
      addColumns() {
        for (const [packet, { knee }] of packets.entries()) {
          if (knee === 0) continue;
          // A packet that cannot reach Qmin is a miss whatever is done.
          missColumns[packet] = builder.addIntegerColumn(0, packetRows[packet] < 0 ? 1 : 0, 1);
          builder.addEntry(row, 1);
          if (packetRows[packet] >= 0) builder.addEntry(packetRows[packet], knee);
        }
      },
      demand: (packet, price) => packets[packet].demand(price),
      promised: (packet, values) => (values[missColumns[packet]] < 0.5 ? packets[packet].knee : 0),
    };
  },
};
