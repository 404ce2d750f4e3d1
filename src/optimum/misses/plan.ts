import { qualityScale } from '../problem/problem.js';
import type { PeriodPlayer } from './period-player.js';

/** A point of a function of the budget. */
export interface Point {
  readonly budget: number;
  readonly quality: number;
}

/** A choice of misses that keeps a cell's guarantee, with the budget that it was made for and its total quality there. */
export interface Plan extends Point {
  /** With the same lifts: what a slot less of budget would cost, and what each of a few more would add. */
  readonly fall: number;
  readonly rise: number;
  /** The least budget that covers its lifts. */
  readonly need: number;
  /** By packet of the cell. */
  readonly missed: Uint8Array;
}

/** The share of the budget that `rise` looks ahead. */
const LOOK_AHEAD = 0.03;

/** The player's present schedule for a cell, as a plan. */
export function planOf(
  { problem, slots, losses: missed, liftSlots }: PeriodPlayer,
  cell: number,
  budget: number,
): Plan {
  const { curves, slotsPerPeriod } = problem.network;
  const { periods, starts, client, mbps } = problem.packets;
  const reach = (LOOK_AHEAD * budget) / qualityScale(problem);
  let [quality, need, fall, rise] = [0, 0, 0, 0];
  for (let round = cell * periods; round < (cell + 1) * periods; round++) {
    let [lifted, price, takers] = [0, 0, 0];
    for (let packet = starts[round]; packet < starts[round + 1]; packet++) {
      const mbpsPerSlot = mbps[packet] / slotsPerPeriod;
      const worth = curves[client[packet]].slope(slots[packet] * mbpsPerSlot) * mbpsPerSlot;
      quality += curves[client[packet]].quality(slots[packet] * mbpsPerSlot);
      if (worth > 1.1 * price) takers = 0;
      if (worth > 0.9 * price) takers++;
      price = Math.max(price, worth);
      if (missed[packet] === 0) lifted += liftSlots(packet);
    }
    need = Math.max(need, lifted);
    fall += price;
    // Where few packets would take more slots, their worth soon drops.
    if (price > 0) rise += 1 / (1 / price + reach / takers);
  }
  const own = missed.slice(starts[cell * periods], starts[(cell + 1) * periods]);
  return { budget, quality, fall, rise, need: Math.min(budget, need), missed: own };
}

/** A guess at a plan's quality on another budget, which goes about as the logarithm. It only steers the search. */
export function stretched({ budget: own, quality, fall, rise }: Plan, budget: number): number {
  const stretch = Math.min(1, Math.log((budget + 1e-9) / (own + 1e-9)));
  return quality + (stretch > 0 ? rise : fall) * own * (stretch - 0.3 * stretch * stretch);
}
