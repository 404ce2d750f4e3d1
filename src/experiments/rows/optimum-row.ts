import type { GuaranteeKind } from '../../model/guarantee.js';
import { budgetOf } from '../../model/sharing.js';
import type { Packets } from '../../optimum/packets.js';
import { meanSharing, type Problem, type Schedule } from '../../optimum/problem.js';
import { type Findings, poseProblem, type SearchRequest, search } from '../../optimum/search.js';
import { type Progress, type SolverOptions, searchSettings } from '../../optimum/solve.js';
import { superviseSearch } from '../../optimum/supervised-search.js';
import { blankCellPeriod } from '../../policies/policy.js';
import type { Scenario } from '../../scenario/scenario.js';
import { Scorer, type Scores } from '../../simulation/scorer.js';
import type { OptimumName, OptimumRow } from './rows.js';

export interface RowContext extends SolverOptions {
  /** The scenario's packets, where several rows share them. */
  readonly packets?: Packets;
  readonly onProgress?: (progress: Progress) => void;
  /** False where the caller can end this thread itself if a solver overruns. */
  readonly supervised?: boolean;
}

export function searchFor(
  problem: Problem,
  request: SearchRequest,
  { supervised = true, onProgress }: RowContext,
): Promise<Findings> {
  return (supervised ? superviseSearch : search)(problem, request, onProgress);
}

/** Scores a schedule just as a policy's slots are scored. */
function scoreSchedule({ network, packets }: Problem, schedule: Schedule): Scores {
  const scorer = new Scorer(network);
  for (const [index, { clients, firstClient }] of network.cells.entries()) {
    const cell = blankCellPeriod(index, clients);
    for (let round = index * packets.periods; round < (index + 1) * packets.periods; round++) {
      const start = packets.starts[round];
      cell.count = packets.starts[round + 1] - start;
      for (let k = 0; k < cell.count; k++) {
        const client = packets.client[start + k] - firstClient;
        cell.packets[k] = client;
        cell.mbps[client] = packets.mbps[start + k];
        cell.slots[client] = schedule.slots[start + k];
      }
      scorer.score(cell);
    }
  }
  return scorer.scores(packets.periods);
}

/** One of the three optima of a comparison. Where `hinge` is infeasible, the row is that of `off` and says so. */
export async function optimumRow(scenario: Scenario, name: OptimumName, context: RowContext): Promise<OptimumRow> {
  const started = performance.now();
  const settings = searchSettings(context);
  let { packets } = context;
  const find = async (guarantee: GuaranteeKind): Promise<[Problem, Findings]> => {
    const request: SearchRequest = { ...settings, sharing: name === 'no-sharing' ? 'none' : name, guarantee };
    const problem = poseProblem(scenario, request, packets);
    packets = problem.packets;
    return [problem, await searchFor(problem, request, context)];
  };
  let [problem, findings] = await find(name === 'no-sharing' ? 'off' : 'hinge');
  const { infeasibility } = findings;
  if (infeasibility) [problem, findings] = await find('off');
  const { status, lower, upper, obstacle, schedule } = findings;
  const { network } = problem;
  const mean = schedule && meanSharing(problem, schedule);
  return {
    name,
    kind: 'optimum',
    ...(schedule && scoreSchedule(problem, schedule)),
    qoe: lower,
    guarantee: problem.guarantee,
    status,
    lower,
    upper,
    ...(infeasibility && { infeasibleGuarantee: 'hinge', infeasibility }),
    ...(obstacle && { obstacle }),
    exchanges: name === 'dynamic' ? problem.packets.periods : 0,
    budgets: mean
      ? network.cells.map(({ region, operator }) => budgetOf(network.operators, mean, region, operator))
      : null,
    seconds: (performance.now() - started) / 1000,
  };
}
