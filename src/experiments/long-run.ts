import { allowancePerPacket, allowedMisses, type Guarantee, SHORTFALL_TOLERANCE } from '../model/guarantee.js';
import type { SimulationResult } from '../simulation/simulate.js';

/** How many clients broke (9), and how many the miss rate (1), over the scored periods. */
export function clientsFailed(
  { clients }: SimulationResult,
  guarantee: Guarantee,
): { hinge: number; missRate: number } {
  const all = clients.flat();
  return {
    hinge: all.filter(
      ({ packets, shortfall }) => shortfall > allowancePerPacket(guarantee) * packets + SHORTFALL_TOLERANCE,
    ).length,
    missRate: all.filter(({ packets, misses }) => misses > allowedMisses(guarantee, packets)).length,
  };
}
