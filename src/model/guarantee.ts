export interface Guarantee {
  readonly minQuality: number;
  readonly missRate: number;
  readonly alpha: number;
}

export const PAPER_GUARANTEE: Guarantee = { minQuality: 0.3, missRate: 0.05, alpha: 0.008 };

export const GUARANTEE_KINDS = ['hinge', 'cvar', 'exact', 'off'] as const;
export type GuaranteeKind = (typeof GUARANTEE_KINDS)[number];

/** How far an audit lets (2), (3), (4) and (7) be off, in slots. */
export const SLOT_TOLERANCE = 1e-7;
/** How far an audit lets a client's total shortfall exceed its total allowance. */
export const SHORTFALL_TOLERANCE = 1e-6;

/** A packet below this quality is a miss. */
export function missThreshold({ minQuality }: Guarantee): number {
  return minQuality - 1e-9;
}

/** What a packet is lifted to so as not to miss. It lies within the threshold's margin, so that rounding decides nothing. */
export function liftQuality({ minQuality }: Guarantee): number {
  return minQuality - 5e-10;
}

/** Qmin + α: a packet's shortfall is its distance below this quality. */
export function kneeQuality({ minQuality, alpha }: Guarantee): number {
  return minQuality + alpha;
}

export function allowancePerPacket({ missRate, alpha }: Guarantee): number {
  return missRate * alpha;
}

/** floor(missRate × packets), safe from products such as 0.29 × 100 = 28.999…. */
export function allowedMisses({ missRate }: Guarantee, packets: number): number {
  return Math.floor(missRate * packets + 1e-9);
}
