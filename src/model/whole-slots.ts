// The arithmetic of whole slots, for networks with `wholeSlots`.
import type { Network } from './network.js';
import type { Curve } from './quality.js';

/** The whole slots in a budget. The margin keeps a sum such as 6.999999999999999 from losing one. */
export function wholeBudget(budget: number): number {
  return Math.floor(budget + 1e-9);
}

/** What a cell with this budget may spend. */
export function spendable({ wholeSlots }: Pick<Network, 'wholeSlots'>, budget: number): number {
  return wholeSlots ? wholeBudget(budget) : budget;
}

/** The fewest whole slots that carry a rate; Infinity in an outage. */
export function wholeSlotsFor(mbps: number, mbpsPerSlot: number): number {
  return mbps === 0 ? 0 : Math.ceil((mbps / mbpsPerSlot) * (1 - 1e-13));
}

/** The whole number of slots that maximises Q − price · slots. Q is concave, so it lies next to the real one. */
export function wholeDemand(curve: Curve, mbpsPerSlot: number, price: number): number {
  if (!(mbpsPerSlot > 0)) return 0;
  // For a logarithm, the slot after the k-th adds gain · ln(1 + 1 / (k + offset in slots)).
  if (curve.power === 0) return Math.max(0, Math.ceil(1 / Math.expm1(price / curve.gain) - curve.offset / mbpsPerSlot));
  const below = Math.floor(curve.rateAtSlope(price / mbpsPerSlot) / mbpsPerSlot);
  return slotWorth(curve, mbpsPerSlot, below) > price ? below + 1 : below;
}

/** The quality that one more slot adds to a packet that has `slots`, without the rounding of a difference. */
export function slotWorth({ gain, offset, power }: Curve, mbpsPerSlot: number, slots: number): number {
  const shifted = slots * mbpsPerSlot + offset;
  const growth = Math.log1p(mbpsPerSlot / shifted);
  return power === 0 ? gain * growth : (-gain / power / shifted ** power) * Math.expm1(-power * growth);
}
