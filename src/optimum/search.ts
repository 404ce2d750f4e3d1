import type { GuaranteeKind } from '../model/guarantee.js';
import { noSharing, type Sharing } from '../model/sharing.js';
import { networkOf, type Scenario } from '../scenario/scenario.js';
import { findLeastMissRate, findRelaxation, type Infeasibility, whoCannotBeServed } from './infeasibility.js';
import { collectPackets, type Packets } from './packets.js';
import { type Problem, type Schedule, standardAllowances, widenSchedule, withTerms } from './problem.js';
import { Bracket, type Status } from './proof/bracket.js';
import { choose, close, defaultGap, type Preference } from './strategy.js';

export const SHARING_KINDS = ['none', 'static', 'dynamic'] as const;
export type SharingKind = (typeof SHARING_KINDS)[number];

/** Plain data, so that it can cross to a worker. */
export interface SearchRequest extends Preference {
  readonly sharing: SharingKind | Sharing;
  readonly guarantee: GuaranteeKind;
  /** By default it depends on the problem. */
  readonly gap?: number;
  /** On the clock of `Date.now`. */
  readonly deadline: number;
  readonly mostRounds?: number;
  /** Whether to look for a feasible relaxation of a guarantee that proves infeasible; or only for the optimum at the least feasible missRate. */
  readonly relax?: boolean | 'missRate';
  /** Schedules to start from, if they pass the audit. A static one serves for dynamic sharing too. */
  readonly known?: readonly Schedule[];
  /** In place of the scenario's. */
  readonly missRate?: number;
  /** In place of the scenario's, for a matched optimum. */
  readonly allowances?: Float64Array;
  readonly balanceBounds?: Float64Array;
}

/** Where a search stands. */
export interface Findings extends Required<Preference> {
  readonly status: Status;
  readonly lower: number | null;
  readonly upper: number | null;
  readonly schedule?: Schedule;
  readonly restsOnSearch: boolean;
  readonly infeasibility?: Infeasibility;
  readonly obstacle?: string;
  readonly rounds: number;
  readonly solverSeconds: number;
  /** The gap that `status` refers to. */
  readonly gap: number;
  /** For `relax: 'missRate'` with no schedule: the optimum at the lowest missRate shown feasible. */
  readonly relaxed?: { readonly missRate: number; readonly findings: Findings };
}

/** With no time limit, the search for a relaxation reports what it has after this long. */
const RELAXATION_SECONDS = 20;

export function poseProblem(scenario: Scenario, request: SearchRequest, known?: Packets): Problem {
  const stated = networkOf(scenario);
  const network = {
    ...stated,
    guarantee: { ...stated.guarantee, missRate: request.missRate ?? stated.guarantee.missRate },
    balanceBounds: request.balanceBounds ?? stated.balanceBounds,
  };
  const packets = known ?? collectPackets(scenario, network);
  const sharing = request.sharing === 'none' ? noSharing(network) : request.sharing;
  return {
    network,
    packets,
    sharing,
    guarantee: request.guarantee,
    allowances: request.allowances ?? standardAllowances(network, packets, request.guarantee),
  };
}

function findingsOf(bracket: Bracket, used: Required<Preference>): Findings {
  const { status, schedule, restsOnSearch, rounds, solverSeconds, refutation, problem } = bracket;
  const existing = (bound: number): number | null => (Number.isFinite(bound) && !refutation ? bound : null);
  return {
    ...used,
    status,
    lower: existing(bracket.lower),
    upper: existing(bracket.upper),
    schedule,
    restsOnSearch,
    infeasibility: refutation && whoCannotBeServed(problem, refutation),
    obstacle:
      status === 'limit'
        ? (bracket.obstacle ??
          (bracket.secondsLeft > 0 ? 'the limit on rounds was reached' : 'the time limit was reached'))
        : undefined,
    rounds,
    solverSeconds,
    gap: bracket.goal.gap,
  };
}

/** Searches in this thread, which only asks a solver to keep the deadline. `report` hears of every improvement. */
export async function search(
  problem: Problem,
  request: SearchRequest,
  report?: (findings: Findings) => void,
): Promise<Findings> {
  const { gap = defaultGap(problem), deadline, mostRounds } = request;
  const first = choose(problem, request);
  const onImprovement = report && ((improved: Bracket): void => report(findingsOf(improved, first)));
  const bracket = new Bracket(problem, { gap, deadline, mostRounds, onImprovement });
  for (const schedule of request.known ?? []) bracket.offerSchedule(widenSchedule(problem, schedule));
  const findings = findingsOf(bracket, { ...first, method: await close(bracket, request) });
  const { infeasibility } = findings;
  if (findings.schedule || !request.relax || (!infeasibility && request.relax !== 'missRate')) return findings;
  report?.(findings);
  const least = await findLeastMissRate(problem, deadline);
  if (request.relax === 'missRate') {
    if (!least) return findings;
    const missRate = least.range.feasible;
    const eased = await search(withTerms(problem, { missRate }), { ...request, relax: false, known: [least.schedule] });
    return {
      ...findings,
      infeasibility: infeasibility && { ...infeasibility, leastMissRate: missRate, missRate: least.range },
      relaxed: { missRate, findings: eased },
    };
  }
  const relaxation = await findRelaxation(
    problem,
    Number.isFinite(deadline) ? deadline : Date.now() + 1000 * RELAXATION_SECONDS,
  );
  const missRates = least && { leastMissRate: least.range.feasible, missRate: least.range };
  return { ...findings, infeasibility: infeasibility && { ...infeasibility, ...relaxation, ...missRates } };
}
