import type { GuaranteeRule } from './rule.js';
import { freeSurplus } from './surplus.js';

/** No guarantee. */
export const off: GuaranteeRule = {
  limits: 'nothing',
  knee: () => -Infinity,
  allowance: () => 0,
  excess: () => 0,
  shelter: () => -Infinity,
  respond: (costs, { curve }) => ({ surplus: freeSurplus(curve, costs), weight: 0 }),
  rows: (_builder, packets) => ({
    row: -1,
    addPiece() {},
    demand: (packet, price) => packets[packet].demand(price),
  }),
};
