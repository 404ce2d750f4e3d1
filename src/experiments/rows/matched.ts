import { allowancePerPacket, allowedMisses } from '../../model/guarantee.js';
import { poseProblem } from '../../optimum/problem/pose.js';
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

/**
 * The dynamic optimum with each client's allowance raised to the shortfall that the policy ran up, or under `exact` to
 * its misses; and for a policy that balances only in the long run, each ζ raised to its mean imbalance. The policy's own
 * schedule is then feasible.
 */
export function matchedOptimum(
  scenario: Scenario,
  played: Played,
  context: MatchedContext,
  recorder?: ScheduleRecorder,
): Promise<Findings> {
  const { guarantee = 'hinge' } = context;
  const imbalances = played.netLending.flat();
  const request: SearchRequest = {
    ...searchSettings(context),
    sharing: 'dynamic',
    guarantee,
    allowances: Float64Array.from(played.clients.flat(), ({ packets, misses, shortfall }) =>
      guarantee === 'exact'
        ? Math.max(allowedMisses(scenario.guarantee, packets), misses)
        : Math.max(allowancePerPacket(scenario.guarantee) * packets, shortfall),
    ),
    balanceBounds: networkOf(scenario).balanceBounds.map((bound, pair) =>
      played.balancesInLongRun ? Math.max(bound, Math.abs(imbalances[pair])) : bound,
    ),
    known: recorder && [recorder.schedule],
  };
  return searchFor(poseProblem(scenario, request, recorder?.packets ?? context.packets), request, context);
}
