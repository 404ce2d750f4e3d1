import { SHORTFALL_TOLERANCE, SLOT_TOLERANCE } from '../../model/guarantee.js';
import { cellGrid, ownedSlots } from '../../model/network.js';
import { countsMisses, RULES } from '../guarantees/rules.js';
import { packetsOfClient } from '../problem/packets.js';
import { mostBudget, mostInStage, type Prices, type Problem } from '../problem/problem.js';
import { stageCount, stageLength, stagesByPeriod, stageWeight } from '../problem/stages.js';
import { wholeLiftResponse, wholeResponse } from './whole-response.js';

export interface Bound {
  readonly upper: number;
  /** How far above `upper` a schedule could score by using all of the audit's tolerances. */
  readonly slack: number;
}

/** Free slots would be bought without end. */
export const LEAST_PRICE = 1e-30;
/** Added for rounding, as a share of the sums' size. */
export const ROUNDING_MARGIN = 1e-11;

export const NO_BOUND: Bound = { upper: Infinity, slack: 0 };

/** The meaning of `optimal`. */
export function isWithinGap(lower: number | null, upper: number | null, gap: number): boolean {
  return lower !== null && upper !== null && upper - lower <= gap * Math.max(1, Math.abs(upper));
}

/** The total quality of giving a cell's clients nothing, less a margin. Every schedule gives them more. */
export function qualityFloor({ network, packets }: Problem, cell: number): number {
  const { firstClient, clients } = network.cells[cell];
  let floor = 0;
  for (let client = firstClient; client < firstClient + clients; client++)
    floor += network.curves[client].quality(0) * packetsOfClient(packets, client).length;
  return floor - 1e-6 * (packets.periods + Math.abs(floor));
}

/**
 * The most that any allowed sharing could earn by selling its budgets, summed over periods. `priceOf` gives a cell's
 * mean price over a stage.
 */
export function supplyValue(
  problem: Problem,
  priceOf: (cell: number, stage: number) => number,
  tolls: Float64Array,
): number {
  const { network, givenSharing } = problem;
  const { operators, regions, balanceBounds } = network;
  const { periods } = problem.packets;
  const stages = stageCount(problem);
  let total = 0;
  if (givenSharing) {
    for (const cell of network.cells.keys())
      for (let stage = 0; stage < stages; stage++)
        total += (priceOf(cell, stage) * mostInStage(problem, cell, stage) * stageWeight(problem, stage)) / stages;
    return periods * total;
  }
  const grid = cellGrid(network);
  const offers = new Float64Array(operators);
  for (let region = 0; region < regions; region++) {
    for (let stage = 0; stage < stages; stage++) {
      for (let to = 0; to < operators; to++) {
        const cell = grid[region * operators + to];
        offers[to] = cell < 0 ? 0 : priceOf(cell, stage);
      }
      for (let from = 0; from < operators; from++) {
        let best = offers[from];
        for (let to = 0; to < from; to++) best = Math.max(best, offers[to] + tolls[to * operators + from]);
        for (let to = from + 1; to < operators; to++) best = Math.max(best, offers[to] - tolls[from * operators + to]);
        total += (ownedSlots(network, region, from) * best * stageWeight(problem, stage)) / stages;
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
 * for itself, plus what the slots could be sold for. So prices from a search need no trust: bad ones give a loose bound.
 * `weights` is each client's μ. docs/bounds.md has the proof.
 */
export function certify(problem: Problem, prices: Prices): Bound & { readonly weights: Float64Array } {
  const { network, packets } = problem;
  const { periods, clientStarts, byClient, round, mbps } = packets;
  const { slotsPerPeriod, curves, operators } = network;
  const slotPrices = new Float64Array(prices.slots.length);
  const stages = stageCount(problem);
  const stageOf = stagesByPeriod(problem);
  // By cell and stage.
  const sums = new Float64Array(network.cells.length * stages);
  for (let index = 0; index < slotPrices.length; index++) {
    slotPrices[index] = Math.max(prices.slots[index], LEAST_PRICE);
    sums[Math.floor(index / periods) * stages + stageOf[index % periods]] += slotPrices[index];
  }
  const priceOf = (cell: number, stage: number): number => sums[cell * stages + stage] / stageLength(problem, stage);
  const weights = new Float64Array(curves.length);
  const costs = new Float64Array(periods);
  let total = supplyValue(problem, priceOf, prices.tolls);
  let size = Math.abs(total);
  // Each client's best μ is found only for real-valued slots, so whole ones count only where μ is given or not needed.
  const buysWhole = network.wholeSlots && (countsMisses(problem) || prices.weights !== undefined);
  const mostOf = network.cells.flatMap(({ clients }, cell) =>
    new Array<number>(clients).fill(mostBudget(problem, cell)),
  );
  for (let client = 0; client < curves.length; client++) {
    const start = clientStarts[client];
    const count = clientStarts[client + 1] - start;
    for (let k = 0; k < count; k++) {
      const packet = byClient[start + k];
      costs[k] = (slotPrices[round[packet]] * slotsPerPeriod) / mbps[packet];
    }
    const terms = problem.terms[client];
    const own = costs.subarray(0, count);
    let response = RULES[problem.guarantee].respond(own, terms, prices.weights?.[client]);
    if (ROUNDING_MARGIN * response.weight > 1) {
      // So vast a multiplier can cost more in rounding than it gains, and no guarantee at all is a bound too.
      const free = RULES.off.respond(own, terms);
      if (free.surplus < response.surplus + ROUNDING_MARGIN * response.weight) response = free;
    }
    let best = { ...response, size: Math.abs(response.surplus) + response.weight };
    if (buysWhole) {
      const weight = Math.max(0, prices.weights?.[client] ?? 0);
      const offer = { priceOf: (packet: number) => slotPrices[round[packet]], weight, most: mostOf[client] };
      const whole = countsMisses(problem)
        ? wholeLiftResponse(problem, client, offer)
        : { ...wholeResponse(problem, client, offer), weight };
      // Its margins are wider, so where slots are fine it can come out a hair above the bound for real-valued ones.
      if (whole.surplus + ROUNDING_MARGIN * whole.size < best.surplus + ROUNDING_MARGIN * best.size) best = whole;
    }
    total += best.surplus;
    size += best.size;
    weights[client] = best.weight;
  }
  const sum = (values: Float64Array): number => values.reduce((all, value) => all + Math.abs(value), 0);
  const upper = (total + ROUNDING_MARGIN * size) / periods;
  const slotWorth = (1 + 2 * operators) * (sum(sums) / periods + network.regions * sum(prices.tolls));
  return {
    upper,
    slack: SLOT_TOLERANCE * slotWorth + (SHORTFALL_TOLERANCE * sum(weights)) / periods,
    weights,
  };
}
