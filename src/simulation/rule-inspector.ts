import { kneeQuality, SLOT_TOLERANCE } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import { type Sharing, sharingExcess } from '../model/sharing.js';
import { slotWorth, spendable } from '../model/whole-slots.js';
import type { AllocatorClaim, CellPeriod, Policy } from '../policies/policy.js';
import type { Inspector } from './simulation.js';

export const RULES = [
  'non-negative',
  'supply',
  'budget',
  'balance',
  'packets-only',
  'allocator-optimality',
  'whole-slots',
] as const;
export type Rule = (typeof RULES)[number];

/** The worst breach of a rule, and where it was. */
export interface Breach {
  size: number;
  period?: number;
  cell?: number;
}

/** RA's conditions are ratios of prices, and are held to this. */
const OPTIMALITY_TOLERANCE = 1e-6;

export function toleranceOf(rule: Rule): number {
  return rule === 'allocator-optimality' ? OPTIMALITY_TOLERANCE : SLOT_TOLERANCE;
}

/**
 * How far an allocation is from RA's optimality conditions, as a share: the budget is spent, and one price lies between
 * every packet's gain from a slot more and its loss from a slot less. It uses the curves alone, not the allocator.
 */
function optimalityBreach(
  network: Network,
  cell: CellPeriod,
  budget: number,
  { v, debts, price }: AllocatorClaim,
): number {
  const { firstClient } = network.cells[cell.index];
  const { wholeSlots } = network;
  const knee = kneeQuality(network.guarantee);
  let bestGain = 0;
  let leastLoss = Infinity;
  let used = 0;
  for (const client of cell.packets.subarray(0, cell.count)) {
    const slots = Math.max(0, cell.slots[client]);
    const mbpsPerSlot = cell.mbps[client] / network.slotsPerPeriod;
    const curve = network.curves[firstClient + client];
    const worth = (at: number): number =>
      (v + (curve.quality(at * mbpsPerSlot) < knee ? debts[client] : 0)) * curve.slope(at * mbpsPerSlot) * mbpsPerSlot;
    const worthOfNext = (from: number): number => {
      const step = slotWorth(curve, mbpsPerSlot, from);
      return v * step + debts[client] * Math.max(0, Math.min(step, knee - curve.quality(from * mbpsPerSlot)));
    };
    bestGain = Math.max(bestGain, wholeSlots ? worthOfNext(slots) : worth(slots + SLOT_TOLERANCE));
    if (slots > SLOT_TOLERANCE)
      leastLoss = Math.min(leastLoss, wholeSlots ? worthOfNext(Math.max(0, slots - 1)) : worth(slots - SLOT_TOLERANCE));
    used += slots;
  }
  if (bestGain === 0) return 0;
  // On a channel with almost no capacity, slots are a small difference of large numbers and carry their rounding.
  const unspent = bestGain < 1e-8 * v ? 0 : (budget - used) / Math.max(1, budget);
  const misPriced = price === undefined ? 0 : Math.max(1 - price / bestGain, 1 - leastLoss / price || 0);
  return Math.max(1 - leastLoss / bestGain, unspent, misPriced);
}

/** Checks the rules that hold in every period, warm-up included. */
export class RuleInspector implements Inspector {
  readonly breaches = Object.fromEntries(RULES.map((rule) => [rule, { size: 0 }])) as Record<Rule, Breach>;

  constructor(
    private readonly network: Network,
    readonly policy: Policy,
    /** False skips the check of optimality, which is the slowest. A built-in scheduler does not need it. */
    private readonly checksClaims = true,
  ) {}

  /** Slots that come straight from the kernel are no user's doing. */
  get allowsBlocks(): boolean {
    return !this.checksClaims;
  }

  private note(rule: Rule, size: number, period: number, cell?: number): void {
    if (!(size <= this.breaches[rule].size))
      this.breaches[rule] = { size: Number.isFinite(size) ? size : Number.MAX_VALUE, period, cell };
  }

  sawSharing(period: number, sharing: Sharing): void {
    const { negative, overLent, imbalance } = sharingExcess(this.network, sharing);
    this.note('non-negative', negative, period);
    this.note('supply', overLent, period);
    if (!this.policy.balancesInLongRun) this.note('balance', imbalance, period);
  }

  sawAllocation(period: number, cell: CellPeriod, given: number): void {
    const { index, slots, packets, count } = cell;
    const budget = spendable(this.network, given);
    let used = 0;
    let stray = 0;
    for (let client = 0, k = 0; client < slots.length; client++) {
      used += Math.max(0, slots[client]);
      if (slots[client] < 0) this.note('non-negative', -slots[client], period, index);
      if (k < count && packets[k] === client) k++;
      else stray += Math.abs(slots[client]);
    }
    this.note('budget', used - Math.max(0, budget), period, index);
    this.note('packets-only', stray, period, index);
    if (this.network.wholeSlots)
      for (const own of slots) this.note('whole-slots', Math.abs(own - Math.round(own)), period, index);
    const claim = this.checksClaims && this.policy.allocatorClaim?.(cell);
    if (claim) this.note('allocator-optimality', optimalityBreach(this.network, cell, budget, claim), period, index);
  }

  brokenRules(): Rule[] {
    return RULES.filter((rule) => this.breaches[rule].size > toleranceOf(rule));
  }
}
