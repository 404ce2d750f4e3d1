import { whoCannotBeServed } from './blame.js';
import { choose, gapsFor, type Preference } from './choice.js';
import { countsMisses } from './guarantees/rules.js';
import { findLeastMissRate, findRelaxation, type Infeasibility } from './infeasibility.js';
import type { Question } from './problem/pose.js';
import { inStages, type Problem, type Schedule, underGuarantee } from './problem/problem.js';
import { explainStop, type Stop } from './problem/stop.js';
import { EXTRA_WORK, RELAXATION_WORK, WorkBudget } from './problem/work.js';
import { Bracket, type Goal, type Status } from './proof/bracket.js';
import type { Evidence } from './proof/evidence.js';
import { close } from './strategy.js';

/** Plain data, so that it can cross to a worker. */
export interface SearchRequest
  extends Question,
    Preference,
    Pick<Goal, 'deadline' | 'mostRounds' | 'threads' | 'eager' | 'extraWork'> {
  /** By default it depends on the problem. */
  readonly gap?: number;
  /** Set for an optimum that only stands in for an infeasible one. It takes the default gaps of a large problem. */
  readonly standsIn?: boolean;
  /** Whether the findings are to hold what proves their upper bound. */
  readonly withEvidence?: boolean;
  /** Whether to look for a feasible relaxation of a guarantee that proves infeasible; or only for the optimum at the least feasible missRate. */
  readonly relax?: boolean | 'missRate';
  /** Schedules to start from, if they pass the audit. Each has one S, or one for every period. */
  readonly known?: readonly Schedule[];
}

/** Where a search stands. */
export interface Findings extends Required<Preference> {
  readonly status: Status;
  readonly lower: number | null;
  readonly upper: number | null;
  readonly schedule?: Schedule;
  readonly restsOnSearch: boolean;
  readonly infeasibility?: Infeasibility;
  /** With `limit`: why, and what to try next. */
  readonly obstacle?: string;
  readonly advice?: string;
  /** If asked for: what proves the best bound that rests on no solver, and that bound. */
  readonly evidence?: Evidence;
  readonly certifiedUpper?: number;
  readonly rounds: number;
  readonly solverSeconds: number;
  /** The gap that `status` refers to. */
  readonly gap: number;
  /** For `relax: 'missRate'` with no schedule: the optimum at the lowest missRate shown feasible. */
  readonly relaxed?: { readonly missRate: number; readonly findings: Findings };
}

function findingsOf(bracket: Bracket, request: SearchRequest, used: Required<Preference>): Findings {
  const { schedule, restsOnSearch, rounds, solverSeconds, problem, evidence, certified, goal } = bracket;
  const refuted = bracket.status === 'infeasible';
  const existing = (bound: number): number | null => (Number.isFinite(bound) && !refuted ? bound : null);
  const bounds = { lower: existing(bracket.lower), upper: existing(bracket.upper) };
  const [reached] = bracket.gapsReached;
  const status = reached ? 'optimal' : bracket.status;
  const stop: Stop = bracket.secondsLeft > 0 ? (bracket.stop ?? { reason: 'effort' }) : { reason: 'time' };
  return {
    ...used,
    status,
    ...bounds,
    schedule,
    restsOnSearch,
    infeasibility: refuted ? whoCannotBeServed(problem, restsOnSearch ? undefined : evidence) : undefined,
    ...(status === 'limit' && explainStop(stop, bounds)),
    rounds,
    solverSeconds,
    gap: reached ?? goal.gap,
    ...(request.withEvidence && { evidence, certifiedUpper: certified.upper }),
  };
}

type Report = (findings: Findings) => void;

/** The findings with more said of their infeasibility, if that is proven. */
function explained(findings: Findings, more: Partial<Infeasibility> | undefined): Findings {
  return { ...findings, infeasibility: findings.infeasibility && { ...findings.infeasibility, ...more } };
}

/** For a guarantee with no schedule: looks for easier ones that have one, as `request.relax` asks. */
async function relax(problem: Problem, request: SearchRequest, stated: Findings, report?: Report): Promise<Findings> {
  const { threads, deadline } = request;
  const effort = { threads, deadline, work: new WorkBudget(Number.isFinite(deadline) ? Infinity : RELAXATION_WORK) };
  // Under `exact` a table's row stands on the least missRate, so that search runs to its end.
  const least = await findLeastMissRate(problem, countsMisses(problem) ? { threads, deadline } : effort);
  const missRates = least && { leastMissRate: least.range.feasible, missRate: least.range };
  const withMissRates = explained(stated, missRates);
  report?.(withMissRates);
  if (request.relax === true) return explained(stated, { ...(await findRelaxation(problem, effort)), ...missRates });
  if (!least) return stated;
  const missRate = least.range.feasible;
  const withStandIn = (findings: Findings): Findings => ({ ...withMissRates, relaxed: { missRate, findings } });
  const standIn = { ...request, relax: false, standsIn: true, extraWork: EXTRA_WORK.trial, known: [least.schedule] };
  return withStandIn(
    await search(underGuarantee(problem, problem.guarantee, { missRate }), standIn, (found) =>
      report?.(withStandIn(found)),
    ),
  );
}

/** Searches in this thread, which only asks a solver to keep the deadline. `report` hears of every improvement. */
export async function search(problem: Problem, request: SearchRequest, report?: Report): Promise<Findings> {
  const { deadline, mostRounds, threads, eager, extraWork } = request;
  const [gap, ...widerGaps] = gapsFor(problem, request);
  const first = choose(problem, request);
  const onImprovement = (improved: Bracket): void => {
    if (improved.status !== 'infeasible') report?.(findingsOf(improved, request, first));
  };
  const goal = { gap, widerGaps, deadline, mostRounds, threads, eager, extraWork, onImprovement };
  const bracket = new Bracket(problem, goal);
  for (const schedule of request.known ?? []) bracket.offerSchedule(inStages(problem, schedule));
  const findings = findingsOf(bracket, request, { ...first, method: await close(bracket, request) });
  // A table needs some row, so it relaxes a guarantee that is merely undecided too.
  const relaxes = request.relax === 'missRate' ? !findings.schedule : request.relax && findings.infeasibility;
  if (!relaxes) return findings;
  report?.(findings);
  return relax(problem, request, findings, report);
}
