import { operatorPairs } from '../model/network.js';
import { sharingSize, tabulateSharing } from '../model/sharing.js';
import type { Scenario } from '../scenario/scenario.js';
import { hasFixedKnee } from './guarantees/rules.js';
import { type Problem, type Schedule, sharingIn } from './problem/problem.js';
import { stageCount } from './problem/stages.js';
import { certify, isWithinGap } from './proof/certificate.js';
import type { Certificate, StatedBound, StatedSchedule } from './proof/certificate-schema.js';
import type { Evidence } from './proof/evidence.js';
import { fingerprintOf } from './proof/fingerprint.js';
import type { PeriodTrees } from './proof/period-bound.js';
import { recipeOf } from './proof/recipe.js';
import type { Findings } from './search.js';

function inRows<Item>(values: ArrayLike<Item>, length: number): Item[][] {
  return Array.from({ length: values.length / length }, (_, row) =>
    Array.from({ length }, (_, place) => values[row * length + place]),
  );
}

function byCell({ network }: Problem, byClient: Float64Array): number[][] {
  return network.cells.map(({ firstClient, clients }) => [...byClient.subarray(firstClient, firstClient + clients)]);
}

function stateBound(problem: Problem, evidence: Evidence): StatedBound {
  const { operators, cells } = problem.network;
  const stateTrees = ({ reach, penalties, trees }: PeriodTrees) => ({
    reach,
    penalties: [...penalties],
    trees: [...trees],
  });
  switch (evidence.kind) {
    case 'alone':
      return { kind: 'alone', clients: [...evidence.clients] };
    case 'prices':
      return {
        kind: 'prices',
        tolls: inRows(evidence.tolls, operators),
        ...((hasFixedKnee(problem) || evidence.weights) && {
          weights: byCell(problem, certify(problem, evidence).weights),
        }),
        prices: inRows(evidence.slots, problem.packets.periods),
      };
    case 'cells':
      return {
        kind: 'cells',
        tolls: inRows(evidence.tolls, operators),
        budgetPrices: [...evidence.budgetPrices],
        pieces: evidence.pieces.map((pieces) => pieces.map((piece) => ({ upTo: piece.upTo, ...stateTrees(piece) }))),
      };
    case 'stages':
      return {
        kind: 'stages',
        tolls: inRows(evidence.tolls, operators),
        penalties: byCell(problem, evidence.penalties),
        budgetPrices: inRows(evidence.budgetPrices, cells.length),
        pieces: inRows(
          evidence.pieces.map((own) => own.map(({ upTo, reach, trees }) => ({ upTo, reach, trees: [...trees] }))),
          cells.length,
        ),
      };
    case 'pools':
      return { kind: 'pools', surcharges: [...evidence.surcharges], regions: evidence.regions.map(stateTrees) };
    case 'budgets':
      return {
        kind: 'budgets',
        ceilings: evidence.ceilings.map((own) => own.map(stateTrees)),
        tree: evidence.tree.map((node) =>
          'cell' in node
            ? { node: 'split', ...node }
            : { node: 'leaf', budgetPrices: [...node.budgetPrices], tolls: inRows(node.tolls, operators) },
        ),
      };
  }
}

function stateSchedule(problem: Problem, schedule: Schedule): StatedSchedule {
  const { operators, regions } = problem.network;
  const { floorMbps, shortPackets, shortSlots, sharing } = recipeOf(problem, schedule);
  const pairs = operatorPairs(operators);
  const loansAt = (at: number): number[] =>
    pairs.map(([from, to]) => sharing[at + from * operators + to] - sharing[at + to * operators + from]);
  return {
    floorMbps: byCell(problem, floorMbps),
    shortPackets: [...shortPackets],
    shortSlots: [...shortSlots],
    lending: Array.from({ length: problem.givenSharing ? 0 : stageCount(problem) }, (_, stage) =>
      Array.from({ length: regions }, (_, region) =>
        loansAt(stage * sharingSize(problem.network) + region * operators * operators),
      ),
    ),
  };
}

function stateGivenSharing(problem: Problem): Pick<Certificate, 'givenSharing' | 'laterSharings'> {
  const given = { sharing: problem.givenSharing as Float64Array };
  const [first, ...later] = Array.from(problem.stageStarts.subarray(0, -1), (period, stage) => ({
    period,
    sharing: tabulateSharing(problem.network, sharingIn(problem, given, stage)),
  }));
  return { givenSharing: first.sharing, ...(later.length > 0 && { laterSharings: later }) };
}

/** What a search proved without a solver, and all that proves it. A bound from branch and bound is left out. */
export function certificateOf(
  scenario: Scenario,
  { sharing, hyperperiod }: Pick<Certificate, 'sharing' | 'hyperperiod'>,
  problem: Problem,
  { status, lower, gap, schedule, evidence, certifiedUpper = Infinity, restsOnSearch }: Findings,
): Certificate {
  const refuted = status === 'infeasible' && !restsOnSearch;
  const upper = refuted || !Number.isFinite(certifiedUpper) ? null : Math.max(certifiedUpper, lower ?? -Infinity);
  return {
    version: 1,
    scenario: scenario.name,
    seed: scenario.seed,
    periods: scenario.periods,
    fingerprint: fingerprintOf(problem),
    sharing,
    ...(hyperperiod && { hyperperiod }),
    ...(sharing === 'fixed' && stateGivenSharing(problem)),
    guarantee: problem.guarantee,
    status: refuted ? 'infeasible' : isWithinGap(lower, upper, gap) ? 'optimal' : 'limit',
    gap,
    lower,
    upper,
    bound: evidence ? stateBound(problem, evidence) : null,
    schedule: schedule ? stateSchedule(problem, schedule) : null,
  };
}
