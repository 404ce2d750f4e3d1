import { type Guarantee, type GuaranteeKind, liftQuality } from '../../model/guarantee.js';
import { type Deployment, regionSupply } from '../../model/network.js';
import { Curve } from '../../model/quality.js';
import { budgetOf, type Sharing, sharingSize } from '../../model/sharing.js';
import { spendable, wholeSlotsFor } from '../../model/whole-slots.js';
import type { Terms } from '../guarantees/rule.js';
import { RULES } from '../guarantees/rules.js';
import { type Packets, packetsOfClient } from './packets.js';
import { type Stages, stageCount, stagesByPeriod, stageWeight } from './stages.js';

/** One offline optimum to find. */
export interface Problem extends Stages {
  readonly network: Deployment;
  readonly packets: Packets;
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
  /** By client, under `hinge` or with whole slots: μ. By default each client's best is searched for. */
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

export function sharingIn({ network }: Problem, schedule: Pick<Schedule, 'sharing'>, stage: number): Sharing {
  const size = sharingSize(network);
  return schedule.sharing.subarray(stage * size, (stage + 1) * size);
}

/** Returns a function that gives the slots which lift a packet to Qmin. */
export function liftSlotsIn({ network, packets, terms }: Problem): (packet: number) => number {
  const rates = terms.map(({ curve, guarantee }) => curve.rateFor(liftQuality(guarantee)));
  return (packet) => {
    const rate = rates[packets.client[packet]];
    if (network.wholeSlots) return wholeSlotsFor(rate, packets.mbps[packet] / network.slotsPerPeriod);
    return rate === 0 ? 0 : (rate * network.slotsPerPeriod) / packets.mbps[packet];
  };
}

/** The schedule with an S for every period. */
export function inEveryPeriod(problem: Problem, schedule: Schedule): Schedule {
  const size = sharingSize(problem.network);
  const sharing = new Float64Array(problem.packets.periods * size);
  for (const [period, stage] of stagesByPeriod(problem).entries())
    sharing.set(sharingIn(problem, schedule, stage), period * size);
  return { ...schedule, sharing };
}

/** A schedule with one S, or with one for every period, in this problem's stages. Each takes its first period's S. */
export function inStages(problem: Problem, schedule: Schedule): Schedule {
  const size = sharingSize(problem.network);
  if (schedule.sharing.length === stageCount(problem) * size) return schedule;
  const sharing = new Float64Array(stageCount(problem) * size);
  for (let stage = 0; stage < stageCount(problem); stage++) {
    const period = schedule.sharing.length > size ? problem.stageStarts[stage] : 0;
    sharing.set(sharingIn(problem, schedule, period), stage * size);
  }
  return { ...schedule, sharing };
}

/** Over the periods. */
export function meanSharing(problem: Problem, { sharing }: Pick<Schedule, 'sharing'>): Sharing {
  const mean = new Float64Array(sharingSize(problem.network));
  for (let stage = 0, at = 0; stage < stageCount(problem); stage++) {
    const weight = stageWeight(problem, stage);
    for (let route = 0; route < mean.length; route++) mean[route] += weight * sharing[at++];
  }
  return mean.map((sum) => sum / stageCount(problem));
}

/** A cell's budget in a stage, where `sharing` holds each stage's S. */
export function stageBudget({ network }: Problem, sharing: Sharing, cell: number, stage: number): number {
  const { region, operator } = network.cells[cell];
  return budgetOf(network.operators, sharing, stage * network.regions + region, operator);
}

/** This cell can spend no more in any period of this stage. */
export function mostInStage(problem: Problem, cell: number, stage: number): number {
  const { network, givenSharing } = problem;
  const most = givenSharing
    ? stageBudget(problem, givenSharing, cell, stage)
    : regionSupply(network, network.cells[cell].region);
  return spendable(network, most);
}

/** The same for any period at all. */
export function mostBudget(problem: Problem, cell: number): number {
  let most = mostInStage(problem, cell, 0);
  for (let stage = 1; problem.givenSharing && stage < stageCount(problem); stage++)
    most = Math.max(most, mostInStage(problem, cell, stage));
  return most;
}

/** Calls `visit` for each round with its packets' range and its budget under the schedule's sharing. */
export function forEachRound(
  problem: Problem,
  schedule: Schedule,
  visit: (start: number, end: number, budget: number) => void,
): void {
  const { periods, starts } = problem.packets;
  const stages = stagesByPeriod(problem);
  for (const cell of problem.network.cells.keys())
    for (let period = 0, round = cell * periods; period < periods; period++, round++)
      visit(starts[round], starts[round + 1], stageBudget(problem, schedule.sharing, cell, stages[period]));
}

/** How much quality a packet gains when its rate grows e-fold. It sets the scale of penalties and barriers. */
export function qualityScale({ network: { curves } }: Problem): number {
  return curves.reduce((sum, curve) => sum + curve.slope(0.5) * (0.5 + curve.offset), 0) / curves.length || 1;
}

/** Crossing threads keeps an object's fields but not its class. */
export function reviveProblem({ network }: Problem): void {
  for (const curve of network.curves) Object.setPrototypeOf(curve, Curve.prototype);
}
