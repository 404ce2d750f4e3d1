import { cellsByRegion, operatorPairs, ownedSlots } from '../../model/network.js';
import { flattenSharing, sharingSize } from '../../model/sharing.js';
import type { Problem } from '../problem/problem.js';
import { type Stages, stageCount } from '../problem/stages.js';
import type { Certificate, StatedBound, StatedSchedule } from './certificate-schema.js';
import type { Evidence } from './evidence.js';
import type { PeriodTrees } from './period-bound.js';
import type { Recipe } from './recipe.js';

/** A part of a certificate has the wrong size for the scenario, and so proves nothing about it. */
export class Misfit extends Error {}

function sized<Items extends ArrayLike<unknown>>(name: string, items: Items, length: number): Items {
  if (items.length === length) return items;
  throw new Misfit(`${name} has ${items.length} entries, and this scenario needs ${length}`);
}

function flattened(name: string, rows: readonly (readonly number[])[], lengths: readonly number[]): Float64Array {
  const flat = new Float64Array(lengths.reduce((sum, length) => sum + length, 0));
  let start = 0;
  for (const [place, row] of sized(name, rows, lengths.length).entries()) {
    flat.set(sized(`${name}[${place}]`, row, lengths[place]), start);
    start += row.length;
  }
  return flat;
}

function repeat(count: number, length: number): number[] {
  return new Array<number>(count).fill(length);
}

/** The stages of a fixed sharing. */
export function readGivenSharing(
  { network, packets }: Problem,
  { givenSharing = [], laterSharings = [] }: Certificate,
): Stages {
  const stages = [{ period: 0, sharing: givenSharing }, ...laterSharings];
  const starts = [...stages.map(({ period }) => period), packets.periods];
  if (!starts.every((start, stage) => Number.isInteger(start) && start > (starts[stage - 1] ?? -1)))
    throw new Misfit(`laterSharings must have rising whole periods, from 1 to ${packets.periods - 1}`);
  const size = sharingSize(network);
  const flat = new Float64Array(stages.length * size);
  for (const [stage, { sharing }] of stages.entries())
    flat.set(
      sized(stage === 0 ? 'givenSharing' : `laterSharings[${stage - 1}]`, flattenSharing(sharing), size),
      stage * size,
    );
  return { stageStarts: Int32Array.from(starts), givenSharing: flat };
}

export function readEvidence(problem: Problem, stated: StatedBound): Evidence {
  const { network, packets } = problem;
  const { cells, operators, regions } = network;
  const clients = cells.map((cell) => cell.clients);
  const treesOf = (given: { reach: number; penalties: number[]; trees: number[] }, own: number[]): PeriodTrees => ({
    reach: given.reach,
    penalties: Float64Array.from(
      sized(
        'penalties',
        given.penalties,
        own.reduce((sum, cell) => sum + clients[cell], 0),
      ),
    ),
    trees: Float64Array.from(given.trees),
  });
  if (stated.kind === 'alone') return stated;
  if (stated.kind === 'pools') {
    const byRegion = cellsByRegion(network);
    return {
      kind: 'pools',
      surcharges: Float64Array.from(sized('surcharges', stated.surcharges, operators)),
      regions: sized('regions', stated.regions, regions).map((given, region) => treesOf(given, byRegion[region])),
    };
  }
  const tollsOf = (given: number[][]): Float64Array => flattened('tolls', given, repeat(operators, operators));
  const budgetPricesOf = (given: number[]): Float64Array =>
    Float64Array.from(sized('budgetPrices', given, cells.length));
  if (stated.kind === 'budgets') {
    return {
      kind: 'budgets',
      ceilings: sized('ceilings', stated.ceilings, cells.length).map((own, cell) =>
        own.map((given) => treesOf(given, [cell])),
      ),
      tree: stated.tree.map((given) =>
        given.node === 'split'
          ? given
          : { budgetPrices: budgetPricesOf(given.budgetPrices), tolls: tollsOf(given.tolls) },
      ),
    };
  }
  const tolls = tollsOf(stated.tolls);
  if (stated.kind === 'prices') {
    const slots = flattened('prices', stated.prices, repeat(cells.length, packets.periods));
    return { kind: 'prices', slots, tolls, weights: stated.weights && flattened('weights', stated.weights, clients) };
  }
  if (stated.kind === 'stages') {
    const stages = stageCount(problem);
    return {
      kind: 'stages',
      tolls,
      penalties: flattened('penalties', stated.penalties, clients),
      budgetPrices: flattened('budgetPrices', stated.budgetPrices, repeat(stages, cells.length)),
      pieces: sized('pieces', stated.pieces, stages)
        .flatMap((byCell, stage) => sized(`pieces[${stage}]`, byCell, cells.length))
        .map((own) => own.map((piece) => ({ ...piece, trees: Float64Array.from(piece.trees) }))),
    };
  }
  return {
    kind: 'cells',
    tolls,
    budgetPrices: budgetPricesOf(stated.budgetPrices),
    pieces: sized('pieces', stated.pieces, cells.length).map((pieces, cell) =>
      pieces.map((piece) => ({ upTo: piece.upTo, ...treesOf(piece, [cell]) })),
    ),
  };
}

/** S from each pair's net loan: an operator keeps whatever it does not lend. */
function sharingFrom(problem: Problem, lending: StatedSchedule['lending']): Float64Array {
  const { operators, regions } = problem.network;
  const pairs = operatorPairs(operators);
  const sharing = new Float64Array(stageCount(problem) * sharingSize(problem.network));
  for (const [stage, table] of sized('lending', lending, stageCount(problem)).entries()) {
    const loans = flattened(`lending[${stage}]`, table, repeat(regions, pairs.length));
    for (let region = 0; region < regions; region++) {
      const at = (stage * regions + region) * operators * operators;
      for (let own = 0; own < operators; own++)
        sharing[at + own * (operators + 1)] = ownedSlots(problem.network, region, own);
      for (const [pair, [first, second]] of pairs.entries()) {
        const loan = loans[region * pairs.length + pair];
        const [from, to] = loan > 0 ? [first, second] : [second, first];
        sharing[at + from * operators + to] = Math.abs(loan);
        sharing[at + from * (operators + 1)] -= Math.abs(loan);
      }
    }
  }
  return sharing;
}

export function readRecipe(problem: Problem, { floorMbps, shortPackets, shortSlots, lending }: StatedSchedule): Recipe {
  const clients = problem.network.cells.map((cell) => cell.clients);
  return {
    sharing: problem.givenSharing ?? sharingFrom(problem, lending),
    floorMbps: flattened('floorMbps', floorMbps, clients),
    shortPackets,
    shortSlots: sized('shortSlots', shortSlots, shortPackets.length),
  };
}
