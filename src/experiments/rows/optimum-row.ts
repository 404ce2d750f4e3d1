import { Engine } from '../../engine/engine.js';
import { operatorResults } from '../../model/operators.js';
import { budgetOf } from '../../model/sharing.js';
import type { Packets } from '../../optimum/problem/packets.js';
import { poseProblem } from '../../optimum/problem/pose.js';
import { meanSharing, type Problem, type Schedule } from '../../optimum/problem/problem.js';
import { EXTRA_WORK } from '../../optimum/problem/work.js';
import { type Findings, type SearchRequest, search } from '../../optimum/search.js';
import { type Progress, type SolverOptions, searchSettings } from '../../optimum/solve.js';
import { superviseSearch } from '../../optimum/supervised-search.js';
import { type Scenario, warmupPeriods } from '../../scenario/scenario.js';
import { Scorer, type Scores, Total } from '../../simulation/scorer.js';
import { clientsFailed } from './long-run.js';
import { OPTIMA, type OptimumName } from './optima.js';
import type { OptimumRow } from './rows.js';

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
  return (supervised ? superviseSearch : search)(problem, { extraWork: EXTRA_WORK.row, ...request }, onProgress);
}

/** HiGHS stands in for jslp in a comparison's optima under `exact`. */
export function exactSolver({ solver }: SolverOptions): SolverOptions['solver'] {
  return solver === 'jslp' ? 'highs' : solver;
}

/** Scores a schedule just as a policy's slots are scored. */
export function scoreSchedule(
  { network, packets, stated }: Problem,
  schedule: Schedule,
): Scores & Pick<OptimumRow, 'keptHinge' | 'keptMissRate'> & { readonly cellQoe: Float64Array } {
  const engine = new Engine({ ...network, guarantee: stated });
  const scorer = new Scorer(engine);
  scorer.totalsCells = true;
  for (const block of engine.cells) {
    const { index, shown } = block;
    for (let round = index * packets.periods; round < (index + 1) * packets.periods; round++) {
      const start = packets.starts[round];
      block.starts[1] = packets.starts[round + 1] - start;
      for (let k = 0; k < block.starts[1]; k++) {
        const client = packets.client[start + k] - network.cells[index].firstClient;
        block.packets[k] = client;
        shown.mbps[client] = packets.mbps[start + k];
        shown.slots[client] = schedule.slots[start + k];
      }
      block.setCapacities(0, shown.mbps);
      block.show(0);
      block.serveShown(0);
      scorer.score(index, 1);
    }
  }
  const failed = clientsFailed(scorer.clientTotals(), stated);
  const cellQoe = Float64Array.from(scorer.byCell(Total.quality), (quality) => quality / packets.periods);
  return {
    ...scorer.scores(packets.periods),
    keptHinge: failed.hinge === 0,
    keptMissRate: failed.missRate === 0,
    cellQoe,
  };
}

/** The blocks that start in the scored periods. As for a policy, the first S of a run is no exchange. */
function blockStarts(scenario: Scenario, hyperperiod: number): number {
  return Math.ceil(scenario.periods / hyperperiod) - Math.max(1, Math.ceil(warmupPeriods(scenario) / hyperperiod));
}

type RowRequest = Pick<SearchRequest, 'known' | 'hyperperiod' | 'relax'>;

/**
 * One optimum of a comparison, and its schedule. Where `hinge` is infeasible, the
 * row is that of `off`; where `exact` has no schedule, it is that of the lowest missRate shown feasible.
 */
export async function solveOptimum(
  scenario: Scenario,
  name: OptimumName,
  context: RowContext,
  { known = [], hyperperiod = scenario.policies.abs.hyperperiod, relax = 'missRate' }: RowRequest = {},
): Promise<{ row: OptimumRow; schedule?: Schedule }> {
  const started = performance.now();
  const { sharing, guarantee } = OPTIMA[name];
  const request: SearchRequest = {
    ...searchSettings(context),
    sharing,
    hyperperiod,
    guarantee,
    ...(guarantee === 'exact' && { relax, known, solver: exactSolver(context) }),
  };
  const problem = poseProblem(scenario, request, context.packets);
  const { network, packets } = problem;
  const stated = await searchFor(problem, request, context);
  const { infeasibility, relaxed } = stated;
  const infeasible = stated.status === 'infeasible';
  const off = infeasible && guarantee === 'hinge' ? ({ ...request, guarantee: 'off' } as const) : undefined;
  const { status, lower, upper, gap, obstacle, advice, schedule } = off
    ? await searchFor(poseProblem(scenario, off, packets), off, context)
    : (relaxed?.findings ?? stated);
  const mean = schedule && meanSharing(problem, schedule);
  const { cellQoe, ...scores } = schedule ? scoreSchedule(problem, schedule) : { cellQoe: undefined };
  const row: OptimumRow = {
    name,
    kind: 'optimum',
    ...scores,
    qoe: lower,
    guarantee: off ? 'off' : guarantee,
    status,
    lower,
    upper,
    gap,
    ...(infeasible && guarantee !== 'off' && { infeasibleGuarantee: guarantee }),
    ...(infeasibility && { infeasibility }),
    ...(relaxed && relaxed.missRate > scenario.guarantee.missRate && { relaxedMissRate: relaxed.missRate }),
    ...(obstacle && { obstacle, advice }),
    exchanges: { none: 0, static: 0, periodic: blockStarts(scenario, hyperperiod), dynamic: packets.periods }[sharing],
    budgets: mean
      ? network.cells.map(({ region, operator }) => budgetOf(network.operators, mean, region, operator))
      : null,
    seconds: (performance.now() - started) / 1000,
    ...(cellQoe && { operators: operatorResults(scenario.operators, network, cellQoe) }),
    ...(sharing === 'periodic' && { hyperperiod }),
  };
  return { row, schedule };
}

export async function optimumRow(scenario: Scenario, name: OptimumName, context: RowContext): Promise<OptimumRow> {
  return (await solveOptimum(scenario, name, context)).row;
}
