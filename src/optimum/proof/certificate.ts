import { cellGrid } from '../../model/network.js';
import { RULES } from '../guarantees/rules.js';
import { mostBudget, type Prices, type Problem, sharingCount, termsOf } from '../problem.js';

/** An upper bound, with each client's best answer to the prices that gave it. docs/bounds.md has the proof. */
export interface Certificate {
  readonly upper: number;
  /** By client: μ, and the rate at its knee. */
  readonly weights: Float64Array;
  readonly kneeMbps: Float64Array;
}

/** Free slots would be bought without end. */
const LEAST_PRICE = 1e-30;
/** Added for rounding, as a share of the sums' size. */
const ROUNDING_MARGIN = 1e-11;

/** The most that any allowed sharing could earn by selling its budgets at these prices, summed over periods. */
function supplyValue(problem: Problem, slotPrices: Float64Array, tolls: Float64Array): number {
  const { network, sharing } = problem;
  const { operators, regions, slotsPerPeriod, balanceBounds } = network;
  const { periods } = problem.packets;
  const stages = sharingCount(problem);
  const priceOf = (cell: number, stage: number): number => {
    if (cell < 0) return 0;
    if (sharing === 'dynamic') return slotPrices[cell * periods + stage];
    return slotPrices.subarray(cell * periods, (cell + 1) * periods).reduce((sum, price) => sum + price, 0) / periods;
  };
  if (typeof sharing !== 'string')
    return periods * network.cells.reduce((sum, _, cell) => sum + priceOf(cell, 0) * mostBudget(problem, cell), 0);
  const grid = cellGrid(network);
  const offers = new Float64Array(operators);
  let total = 0;
  for (let region = 0; region < regions; region++) {
    for (let stage = 0; stage < stages; stage++) {
      for (let to = 0; to < operators; to++) offers[to] = priceOf(grid[region * operators + to], stage);
      for (let from = 0; from < operators; from++) {
        let best = offers[from];
        for (let to = 0; to < from; to++) best = Math.max(best, offers[to] + tolls[to * operators + from]);
        for (let to = from + 1; to < operators; to++) best = Math.max(best, offers[to] - tolls[from * operators + to]);
        total += (slotsPerPeriod * best) / stages;
      }
    }
  }
  for (let from = 0; from < operators; from++) {
    for (let to = from + 1; to < operators; to++)
      total += balanceBounds[from * operators + to] * Math.abs(tolls[from * operators + to]);
  }
  return periods * total;
}

/**
 * Weak duality: at any prices, no feasible schedule's quality exceeds what the clients could keep by each buying slots
 * for itself, plus what the slots could be sold for. So prices from a solver need no trust: bad ones give a loose bound.
 */
export function certify(problem: Problem, prices: Prices): Certificate {
  const { network, packets } = problem;
  const { clientStarts, roundByClient, mbpsByClient } = packets;
  const { slotsPerPeriod, curves } = network;
  const slotPrices = prices.slots.slice();
  for (let index = 0; index < slotPrices.length; index++)
    if (!(slotPrices[index] > LEAST_PRICE)) slotPrices[index] = LEAST_PRICE;
  const weights = new Float64Array(curves.length);
  const kneeMbps = new Float64Array(curves.length);
  const costs = new Float64Array(packets.periods);
  let total = supplyValue(problem, slotPrices, prices.tolls);
  let size = Math.abs(total);
  for (let client = 0; client < curves.length; client++) {
    const start = clientStarts[client];
    const count = clientStarts[client + 1] - start;
    for (let k = 0; k < count; k++)
      costs[k] = (slotPrices[roundByClient[start + k]] * slotsPerPeriod) / mbpsByClient[start + k];
    const response = RULES[problem.guarantee].respond(costs.subarray(0, count), termsOf(problem, client));
    total += response.surplus;
    size += Math.abs(response.surplus) + response.weight;
    weights[client] = response.weight;
    kneeMbps[client] = response.kneeMbps;
  }
  const upper = (total + ROUNDING_MARGIN * size) / packets.periods;
  return { upper: Number.isFinite(upper) ? upper : Infinity, weights, kneeMbps };
}
