import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { kneeQuality, PAPER_GUARANTEE } from '../../model/guarantee.js';
import { Curve, PAPER_QUALITY } from '../../model/quality.js';
import { wholeBudget } from '../../model/whole-slots.js';
import type { AllocatorInput } from './workloads.js';

export const curve = new Curve(PAPER_QUALITY);
const knee = kneeQuality(PAPER_GUARANTEE);
export const kneeMbps = curve.rateFor(knee);

/** An allocator failed its check, so it is not timed. */
export class WrongAnswer extends Error {
  override readonly name = 'WrongAnswer';
}

/** The slots that a client with some capacity asks for at a price. */
function demand(mbps: number, debt: number, price: number, v: number): number {
  const slotsPerMbps = PAPER_SLOTS_PER_PERIOD / mbps;
  const cost = price * slotsPerMbps;
  return slotsPerMbps * Math.max(curve.rateAtSlope(cost / v), Math.min(kneeMbps, curve.rateAtSlope(cost / (v + debt))));
}

/** Checks an exact answer against RA's optimality conditions: each client has what it asks for at the price, and they spend the budget. */
export function checkExact(
  name: string,
  { mbps, debt, budget }: AllocatorInput,
  slots: Float64Array,
  price: number,
): void {
  let used = 0;
  for (let client = 0; client < mbps.length; client++) {
    const wanted = demand(mbps[client], debt[client], price, 1);
    if (!(Math.abs(slots[client] - wanted) <= 1e-9 * Math.max(1, wanted)))
      throw new WrongAnswer(`${name} gave a client ${slots[client]} slots where its price asks for ${wanted}.`);
    used += slots[client];
  }
  if (!(Math.abs(used - budget) <= 1e-9 * Math.max(1, budget)))
    throw new WrongAnswer(`${name} spent ${used} slots of a budget of ${budget}.`);
}

/** The same in whole slots: the budget is spent, no slot would be worth more to another client, and the price is the worth of one more. */
export function checkWhole(
  name: string,
  { mbps, debt, budget }: AllocatorInput,
  slots: Float64Array,
  price: number,
): void {
  let [used, bestGain, leastLoss] = [0, 0, Infinity];
  for (let client = 0; client < mbps.length; client++) {
    const own = slots[client];
    if (!(Number.isInteger(own) && own >= 0)) throw new WrongAnswer(`${name} gave a client ${own} slots.`);
    const worth = (count: number): number => {
      const quality = curve.quality((count * mbps[client]) / PAPER_SLOTS_PER_PERIOD);
      return quality - debt[client] * Math.max(0, knee - quality);
    };
    used += own;
    bestGain = Math.max(bestGain, worth(own + 1) - worth(own));
    if (own > 0) leastLoss = Math.min(leastLoss, worth(own) - worth(own - 1));
  }
  if (used !== wholeBudget(budget)) throw new WrongAnswer(`${name} spent ${used} slots of a budget of ${budget}.`);
  if (!(bestGain <= leastLoss * (1 + 1e-9) && Math.abs(price - bestGain) <= 1e-9 * bestGain))
    throw new WrongAnswer(
      `${name} gave the price ${price}, where one more slot is worth ${bestGain} and the cheapest given is worth ${leastLoss}.`,
    );
}

export function totals(
  { mbps, debt, v = 1 }: AllocatorInput,
  slots: Float64Array,
): { quality: number; objective: number; used: number } {
  const sums = { quality: 0, objective: 0, used: 0 };
  for (let client = 0; client < mbps.length; client++) {
    const quality = curve.quality((slots[client] * mbps[client]) / PAPER_SLOTS_PER_PERIOD);
    sums.quality += quality;
    sums.objective += v * quality - debt[client] * Math.max(0, knee - quality);
    sums.used += slots[client];
  }
  return sums;
}

/** Weak duality: no answer's objective exceeds this, whatever the price above 0. */
export function dualBound(input: AllocatorInput, price: number): number {
  const { mbps, debt, budget, v = 1 } = input;
  const wanted = mbps.map((rate, client) => (rate > 0 ? demand(rate, debt[client], price, v) : 0));
  const { objective, used } = totals(input, wanted);
  return objective + price * (budget - used);
}

/** The widest chord lies within this much quality of the curve. */
const CHORD_ERROR = 0.05;

/** Checks a linearised answer against the exact one, and returns the quality that it loses. */
export function checkLinearised(name: string, input: AllocatorInput, slots: Float64Array, exact: Float64Array): number {
  const [own, best] = [totals(input, slots), totals(input, exact)];
  const weights = input.debt.reduce((sum, debt) => sum + 1 + debt, 0);
  const lost = best.objective - own.objective;
  if (!(own.used <= input.budget * (1 + 1e-6) && lost >= -1e-6 * weights && lost <= CHORD_ERROR * weights)) {
    throw new WrongAnswer(
      `${name} spent ${own.used} of ${input.budget} slots and fell ${lost} short of the exact objective.`,
    );
  }
  return best.quality - own.quality;
}
