import { SHORTFALL_TOLERANCE, SLOT_TOLERANCE } from '../../model/guarantee.js';
import { cellsByRegion, operatorPairs, operatorSupplies, regionSupply } from '../../model/network.js';
import { spendable } from '../../model/whole-slots.js';
import { countsMisses } from '../guarantees/rules.js';
import { guaranteeExcess, mostBudget, type Prices, type Problem } from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';
import { clientQualities } from './audit.js';
import { type BudgetEvidence, budgetsBound } from './budget-bound.js';
import { Ceiling } from './ceiling.js';
import { type Bound, certify, NO_BOUND, qualityFloor, ROUNDING_MARGIN, supplyValue } from './certificate.js';
import { PeriodBound, type PeriodTrees } from './period-bound.js';
import { type StageEvidence, stagesBound } from './stage-bound.js';

/** A price for each round, at which every client buys for itself. It serves any guarantee and sharing. */
export interface PriceEvidence extends Prices {
  readonly kind: 'prices';
}

/** Clients that break their guarantee even with every slot that their cell could hold. */
export interface AloneEvidence {
  readonly kind: 'alone';
  readonly clients: readonly number[];
}

/** Bounds a cell for the budgets from the last piece's `upTo`, or from its least budget, to this one's. */
export interface Piece extends PeriodTrees {
  readonly upTo: number;
}

/** `exact` with one budget a cell: each cell buys a budget at its own price, and is bounded piece by piece. */
export interface CellEvidence {
  readonly kind: 'cells';
  readonly budgetPrices: Float64Array;
  readonly tolls: Float64Array;
  readonly pieces: readonly (readonly Piece[])[];
}

/** Dynamic sharing, under `exact` or with whole slots: each region pools its slots, and each operator pays a surcharge on those it gets. */
export interface PoolEvidence {
  readonly kind: 'pools';
  readonly surcharges: Float64Array;
  readonly regions: readonly PeriodTrees[];
}

/** Anything that proves an upper bound. docs/bounds.md has the proofs. */
export type Evidence = PriceEvidence | AloneEvidence | CellEvidence | PoolEvidence | BudgetEvidence | StageEvidence;

/** An upper bound below the QoE of giving nobody anything proves that no schedule is feasible. */
export function provesInfeasible(problem: Problem, upper: number): boolean {
  const floor = problem.network.cells.reduce((sum, _, cell) => sum + qualityFloor(problem, cell), 0);
  return upper < floor / problem.packets.periods;
}

export function failsAlone(problem: Problem, cell: number, client: number): boolean {
  const most = mostBudget(problem, cell);
  const best = clientQualities(problem, client, () => most);
  return guaranteeExcess(problem, client, best) > SHORTFALL_TOLERANCE;
}

function aloneBound(problem: Problem, { clients }: AloneEvidence): Bound {
  const fails = (client: number): boolean => {
    const cell = problem.network.cells.findIndex((each) => client < each.firstClient + each.clients);
    return client in problem.network.curves && failsAlone(problem, cell, client);
  };
  return clients.length > 0 && clients.every(fails) ? { upper: -Infinity, slack: 0 } : NO_BOUND;
}

function cellsBound(problem: Problem, { budgetPrices, tolls, pieces }: CellEvidence): Bound {
  const { network, packets, givenSharing } = problem;
  const { periods } = packets;
  if (stageCount(problem) > 1 || !budgetPrices.every((price) => price >= 0)) return NO_BOUND;
  let total = supplyValue(problem, (cell) => budgetPrices[cell], tolls);
  let steepness = periods * tolls.reduce((sum, toll) => sum + Math.abs(toll), 0);
  total += ROUNDING_MARGIN * Math.abs(total);
  for (const cell of network.cells.keys()) {
    const most = mostBudget(problem, cell);
    const floor = qualityFloor(problem, cell);
    let from = givenSharing ? most : 0;
    let best = -Infinity;
    for (const piece of pieces[cell]) {
      if (!(piece.upTo >= from && piece.upTo <= piece.reach)) return NO_BOUND;
      const bound = new PeriodBound(problem, [cell], piece);
      const ends = [from, piece.upTo].map((budget) => ({ budget, quality: bound.at(budget) }));
      from = piece.upTo;
      // Below the floor, the cell cannot keep its guarantee on any of these budgets.
      if (ends.every(({ quality }) => quality < floor)) continue;
      for (const { budget, quality } of ends) best = Math.max(best, quality - periods * budgetPrices[cell] * budget);
      steepness += bound.steepness + network.operators * periods * budgetPrices[cell];
    }
    if (pieces[cell].length === 0 || !(from >= most)) return NO_BOUND;
    total += best;
  }
  return { upper: total / periods, slack: (SLOT_TOLERANCE * steepness) / periods };
}

function poolsBound(problem: Problem, { surcharges, regions }: PoolEvidence): Bound {
  const { network } = problem;
  const { operators, balanceBounds } = network;
  const { periods } = problem.packets;
  const pools = regions.map((_, region) => spendable(network, regionSupply(network, region)));
  if (!surcharges.every((surcharge) => surcharge >= 0) || !regions.every(({ reach }, region) => reach >= pools[region]))
    return NO_BOUND;
  // By (7), an operator gets on average no more than its own slots, and ζ from each of the others.
  let upper = operatorSupplies(network).reduce((sum, owned, operator) => sum + owned * surcharges[operator], 0);
  for (const [from, to] of operatorPairs(operators))
    upper += balanceBounds[from * operators + to] * Math.abs(surcharges[from] - surcharges[to]);
  const surchargeSum = surcharges.reduce((sum, surcharge) => sum + surcharge, 0);
  let steepness = 0;
  for (const [region, cells] of cellsByRegion(network).entries()) {
    const bound = new Ceiling(problem, cells, regions[region], surcharges);
    upper += bound.at(pools[region]) / periods;
    steepness += bound.steepness / periods + surchargeSum;
  }
  return { upper, slack: 2 * operators * SLOT_TOLERANCE * steepness };
}

function uncheckedBound(problem: Problem, evidence: Evidence): Bound {
  switch (evidence.kind) {
    case 'prices':
      return certify(problem, evidence);
    case 'alone':
      return aloneBound(problem, evidence);
    case 'budgets':
      return budgetsBound(problem, evidence);
    case 'stages':
      return stagesBound(problem, evidence);
    case 'cells':
      return countsMisses(problem) ? cellsBound(problem, evidence) : NO_BOUND;
    case 'pools':
      return countsMisses(problem) || problem.network.wholeSlots ? poolsBound(problem, evidence) : NO_BOUND;
  }
}

/** The upper bound that the evidence proves: Infinity if it proves nothing, or if its numbers overflow. */
export function boundFrom(problem: Problem, evidence: Evidence): Bound {
  const bound = uncheckedBound(problem, evidence);
  return Number.isNaN(bound.upper) ? NO_BOUND : bound;
}
