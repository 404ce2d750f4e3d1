// The three optima above a policy, and the losses between them.
import { poseProblem } from '../../optimum/problem/pose.js';
import { inEveryPeriod, type Schedule } from '../../optimum/problem/problem.js';
import { audit } from '../../optimum/proof/audit.js';
import { tightened } from '../../optimum/proof/orderings.js';
import type { Findings, SearchRequest } from '../../optimum/search.js';
import { type Progress, type SolverOptions, searchSettings } from '../../optimum/solve.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { EasedTerms } from '../rows/matched.js';
import { searchFor } from '../rows/optimum-row.js';
import type { ScheduleRecorder } from '../rows/schedule-recorder.js';

export interface Rung {
  /** `own-sharing` keeps the sharings that the policy chose. `periodic` is its ceiling. */
  readonly name: 'dynamic' | 'periodic' | 'own-sharing';
  readonly status: 'optimal' | 'limit';
  readonly lower: number;
  /** Null if the search was stopped before it had one. */
  readonly upper: number | null;
  /** The gap that `status` refers to. */
  readonly gap: number;
  /** With `limit`: why, and what to try next. */
  readonly obstacle?: string;
  readonly advice?: string;
}

export interface Loss extends Pick<Rung, 'lower' | 'upper'> {
  readonly name: 'coordination' | 'sharing' | 'scheduling';
}

export interface LadderOptions extends SolverOptions {
  readonly onProgress?: (optimum: string, progress: Progress) => void;
}

/** What a policy did, and the terms that this meets. */
interface Footing {
  readonly qoe: number;
  readonly hyperperiod: number;
  readonly recorder: ScheduleRecorder;
  readonly terms: EasedTerms;
}

/** `found` is in rising order, so each optimum takes schedules from those before it and bounds from those after it. */
function rungAt(name: Rung['name'], found: readonly Findings[], place: number, qoe: number): Rung {
  const own = found[place];
  const below = [{ qoe }, ...found.slice(0, place).map(({ lower }) => ({ qoe: lower }))];
  const { lower, upper, settled } = tightened(own, below, found.slice(place + 1));
  const { gap, obstacle, advice } = own;
  const rung = { name, status: 'optimal', lower: lower ?? qoe, upper, gap } as const;
  return settled || own.status === 'optimal' ? rung : { ...rung, status: 'limit', obstacle, advice };
}

function lossBetween(name: Loss['name'], above: Rung, below: Pick<Rung, 'lower' | 'upper'>): Loss {
  return {
    name,
    lower: Math.max(0, above.lower - (below.upper ?? Infinity)),
    upper: above.upper === null ? null : above.upper - below.lower,
  };
}

/** `ceiling` is the best schedule found for the periodic optimum, with an S for every period. */
export async function climbLadder(
  scenario: Scenario,
  { qoe, hyperperiod, recorder, terms }: Footing,
  options: LadderOptions,
): Promise<{ optima: Rung[]; losses: Loss[]; ceiling: Schedule }> {
  const found: Findings[] = [];
  const climb = async (name: Rung['name'], from: Schedule): Promise<Schedule> => {
    const sharing = name === 'own-sharing' ? from.sharing : name;
    const request: SearchRequest = { ...searchSettings(options), ...terms, sharing, hyperperiod, known: [from] };
    const problem = poseProblem(scenario, request, recorder.packets);
    const findings = await searchFor(problem, request, {
      onProgress: (progress) => options.onProgress?.(`${name} optimum`, progress),
    });
    if (findings.status === 'infeasible') throw new Error(`The ${name} optimum has a schedule, yet is infeasible.`);
    found.push(findings);
    return findings.schedule ? inEveryPeriod(problem, findings.schedule) : from;
  };
  const { fault } = audit(poseProblem(scenario, { ...terms, sharing: 'dynamic' }, recorder.packets), recorder.schedule);
  if (fault) throw new Error(`A lawful policy's schedule breaks ${fault}, even on eased terms.`);

  const rescheduled = await climb('own-sharing', recorder.schedule);
  const ceiling = await climb(hyperperiod === 1 ? 'dynamic' : 'periodic', rescheduled);
  if (hyperperiod > 1) await climb('dynamic', ceiling);

  const own = rungAt('own-sharing', found, 0, qoe);
  const periodic = rungAt('periodic', found, 1, qoe);
  const dynamic = rungAt('dynamic', found, found.length - 1, qoe);
  const losses: Loss[] = [
    hyperperiod === 1 ? { name: 'coordination', lower: 0, upper: 0 } : lossBetween('coordination', dynamic, periodic),
    lossBetween('sharing', periodic, own),
    lossBetween('scheduling', own, { lower: qoe, upper: qoe }),
  ];
  return { optima: [dynamic, periodic, own], losses, ceiling };
}

/** Null unless the bounds set one loss above both others. */
export function largestLoss(losses: readonly Loss[]): Loss['name'] | null {
  const isLargest = (loss: Loss): boolean =>
    losses.every((other) => other === loss || loss.lower > (other.upper ?? Infinity));
  return losses.find(isLargest)?.name ?? null;
}
