import { FloorFiller } from '../../allocator/floor-filler.js';
import { HIGHEST_LEVEL } from '../../allocator/floor-map.js';
import { turnOf } from '../../allocator/slot-queue.js';
import { WholeFiller } from '../../allocator/whole-filler.js';
import { largestCell } from '../../model/network.js';
import { wholeSlotsFor } from '../../model/whole-slots.js';
import { RULES } from '../guarantees/rules.js';
import { forEachRound, type Problem, type Schedule } from '../problem/problem.js';
import { clientQualities } from './audit.js';

/**
 * A schedule in few numbers. Each packet has a floor: the slots for its client's rate, unless it is listed with fewer.
 * The rest of each budget is shared out for the most quality.
 */
export interface Recipe {
  readonly sharing: Float64Array;
  /** By client. */
  readonly floorMbps: Float64Array;
  /** Rising packet numbers, and their own floors in slots. */
  readonly shortPackets: readonly number[];
  readonly shortSlots: readonly number[];
}

/** Floors above the budget by no more than this are left, since trimming them could turn a lift into a miss. */
const ROUNDING_SLOTS = 1e-8;

/** The recipe for a schedule that is at least as good as this one, in quality and for every client's guarantee. */
export function recipeOf(problem: Problem, { slots, sharing }: Schedule): Recipe {
  const { network, packets, terms } = problem;
  const { slotsPerPeriod } = network;
  const rule = RULES[problem.guarantee];
  const floorMbps = Float64Array.from(terms, ({ curve, guarantee }, client) =>
    curve.rateFor(rule.shelter(guarantee, () => clientQualities(problem, client, (packet) => slots[packet]))),
  );
  const shortPackets: number[] = [];
  const shortSlots: number[] = [];
  const { client, mbps } = packets;
  for (let packet = 0; packet < slots.length; packet++) {
    const rate = floorMbps[client[packet]];
    if (rate === 0 || slots[packet] >= (rate * slotsPerPeriod) / mbps[packet]) continue;
    const { curve, guarantee } = terms[client[packet]];
    const lost =
      rule.lostBelow && curve.quality((slots[packet] * mbps[packet]) / slotsPerPeriod) < rule.lostBelow(guarantee);
    shortPackets.push(packet);
    shortSlots.push(lost || !(slots[packet] > 0 && mbps[packet] > 0) ? 0 : slots[packet]);
  }
  return { sharing, floorMbps, shortPackets, shortSlots };
}

/** Writes the recipe's schedule to `slots`. This needs no trust, since the audit follows. */
export function followRecipe(problem: Problem, recipe: Recipe, slots: Float64Array): Schedule {
  const { network, packets } = problem;
  const { floorMbps, shortPackets, shortSlots, sharing } = recipe;
  const { client, mbps } = packets;
  const whole = network.wholeSlots ? new WholeFiller(network, largestCell(network)) : undefined;
  const filler = whole ?? new FloorFiller(network, largestCell(network));
  const { floors } = filler;
  const schedule = { slots, sharing };
  let listed = 0;
  forEachRound(problem, schedule, (start, end, budget) => {
    const count = end - start;
    let held = 0;
    for (let place = 0, packet = start; place < count; place++, packet++) {
      const rate = floorMbps[client[packet]];
      filler.stage(place, client[packet], mbps[packet], 0);
      if (listed < shortPackets.length && shortPackets[listed] === packet) floors[place] = shortSlots[listed++];
      else if (whole) floors[place] = wholeSlotsFor(rate, whole.mbpsPerSlot[place]);
      else floors[place] = rate === 0 ? 0 : (rate * network.slotsPerPeriod) / mbps[packet];
      held += floors[place];
    }
    if (whole) whole.turn = turnOf(start);
    else if (held > budget + ROUNDING_SLOTS) for (let place = 0; place < count; place++) floors[place] *= budget / held;
    filler.fill(count, budget, HIGHEST_LEVEL);
    for (let place = 0; place < count; place++) slots[start + place] = filler.slots[place];
  });
  return schedule;
}
