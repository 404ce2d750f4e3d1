import { cellsByRegion } from '../../model/network.js';
import { type Problem, sharingCount } from '../problem.js';

/** A packet itself, its part of an iterate, and three schedules. */
const BYTES_PER_PACKET = { guaranteed: 20 + 88 + 24, free: 20 + 32 + 24 };

/** Roughly the multiplications that the pairs of operators add to one step, and the memory of a whole search. */
export function decomposedCost(problem: Problem): { work: number; bytes: number } {
  const { network, packets, sharing, guarantee } = problem;
  const { operators, regions } = network;
  const hasKnee = guarantee === 'hinge' || guarantee === 'cvar';
  const pairs = typeof sharing === 'string' ? (operators * (operators - 1)) / 2 : 0;
  const markets = pairs > 0 ? regions * sharingCount(problem) : 0;
  let work = markets * pairs * operators * (pairs / 2 + operators);
  let bytes = packets.mbps.length * BYTES_PER_PACKET[hasKnee ? 'guaranteed' : 'free'];
  bytes += 48 * markets * operators ** 2 + 80 * packets.starts.length + 200 * network.curves.length;
  for (const cells of sharing === 'dynamic' && hasKnee ? cellsByRegion(network) : []) {
    const unknowns = cells.reduce((sum, cell) => sum + network.cells[cell].clients, 0) * (guarantee === 'cvar' ? 2 : 1);
    work += pairs * unknowns * (pairs / 2 + Math.min(unknowns, 50 * packets.periods));
    bytes += 8 * pairs * unknowns;
  }
  return { work, bytes };
}
