import { cellsByRegion } from '../../model/network.js';
import type { Problem } from '../problem/problem.js';
import { choosesEachStage, stageCount } from '../problem/stages.js';
import { packetBytes, SAMPLED_PERIODS } from './cell-state.js';
import { unknownsPerClient } from './client-states.js';
import { BLOCK_PERIODS, DENSE_SIZES } from './client-system.js';
import { CLIENT_FIELDS, ROUND_FIELDS } from './layout.js';

/** A packet itself, and its slots in three schedules. */
const OTHER_BYTES_PER_PACKET = 20 + 3 * 8;

function pairsOf({ givenSharing, network: { operators } }: Problem): number {
  return givenSharing ? 0 : (operators * (operators - 1)) / 2;
}

function clientsIn({ network }: Problem, cells: readonly number[]): number {
  return cells.reduce((sum, cell) => sum + network.cells[cell].clients, 0);
}

/** The bytes of an arena that a region with these cells keeps, and the most that it borrows during a step. */
export function regionBytes(problem: Problem, cells: readonly number[]): { kept: number; borrowed: number } {
  const { periods, starts } = problem.packets;
  const packets = cells.reduce((sum, cell) => sum + starts[(cell + 1) * periods] - starts[cell * periods], 0);
  const clients = clientsIn(problem, cells);
  const size = clients * unknownsPerClient(problem);
  const columns = cells.length + pairsOf(problem) + 4;
  const system = Math.min(size, DENSE_SIZES.most) ** 2 + 3 * columns * (size + BLOCK_PERIODS * cells.length);
  return {
    kept: packets * packetBytes(problem) + 8 * (CLIENT_FIELDS * clients + ROUND_FIELDS * (periods + 1) * cells.length),
    borrowed: 8 * (system + Math.min(periods, SAMPLED_PERIODS) * (1 + 4 * clients)),
  };
}

/**
 * Roughly the multiplications that the pairs of operators add to one step, the memory of a whole search, and the arena
 * that its largest region needs.
 */
export function decomposedCost(problem: Problem): { work: number; bytes: number; largestRegion: number } {
  const { network, packets } = problem;
  const { operators, regions } = network;
  const pairs = pairsOf(problem);
  const markets = pairs > 0 ? regions * stageCount(problem) : 0;
  let work = markets * pairs * operators * (pairs / 2 + operators);
  let bytes =
    OTHER_BYTES_PER_PACKET * packets.mbps.length + 48 * markets * operators ** 2 + 200 * network.curves.length;
  let largestRegion = 0;
  for (const cells of cellsByRegion(network)) {
    const { kept, borrowed } = regionBytes(problem, cells);
    const size = choosesEachStage(problem) ? clientsIn(problem, cells) * unknownsPerClient(problem) : 0;
    work += pairs * size * (pairs / 2 + Math.min(size, 50 * packets.periods));
    bytes += kept + 8 * pairs * size;
    largestRegion = Math.max(largestRegion, kept + borrowed);
  }
  return { work, bytes, largestRegion };
}
