import { allowancePerPacket, allowedMisses, SLOT_TOLERANCE } from '../../model/guarantee.js';
import { poseProblem, type Question } from '../../optimum/problem/pose.js';
import type { Findings, SearchRequest } from '../../optimum/search.js';
import { searchSettings } from '../../optimum/solve.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import type { Played } from '../../simulation/simulate.js';
import type { JudgedGuarantee } from './optima.js';
import { type RowContext, searchFor } from './optimum-row.js';
import { ScheduleRecorder } from './schedule-recorder.js';

export interface MatchedContext extends RowContext {
  readonly guarantee?: JudgedGuarantee;
}

/** Under `exact` or with whole slots a schedule can be hard to find at all, so the policy's own is kept for the search to start from. */
export function recorderFor(scenario: Scenario, { guarantee, packets }: MatchedContext): ScheduleRecorder | undefined {
  return guarantee === 'exact' || scenario.wholeSlots ? new ScheduleRecorder(scenario, packets) : undefined;
}

export type EasedTerms = Required<Pick<Question, 'guarantee' | 'allowances' | 'balanceBounds'>>;

/**
 * Each client's allowance raised to the shortfall that the policy ran up, or under `exact` to its misses, and each ζ
 * raised to its mean imbalance. A lawful policy's own schedule is then feasible.
 */
export function easedTerms(scenario: Scenario, played: Played, guarantee: JudgedGuarantee): EasedTerms {
  const imbalances = played.netLending.flat().map(Math.abs);
  return {
    guarantee,
    allowances: Float64Array.from(played.clients.flat(), ({ packets, misses, shortfall }) =>
      guarantee === 'exact'
        ? Math.max(allowedMisses(scenario.guarantee, packets), misses)
        : Math.max(allowancePerPacket(scenario.guarantee) * packets, shortfall),
    ),
    balanceBounds: networkOf(scenario).balanceBounds.map((bound, pair) =>
      imbalances[pair] > bound + SLOT_TOLERANCE ? imbalances[pair] : bound,
    ),
  };
}

/** The dynamic optimum on the policy's eased terms. */
export function matchedOptimum(
  scenario: Scenario,
  played: Played,
  context: MatchedContext,
  recorder?: ScheduleRecorder,
): Promise<Findings> {
  const request: SearchRequest = {
    ...searchSettings(context),
    ...easedTerms(scenario, played, context.guarantee ?? 'hinge'),
    sharing: 'dynamic',
    known: recorder && [recorder.schedule],
  };
  return searchFor(poseProblem(scenario, request, recorder?.packets ?? context.packets), request, context);
}
