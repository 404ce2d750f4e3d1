import { allowancePerPacket } from '../../model/guarantee.js';
import { type Findings, poseProblem, type SearchRequest } from '../../optimum/search.js';
import { searchSettings } from '../../optimum/solve.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import type { SimulationResult } from '../../simulation/simulate.js';
import { type RowContext, searchFor } from './optimum-row.js';

/**
 * The dynamic optimum with each client's allowance raised to the shortfall that the policy ran up, and for a policy that
 * balances only in the long run, each ζ raised to its mean imbalance. The policy's own schedule is then feasible.
 */
export function matchedOptimum(scenario: Scenario, played: SimulationResult, context: RowContext): Promise<Findings> {
  const allowance = allowancePerPacket(scenario.guarantee);
  const imbalances = played.netLending.flat();
  const request: SearchRequest = {
    ...searchSettings(context),
    sharing: 'dynamic',
    guarantee: 'hinge',
    allowances: Float64Array.from(played.clients.flat(), ({ packets, shortfall }) =>
      Math.max(allowance * packets, shortfall),
    ),
    balanceBounds: networkOf(scenario).balanceBounds.map((bound, pair) =>
      played.balancesInLongRun ? Math.max(bound, Math.abs(imbalances[pair])) : bound,
    ),
  };
  return searchFor(poseProblem(scenario, request, context.packets), request, context);
}
