import {
  allowancePerPacket,
  allowedMisses,
  type Guarantee,
  SHORTFALL_TOLERANCE,
  SLOT_TOLERANCE,
} from '../../model/guarantee.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import type { ClientTotals } from '../../simulation/scorer.js';
import type { Played } from '../../simulation/simulate.js';

/** How many clients broke (9), and how many the miss rate (1), over the scored periods. */
export function clientsFailed(all: readonly ClientTotals[], guarantee: Guarantee): { hinge: number; missRate: number } {
  return {
    hinge: all.filter(
      ({ packets, shortfall }) => shortfall > allowancePerPacket(guarantee) * packets + SHORTFALL_TOLERANCE,
    ).length,
    missRate: all.filter(({ packets, misses }) => misses > allowedMisses(guarantee, packets)).length,
  };
}

/** The most by which a pair's mean net lending exceeded its ζ; 0 if (7) held on average. */
export function meanImbalance(scenario: Scenario, { netLending }: Played): number {
  const { balanceBounds } = networkOf(scenario);
  const excess = Math.max(...netLending.flat().map((net, pair) => Math.abs(net) - balanceBounds[pair]));
  return excess > SLOT_TOLERANCE ? excess : 0;
}
