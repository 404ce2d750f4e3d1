// The upper bound for the miss guarantee with one budget for each cell in each stage. docs/bounds.md has the proof.
import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import { countsMisses } from '../guarantees/rules.js';
import { mostInStage, type Problem } from '../problem/problem.js';
import { stageCount, stageLength, stageSpan } from '../problem/stages.js';
import { type Bound, NO_BOUND, ROUNDING_MARGIN, supplyValue } from './certificate.js';
import { PeriodBound, type PeriodTrees } from './period-bound.js';

/** Bounds a cell in a stage, for the budgets above the last piece's `upTo` and up to this one's. */
export interface StagePiece extends Omit<PeriodTrees, 'penalties'> {
  readonly upTo: number;
}

/** Each cell buys its budget for each stage at a price of its own. A miss costs its client the same in every stage. */
export interface StageEvidence {
  readonly kind: 'stages';
  readonly tolls: Float64Array;
  /** By client. */
  readonly penalties: Float64Array;
  /** At `stage * cells + cell`. */
  readonly budgetPrices: Float64Array;
  readonly pieces: readonly (readonly StagePiece[])[];
}

export function stagesBound(problem: Problem, { tolls, penalties, budgetPrices, pieces }: StageEvidence): Bound {
  const { network, packets, givenSharing } = problem;
  const { cells, wholeSlots } = network;
  if (!countsMisses(problem) || !budgetPrices.every((price) => price >= 0)) return NO_BOUND;
  let total = supplyValue(problem, (cell, stage) => budgetPrices[stage * cells.length + cell], tolls);
  let steepness = packets.periods * network.regions * tolls.reduce((sum, toll) => sum + Math.abs(toll), 0);
  total += ROUNDING_MARGIN * Math.abs(total);
  for (let stage = 0, at = 0; stage < stageCount(problem); stage++) {
    for (const [cell, { firstClient, clients }] of cells.entries()) {
      const own = penalties.subarray(firstClient, firstClient + clients);
      const price = stageLength(problem, stage) * budgetPrices[at];
      const most = mostInStage(problem, cell, stage);
      let [from, reached, best] = [givenSharing ? most : 0, -Infinity, -Infinity];
      for (const piece of pieces[at++]) {
        if (!(piece.upTo >= from && piece.upTo <= piece.reach)) return NO_BOUND;
        const bound = new PeriodBound(
          problem,
          [cell],
          { ...piece, penalties: own },
          undefined,
          stageSpan(problem, stage),
        );
        for (const budget of [from, piece.upTo]) best = Math.max(best, bound.at(budget) - price * budget);
        reached = piece.upTo;
        from = wholeSlots ? Math.floor(reached) + 1 : reached;
        steepness += bound.steepness + 2 * network.operators * price;
      }
      if (!(reached >= most)) return NO_BOUND;
      total += best;
    }
  }
  return { upper: total / packets.periods, slack: (SLOT_TOLERANCE * steepness) / packets.periods };
}
