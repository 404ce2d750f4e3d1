import type { Guarantee, GuaranteeKind } from '../model/guarantee.js';
import type { Network } from '../model/network.js';
import { budgetOf, type Sharing, sharingSize } from '../model/sharing.js';
import type { Terms } from './guarantees/rule.js';
import { RULES } from './guarantees/rules.js';
import { type Packets, packetsOfClient } from './packets.js';

/** One offline optimum to find. */
export interface Problem {
  readonly network: Network;
  readonly packets: Packets;
  /** A given S, such as no sharing, or the freedom to choose it. */
  readonly sharing: Sharing | 'static' | 'dynamic';
  readonly guarantee: GuaranteeKind;
  /** By client: the total shortfall that `hinge` allows, or the misses that `exact` does. */
  readonly allowances: Float64Array;
}

export interface Schedule {
  /** By packet. */
  readonly slots: Float64Array;
  /** One S, or with dynamic sharing one for each period, end to end. */
  readonly sharing: Float64Array;
}

/** Any such prices give an upper bound; see proof/certificate.ts. */
export interface Prices {
  /** By round: the price of a slot. */
  readonly slots: Float64Array;
  /** On each slot that j gives i, at `j * operators + i`. Only the entries with j < i are read. */
  readonly tolls: Float64Array;
}

export function standardAllowances(
  { curves, guarantee }: Network,
  packets: Packets,
  kind: GuaranteeKind,
): Float64Array {
  return Float64Array.from(curves, (_, client) =>
    RULES[kind].allowance(guarantee, packetsOfClient(packets, client).length),
  );
}

/** The same problem under another kind of guarantee, with its standard allowances. */
export function underGuarantee(problem: Problem, kind: GuaranteeKind): Problem {
  return { ...problem, guarantee: kind, allowances: standardAllowances(problem.network, problem.packets, kind) };
}

/** The same problem with another Qmin or missRate, and the standard allowances. */
export function withTerms(problem: Problem, change: Partial<Guarantee>): Problem {
  const network = { ...problem.network, guarantee: { ...problem.network.guarantee, ...change } };
  return underGuarantee({ ...problem, network }, problem.guarantee);
}

export function termsOf({ network, allowances }: Problem, client: number): Terms {
  return { curve: network.curves[client], guarantee: network.guarantee, allowance: allowances[client] };
}

/** How far a client with these qualities is past its guarantee; 0 or less if it is kept. May reorder them. */
export function guaranteeExcess(problem: Problem, client: number, qualities: Float64Array): number {
  return RULES[problem.guarantee].excess(qualities, termsOf(problem, client));
}

/** How many S a schedule holds. */
export function sharingCount({ sharing, packets }: Problem): number {
  return sharing === 'dynamic' ? packets.periods : 1;
}

export function sharingIn({ network, sharing }: Problem, schedule: Schedule, period: number): Sharing {
  const size = sharingSize(network);
  return sharing === 'dynamic' ? schedule.sharing.subarray(period * size, (period + 1) * size) : schedule.sharing;
}

/** A schedule with one S, as one with that S in every period if the problem is dynamic. */
export function widenSchedule(problem: Problem, schedule: Schedule): Schedule {
  const size = sharingSize(problem.network);
  if (schedule.sharing.length >= sharingCount(problem) * size) return schedule;
  const sharing = new Float64Array(sharingCount(problem) * size);
  for (let start = 0; start < sharing.length; start += size) sharing.set(schedule.sharing, start);
  return { ...schedule, sharing };
}

export function meanSharing(problem: Problem, schedule: Schedule): Sharing {
  const mean = new Float64Array(sharingSize(problem.network));
  for (let index = 0; index < schedule.sharing.length; index++) mean[index % mean.length] += schedule.sharing[index];
  return mean.map((sum) => sum / sharingCount(problem));
}

/** No budget of this cell can be higher, in any period. */
export function mostBudget({ network, sharing }: Problem, cell: number): number {
  const { region, operator } = network.cells[cell];
  return typeof sharing === 'string'
    ? network.operators * network.slotsPerPeriod
    : budgetOf(network.operators, sharing, region, operator);
}

/** Calls `visit` for each round with its packets' range and its budget under the schedule's sharing. */
export function forEachRound(
  problem: Problem,
  schedule: Schedule,
  visit: (start: number, end: number, budget: number) => void,
): void {
  const { cells, operators, regions } = problem.network;
  const { periods, starts } = problem.packets;
  const regionsPerPeriod = problem.sharing === 'dynamic' ? regions : 0;
  for (const [cell, { region, operator }] of cells.entries()) {
    for (let period = 0, round = cell * periods; period < periods; period++, round++) {
      visit(
        starts[round],
        starts[round + 1],
        budgetOf(operators, schedule.sharing, period * regionsPerPeriod + region, operator),
      );
    }
  }
}

/** Clears a solver's rounding: nothing negative, and no round above its budget. The audit still has the last word. */
export function tidySchedule(problem: Problem, schedule: Schedule): Schedule {
  const { slots, sharing } = schedule;
  const { operators, slotsPerPeriod } = problem.network;
  const confine = (values: Float64Array, start: number, end: number, limit: number): void => {
    let sum = 0;
    for (let index = start; index < end; index++) {
      if (values[index] < 0) values[index] = 0;
      sum += values[index];
    }
    if (sum > limit + 1e-11) for (let index = start; index < end; index++) values[index] *= limit / sum;
  };
  if (typeof problem.sharing === 'string')
    for (let row = 0; row < sharing.length; row += operators) confine(sharing, row, row + operators, slotsPerPeriod);
  forEachRound(problem, schedule, (start, end, budget) => confine(slots, start, end, budget));
  return schedule;
}
