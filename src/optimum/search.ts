import type { GuaranteeKind } from '../model/guarantee.js';
import { noSharing, type Sharing } from '../model/sharing.js';
import { networkOf, type Scenario } from '../scenario/scenario.js';
import { findRelaxation, type Infeasibility, whoCannotBeServed } from './infeasibility.js';
import { collectPackets, type Packets } from './packets.js';
import { type Problem, type Schedule, standardAllowances } from './problem.js';
import { Bracket, type Status } from './proof/bracket.js';
import { choose, close, type Preference } from './strategy.js';

export const SHARING_KINDS = ['none', 'static', 'dynamic'] as const;
export type SharingKind = (typeof SHARING_KINDS)[number];

/** Plain data, so that it can cross to a worker. */
export interface SearchRequest extends Preference {
  readonly sharing: SharingKind | Sharing;
  readonly guarantee: GuaranteeKind;
  readonly gap: number;
  /** On the clock of `Date.now`. */
  readonly deadline: number;
  readonly mostRounds?: number;
  /** Whether to look for a feasible relaxation of a guarantee that proves infeasible. */
  readonly relax?: boolean;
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
}

/** With no time limit, the search for a relaxation reports what it has after this long. */
const RELAXATION_SECONDS = 20;

export function poseProblem(scenario: Scenario, request: SearchRequest, known?: Packets): Problem {
  const stated = networkOf(scenario);
  const network = { ...stated, balanceBounds: request.balanceBounds ?? stated.balanceBounds };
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
  };
}

/** Searches in this thread, which only asks a solver to keep the deadline. `report` hears of every improvement. */
export async function search(
  problem: Problem,
  request: SearchRequest,
  report?: (findings: Findings) => void,
): Promise<Findings> {
  const { gap, deadline, mostRounds } = request;
  const first = choose(problem, request);
  const onImprovement = report && ((improved: Bracket): void => report(findingsOf(improved, first)));
  const bracket = new Bracket(problem, { gap, deadline, mostRounds, onImprovement });
  const findings = findingsOf(bracket, { ...first, method: await close(bracket, request) });
  if (!findings.infeasibility || !request.relax) return findings;
  report?.(findings);
  const relaxation = await findRelaxation(
    problem,
    Number.isFinite(deadline) ? deadline : Date.now() + 1000 * RELAXATION_SECONDS,
  );
  return { ...findings, infeasibility: { ...findings.infeasibility, ...relaxation } };
}
