import { noSharing } from '../../model/sharing.js';
import { wholeSlotsFor } from '../../model/whole-slots.js';
import type { Problem, Schedule } from '../problem/problem.js';
import { followRecipe, recipeOf } from '../proof/recipe.js';

/**
 * Rounds up the slots that a real-valued schedule's guarantees rest on. Returns the budget that each cell then needs,
 * and whole slots that spend it. No S need give all of those budgets together.
 */
export function roundedUp(problem: Problem, real: Schedule): { budgets: number[]; slots: Float64Array } {
  const { network, packets } = problem;
  const { cells, operators, slotsPerPeriod } = network;
  const recipe = recipeOf(problem, real);
  const needs = new Float64Array(packets.starts.length - 1);
  for (const [packet, slots] of real.slots.entries()) {
    const floor = wholeSlotsFor(recipe.floorMbps[packets.client[packet]], packets.mbps[packet] / slotsPerPeriod);
    needs[packets.round[packet]] += Math.min(floor, Math.ceil(slots));
  }
  const sharing = noSharing(network);
  const budgets = cells.map(({ region, operator }, cell) => {
    const own = needs.subarray(cell * packets.periods, (cell + 1) * packets.periods);
    const budget = own.reduce((most, need) => Math.max(most, need), 0);
    sharing[(region * operators + operator) * operators + operator] = budget;
    return budget;
  });
  const whole = { ...recipe, sharing, shortSlots: recipe.shortSlots.map(Math.ceil) };
  return { budgets, slots: followRecipe(problem, whole, new Float64Array(real.slots.length)).slots };
}
