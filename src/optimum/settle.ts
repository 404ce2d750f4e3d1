import { ownedSlots } from '../model/network.js';
import { netLending, type Sharing } from '../model/sharing.js';
import { meanSharing, type Problem, type Schedule } from './problem/problem.js';
import { followRecipe, recipeOf } from './proof/recipe.js';

/** Brings a nearly lawful S into Ω. Loans both ways between a pair are netted, which changes no budget. */
export function settleSharing(problem: Problem, sharing: Sharing): void {
  const { network } = problem;
  const { operators, regions, balanceBounds } = network;
  const routes = operators * operators;
  for (let row = 0; row < sharing.length; row += operators) {
    const owned = ownedSlots(network, Math.floor(row / routes) % regions, (row / operators) % operators);
    let given = 0;
    for (let at = row; at < row + operators; at++) given += Math.max(0, sharing[at]);
    for (let at = row; at < row + operators; at++) sharing[at] = (Math.max(0, sharing[at]) * owned) / given;
  }
  const takeBack = (at: number, from: number, to: number, slots: number): void => {
    sharing[at + from * operators + to] -= slots;
    sharing[at + from * operators + from] += slots;
  };
  for (let at = 0; at < sharing.length; at += routes) {
    for (let from = 0; from < operators; from++) {
      for (let to = 0; to < from; to++) {
        const swapped = Math.min(sharing[at + from * operators + to], sharing[at + to * operators + from]);
        takeBack(at, from, to, swapped);
        takeBack(at, to, from, swapped);
      }
    }
  }
  const mean = meanSharing(problem, { sharing });
  for (let route = 0; route < routes; route++) {
    const [from, to] = [Math.floor(route / operators), route % operators];
    const excess = netLending(network, mean, from, to) - balanceBounds[route];
    if (!(excess > 1e-12)) continue;
    let lent = 0;
    for (let region = 0; region < regions; region++) lent += mean[region * routes + route];
    for (let at = 0; at < sharing.length; at += routes)
      takeBack(at, from, to, sharing[at + route] * Math.min(1, excess / lent));
  }
}

/**
 * Turns a search's nearly lawful schedule into the best one near it, in place: S goes into Ω, each packet keeps the slots
 * that its guarantee rests on, and the rest are shared out again. The audit still has the last word.
 */
export function settleSchedule(problem: Problem, schedule: Schedule): Schedule {
  if (!problem.givenSharing) settleSharing(problem, schedule.sharing);
  return followRecipe(problem, recipeOf(problem, schedule), schedule.slots);
}
