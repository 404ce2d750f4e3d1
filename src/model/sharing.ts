import { ownedSlots, type SharingLimits } from './network.js';

/** S, flat: what `from` gives `to` in `region` is at `(region * operators + from) * operators + to`. */
export type Sharing = Float64Array;

/** S as users write it: `[region][from][to]`. */
export type SharingTable = readonly (readonly (readonly number[])[])[];

export function sharingSize({ operators, regions }: SharingLimits): number {
  return regions * operators * operators;
}

export function noSharing(limits: SharingLimits): Sharing {
  const { operators, regions } = limits;
  const sharing = new Float64Array(sharingSize(limits));
  for (let region = 0; region < regions; region++)
    for (let own = 0; own < operators; own++)
      sharing[(region * operators + own) * operators + own] = ownedSlots(limits, region, own);
  return sharing;
}

export function flattenSharing(table: SharingTable): Sharing {
  return Float64Array.from(table.flat(2));
}

export function tabulateSharing({ operators, regions }: SharingLimits, sharing: Sharing): number[][][] {
  return Array.from({ length: regions }, (_, region) =>
    Array.from({ length: operators }, (_, from) => {
      const start = (region * operators + from) * operators;
      return Array.from(sharing.subarray(start, start + operators));
    }),
  );
}

/** (4): all that an operator keeps and is given in a region. */
export function budgetOf(operators: number, sharing: Sharing, region: number, operator: number): number {
  let budget = 0;
  for (let from = 0; from < operators; from++) budget += sharing[(region * operators + from) * operators + operator];
  return budget;
}

/** What `from` gives `to` over all regions, less what it gets back. */
export function netLending({ operators, regions }: SharingLimits, sharing: Sharing, from: number, to: number): number {
  let net = 0;
  for (let row = 0; row < regions * operators; row += operators) {
    net += sharing[(row + from) * operators + to] - sharing[(row + to) * operators + from];
  }
  return net;
}

/** `[from][to]` of `netLending`. */
export function netLendingTable(limits: SharingLimits, sharing: Sharing): number[][] {
  const operators = Array.from({ length: limits.operators }, (_, operator) => operator);
  return operators.map((from) => operators.map((to) => netLending(limits, sharing, from, to)));
}

/** By how many slots S is outside Ω, rule by rule; 0 where it is inside, NaN if S holds one. */
export interface SharingExcess {
  /** (2) */
  readonly negative: number;
  /** (3) */
  readonly overLent: number;
  /** (7) */
  readonly imbalance: number;
}

export function sharingExcess(limits: SharingLimits, sharing: Sharing): SharingExcess {
  const { operators, regions, balanceBounds } = limits;
  let negative = 0;
  let overLent = 0;
  let imbalance = 0;
  for (let row = 0; row < regions * operators; row++) {
    let given = 0;
    for (let to = 0; to < operators; to++) {
      given += sharing[row * operators + to];
      negative = Math.max(negative, -sharing[row * operators + to]);
    }
    overLent = Math.max(overLent, given - ownedSlots(limits, Math.floor(row / operators), row % operators));
  }
  for (let from = 0; from < operators; from++) {
    for (let to = from + 1; to < operators; to++) {
      const net = Math.abs(netLending(limits, sharing, from, to));
      imbalance = Math.max(imbalance, net - balanceBounds[from * operators + to]);
    }
  }
  return { negative, overLent, imbalance };
}
