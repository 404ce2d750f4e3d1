import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import { operatorPairs, ownedSlots, regionSupply } from '../../model/network.js';
import { netLending, type Sharing } from '../../model/sharing.js';
import { meanSharing, type Problem } from '../problem/problem.js';

/** By period, region and operator: the slots that it uses. The idle ones go to those that use less than they hold. */
function budgetsOf({ network, packets }: Problem, slots: Float64Array, excess: Float64Array): Float64Array {
  const { operators, regions } = network;
  const budgets = new Float64Array(packets.periods * regions * operators);
  for (let packet = 0; packet < slots.length; packet++) {
    const { region, operator } = network.cells[Math.floor(packets.round[packet] / packets.periods)];
    budgets[((packets.round[packet] % packets.periods) * regions + region) * operators + operator] += slots[packet];
  }
  const unused = excess.reduce((sum, own) => sum + own, 0);
  for (let at = 0; at < budgets.length && unused < 0; at += operators) {
    let idle = regionSupply(network, (at / operators) % regions);
    for (let operator = 0; operator < operators; operator++) idle -= budgets[at + operator];
    for (let operator = 0; operator < operators; operator++)
      budgets[at + operator] += (idle * excess[operator]) / unused;
  }
  return budgets;
}

/**
 * By route: what must go round in circles, which changes no budget, for each pair's net lending to be its loan.
 * Nothing if every pair keeps (7) as it is.
 */
function circulationOf({ network, packets }: Problem, mean: Sharing, loans: Float64Array): Float64Array | undefined {
  const { operators, balanceBounds } = network;
  const circulation = new Float64Array(operators * operators);
  let kept = true;
  for (const [pair, [first, second]] of operatorPairs(operators).entries()) {
    const net = packets.periods * netLending(network, mean, first, second);
    kept &&= Math.abs(net) / packets.periods <= balanceBounds[first * operators + second] + SLOT_TOLERANCE / 1e5;
    circulation[first * operators + second] = (loans[pair] - net) / 2;
    circulation[second * operators + first] = (net - loans[pair]) / 2;
  }
  return kept ? undefined : circulation;
}

/**
 * An S for each period that covers pooled slots and keeps (7). `loans` is by pair, and `excess`, by operator, is 0 or
 * less; both are sums over the periods. Every lender first gives a part of each budget, in proportion to what it
 * owns. Nothing if the loans cannot be routed from there.
 */
export function pooledSharing(
  problem: Problem,
  slots: Float64Array,
  loans: Float64Array,
  excess: Float64Array,
): Float64Array | undefined {
  const { network } = problem;
  const { operators, regions } = network;
  const routes = operators * operators;
  const budgets = budgetsOf(problem, slots, excess);
  const sharing = new Float64Array(budgets.length * operators).map((_, at) => {
    const [market, from] = [Math.floor(at / routes), Math.floor(at / operators) % operators];
    const parts = regionSupply(network, market % regions) / ownedSlots(network, market % regions, from);
    return budgets[market * operators + (at % operators)] / parts;
  });
  const circulation = circulationOf(problem, meanSharing(problem, { sharing }), loans);
  if (!circulation) return sharing;
  // By period and region: the most of the circulation that fits before some gift turns negative.
  const rooms = new Float64Array(sharing.length / routes).map((_, stage) =>
    circulation.reduce(
      (room, flow, route) => (flow < 0 ? Math.min(room, sharing[stage * routes + route] / -flow) : room),
      1,
    ),
  );
  const room = rooms.reduce((sum, own) => sum + own, 0);
  if (room < 1) return undefined;
  return sharing.map((gift, at) => gift + (circulation[at % routes] * rooms[Math.floor(at / routes)]) / room);
}
