import type { Guarantee, GuaranteeKind } from '../../model/guarantee.js';
import { type Deployment, regionSupply } from '../../model/network.js';
import { Curve } from '../../model/quality.js';
import { budgetOf, type Sharing, sharingSize } from '../../model/sharing.js';
import { spendable } from '../../model/whole-slots.js';
import type { Terms } from '../guarantees/rule.js';
import { RULES } from '../guarantees/rules.js';
import { type Packets, packetsOfClient } from './packets.js';

/** One offline optimum to find. */
export interface Problem {
  readonly network: Deployment;
  readonly packets: Packets;
  /** The periods are cut into stages of this length, each with one S. Static sharing has one stage, and dynamic one a period. */
  readonly stagePeriods: number;
  /** The S of the only stage, such as no sharing, where it is not the search's to choose. */
  readonly givenSharing?: Sharing;
  readonly guarantee: GuaranteeKind;
  /** By client. The searches and the proofs read these alone, so clients may be promised different things. */
  readonly terms: readonly Terms[];
  /** The guarantee that the terms were drawn from. It names the problem, and easier ones are sought from it. */
  readonly stated: Guarantee;
}

export interface Schedule {
  /** By packet. */
  readonly slots: Float64Array;
  /** One S for each stage, end to end. */
  readonly sharing: Float64Array;
}

/** Any such prices give an upper bound; see proof/certificate.ts. */
export interface Prices {
  /** By round: the price of a slot. */
  readonly slots: Float64Array;
  /** On each slot that j gives i, at `j * operators + i`. Only the entries with j < i are read. */
  readonly tolls: Float64Array;
  /** By client, under `hinge`: μ. By default each client's best is searched for. */
  readonly weights?: Float64Array;
}

/** A client's terms with the allowance that its packets earn. */
export function standardTerms(
  kind: GuaranteeKind,
  packets: Packets,
  client: number,
  curve: Curve,
  guarantee: Guarantee,
): Terms {
  return { curve, guarantee, allowance: RULES[kind].allowance(guarantee, packetsOfClient(packets, client).length) };
}

/** The same problem under another kind of guarantee, or with another Qmin or missRate, and the standard allowances. */
export function underGuarantee(problem: Problem, kind: GuaranteeKind, change: Partial<Guarantee> = {}): Problem {
  const terms = problem.terms.map(({ curve, guarantee }, client) =>
    standardTerms(kind, problem.packets, client, curve, { ...guarantee, ...change }),
  );
  return { ...problem, guarantee: kind, terms, stated: { ...problem.stated, ...change } };
}

/** The same problem with real-valued slots. It allows every whole schedule, so its bounds hold for them. */
export function inRealSlots(problem: Problem): Problem {
  return { ...problem, network: { ...problem.network, wholeSlots: false } };
}

/** How far a client with these qualities is past its guarantee; 0 or less if it is kept. May reorder them. */
export function guaranteeExcess(problem: Problem, client: number, qualities: Float64Array): number {
  return RULES[problem.guarantee].excess(qualities, problem.terms[client]);
}

export function stageCount({ stagePeriods, packets }: Problem): number {
  return packets.periods / stagePeriods;
}

/** For a search that knows only the two ends: false for a single stage, and true for a stage in every period. */
export function hasStageEachPeriod(problem: Problem): boolean {
  if (stageCount(problem) === 1) return false;
  if (problem.stagePeriods === 1) return true;
  throw new Error(`This search cannot handle stages of ${problem.stagePeriods} periods.`);
}

export function sharingIn({ network }: Problem, schedule: Schedule, stage: number): Sharing {
  const size = sharingSize(network);
  return schedule.sharing.subarray(stage * size, (stage + 1) * size);
}

/** A schedule with one S, as one with that S in every stage. */
export function widenSchedule(problem: Problem, schedule: Schedule): Schedule {
  const size = sharingSize(problem.network);
  if (schedule.sharing.length >= stageCount(problem) * size) return schedule;
  const sharing = new Float64Array(stageCount(problem) * size);
  for (let start = 0; start < sharing.length; start += size) sharing.set(schedule.sharing, start);
  return { ...schedule, sharing };
}

export function meanSharing(problem: Problem, schedule: Schedule): Sharing {
  const mean = new Float64Array(sharingSize(problem.network));
  for (let index = 0; index < schedule.sharing.length; index++) mean[index % mean.length] += schedule.sharing[index];
  return mean.map((sum) => sum / stageCount(problem));
}

/** This cell can spend no more, in any period. */
export function mostBudget({ network, givenSharing }: Problem, cell: number): number {
  const { region, operator } = network.cells[cell];
  const most = givenSharing
    ? budgetOf(network.operators, givenSharing, region, operator)
    : regionSupply(network, region);
  return spendable(network, most);
}

/** Calls `visit` for each round with its packets' range and its budget under the schedule's sharing. */
export function forEachRound(
  problem: Problem,
  schedule: Schedule,
  visit: (start: number, end: number, budget: number) => void,
): void {
  const { cells, operators, regions } = problem.network;
  const { periods, starts } = problem.packets;
  for (const [cell, { region, operator }] of cells.entries()) {
    for (let period = 0, round = cell * periods; period < periods; period++, round++) {
      visit(
        starts[round],
        starts[round + 1],
        budgetOf(operators, schedule.sharing, Math.floor(period / problem.stagePeriods) * regions + region, operator),
      );
    }
  }
}

/** How much quality a packet gains when its rate grows e-fold. It sets the scale of penalties and barriers. */
export function qualityScale({ network: { curves } }: Problem): number {
  return curves.reduce((sum, curve) => sum + curve.slope(0.5) * (0.5 + curve.offset), 0) / curves.length || 1;
}

/** Crossing threads keeps an object's fields but not its class. */
export function reviveProblem({ network }: Problem): void {
  for (const curve of network.curves) Object.setPrototypeOf(curve, Curve.prototype);
}
