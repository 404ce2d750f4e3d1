// The optima of the paper's scenario as the periods go to infinity. The clients of a cell are alike, so a period is
// described by its binomial count of packets, and by symmetry both light cells get one budget and the heavy ones the rest.
import { allowancePerPacket, kneeQuality, PAPER_GUARANTEE } from '../../model/guarantee.js';
import { Curve, PAPER_QUALITY } from '../../model/quality.js';
import { firstRoot } from '../../optimum/guarantees/root-finding.js';

/** A cell's arrival rate and capacity. */
export interface Load {
  readonly rate: number;
  readonly mbps: number;
}

export interface Loads {
  readonly light: Load;
  readonly heavy: Load;
}

export interface LongRunOptimum {
  readonly qoe: number;
  /** Of a light cell, in slots. */
  readonly budget: number;
}

const REGIONS = 2;
const CLIENTS = 30;
export const SLOTS = 20;
const POOL = 2 * SLOTS;
const CURVE = new Curve(PAPER_QUALITY);
const KNEE = kneeQuality(PAPER_GUARANTEE);

const qualityOf = ({ mbps }: Load, slots: number): number => CURVE.quality((slots * mbps) / SLOTS);
const slotsFor = ({ mbps }: Load, quality: number): number => (CURVE.rateFor(quality) * SLOTS) / mbps;
const shortfallOf = (load: Load, slots: number): number => Math.max(0, KNEE - qualityOf(load, slots));
const allowanceOf = ({ rate }: Load): number => CLIENTS * rate * allowancePerPacket(PAPER_GUARANTEE);

/** By count of packets in a period. */
function chancesOf({ rate }: Load): number[] {
  const chances = [(1 - rate) ** CLIENTS];
  for (let count = 1; count <= CLIENTS; count++)
    chances.push((chances[count - 1] * (CLIENTS - count + 1) * rate) / (count * (1 - rate)));
  return chances;
}

/** The mean over periods of a sum over packets, each of which adds `each(count)`. */
function perPeriod(load: Load, each: (count: number) => number): number {
  return chancesOf(load).reduce((sum, chance, count) => (count === 0 ? sum : sum + chance * count * each(count)), 0);
}

/** Quality is concave and shortfall convex, so an equal split is best for both. */
function equalSplitQoe(load: Load, budget: number): number {
  return perPeriod(load, (count) => qualityOf(load, budget / count));
}

/** The least budget with which a cell can keep the hinge (9). */
export function leastHingeBudget(load: Load): number {
  const excess = (budget: number): number =>
    perPeriod(load, (count) => shortfallOf(load, budget / count)) - allowanceOf(load);
  return firstRoot(excess, 1, 2 * POOL, 1e-10);
}

/** How many packets a budget can lift to Qmin. */
function liftsIn(load: Load, budget: number): number {
  return Math.floor(budget / slotsFor(load, PAPER_GUARANTEE.minQuality) + 1e-12);
}

/** The share of its packets that a cell with this budget misses, however it allocates. */
export function leastMissRate(load: Load, budget: number): number {
  return perPeriod(load, (count) => Math.max(0, 1 - liftsIn(load, budget) / count)) / (CLIENTS * load.rate);
}

/**
 * A cell's best QoE under the miss guarantee (1). Where an equal split would miss every packet, some are lifted to Qmin
 * and the rest share what is left. Each further lift in a period costs more, so the cheapest are taken until enough are.
 */
function missGuaranteeQoe(load: Load, budget: number): number {
  const { minQuality, missRate } = PAPER_GUARANTEE;
  const [need, fit] = [slotsFor(load, minQuality), liftsIn(load, budget)];
  const lifts: { chance: number; cost: number }[] = [];
  let excessMisses = -missRate * CLIENTS * load.rate;
  for (const [count, chance] of chancesOf(load).entries()) {
    if (count <= fit) continue;
    const worth = (lifted: number): number =>
      lifted * minQuality + (count - lifted) * qualityOf(load, Math.max(0, budget - lifted * need) / (count - lifted));
    excessMisses += chance * count;
    for (let lifted = 0; lifted < fit; lifted++) lifts.push({ chance, cost: worth(lifted) - worth(lifted + 1) });
  }
  let qoe = equalSplitQoe(load, budget);
  for (const { chance, cost } of lifts.sort((a, b) => a.cost - b.cost)) {
    const taken = Math.min(chance, Math.max(0, excessMisses));
    qoe -= taken * cost;
    excessMisses -= taken;
  }
  return excessMisses > 0 ? -Infinity : qoe;
}

/** The best light budget in a range over which QoE is concave, by ternary search. */
function bestWithin(
  { light, heavy }: Loads,
  cellQoe: (load: Load, budget: number) => number,
  from: number,
  to: number,
): LongRunOptimum {
  const qoeAt = (budget: number): number => REGIONS * (cellQoe(light, budget) + cellQoe(heavy, POOL - budget));
  let [low, high] = [from, to];
  while (high - low > 1e-8) {
    const third = (high - low) / 3;
    if (qoeAt(low + third) < qoeAt(high - third)) low += third;
    else high -= third;
  }
  return { qoe: qoeAt((low + high) / 2), budget: (low + high) / 2 };
}

export function noSharingOptimum({ light, heavy }: Loads): LongRunOptimum {
  return { qoe: REGIONS * (equalSplitQoe(light, SLOTS) + equalSplitQoe(heavy, SLOTS)), budget: SLOTS };
}

/** OPT-SS*: static sharing under the hinge. */
export function staticOptimum(loads: Loads): LongRunOptimum {
  const [least, most] = [leastHingeBudget(loads.light), POOL - leastHingeBudget(loads.heavy)];
  if (least > most) throw new Error('No static sharing keeps the hinge at these loads.');
  return bestWithin(loads, equalSplitQoe, least, most);
}

/** OPT-SS: static sharing under the miss guarantee. QoE jumps where a budget holds one more lift, and is concave between. */
export function staticExactOptimum(loads: Loads): LongRunOptimum {
  const jumpsOf = (load: Load): number[] =>
    Array.from({ length: liftsIn(load, POOL) + 1 }, (_, lifts) => lifts * slotsFor(load, PAPER_GUARANTEE.minQuality));
  const edges = [...jumpsOf(loads.light), ...jumpsOf(loads.heavy).map((budget) => POOL - budget)].sort((a, b) => a - b);
  // No budget of a piece beats giving both cells its most, with no guarantee. That rules out all but a few pieces.
  const pieces = edges.slice(1).map((to, place) => {
    const from = edges[place];
    return { from, to, bound: REGIONS * (equalSplitQoe(loads.light, to) + equalSplitQoe(loads.heavy, POOL - from)) };
  });
  let best: LongRunOptimum = { qoe: -Infinity, budget: Number.NaN };
  for (const { from, to, bound } of pieces.sort((a, b) => b.bound - a.bound)) {
    if (bound <= best.qoe) break;
    const found = bestWithin(loads, missGuaranteeQoe, from, to);
    if (found.qoe > best.qoe) best = found;
  }
  return best;
}

/** A region's slots pooled and shared by RA, with `debt` on the shortfall of the light cell's packets. */
function pooled({ light, heavy }: Loads, debt: number): LongRunOptimum & Record<keyof Loads, number> {
  const [lightOffset, heavyOffset] = [light, heavy].map(({ mbps }) => (CURVE.offset * SLOTS) / mbps);
  const totals = { qoe: 0, budget: 0, light: -allowanceOf(light), heavy: -allowanceOf(heavy) };
  const heavyChances = chancesOf(heavy);
  for (const [few, fewChance] of chancesOf(light).entries()) {
    for (const [many, manyChance] of heavyChances.entries()) {
      const askedAt = (weight: number): number =>
        (weight * (POOL + few * lightOffset + many * heavyOffset)) / (weight * few + many) - lightOffset;
      const each = few === 0 ? 0 : Math.min(askedAt(1 + debt), Math.max(askedAt(1), slotsFor(light, KNEE)));
      const rest = many === 0 ? 0 : Math.max(0, POOL - few * each) / many;
      const chance = fewChance * manyChance;
      totals.qoe += REGIONS * chance * (few * qualityOf(light, each) + many * qualityOf(heavy, rest));
      totals.budget += chance * few * each;
      totals.light += chance * few * shortfallOf(light, each);
      totals.heavy += chance * many * shortfallOf(heavy, rest);
    }
  }
  return totals;
}

/** Dynamic sharing under the hinge. With equal capacities the hinge does not bind, so it is OPT as well. */
export function dynamicOptimum(loads: Loads): LongRunOptimum {
  const debt = firstRoot((each) => pooled(loads, each).light, 0.1, 1e6, 1e-10);
  const { qoe, budget, light, heavy } = pooled(loads, debt);
  if (light > 0 || heavy > 0)
    throw new Error("The closed form needs loads at which only the light cells' hinge binds.");
  return { qoe, budget };
}
