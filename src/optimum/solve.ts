import { availableParallelism } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { InputError, oneOf } from '../io/input-error.js';
import { grouped, LIMITS } from '../io/limits.js';
import type { SolverName } from '../lp/solver.js';
import { GUARANTEE_KINDS, type GuaranteeKind } from '../model/guarantee.js';
import { type OperatorResult, operatorResults } from '../model/operators.js';
import { budgetOf, netLendingTable, type SharingTable, tabulateSharing } from '../model/sharing.js';
import { checkedSharings } from '../scenario/loading/sharing-input.js';
import { networkOf, type Scenario, scoredPeriods } from '../scenario/scenario.js';
import type { Method } from './choice.js';
import { checkExportable, exportProgram } from './export-program.js';
import { bestAlpha } from './guarantees/cvar.js';
import { choosesAlpha } from './guarantees/rules.js';
import type { Infeasibility } from './infeasibility.js';
import { poseProblem, SHARING_KINDS, type SharingKind } from './problem/pose.js';
import { meanSharing, type Problem, type Schedule, sharingIn } from './problem/problem.js';
import { stageCount, stagesByPeriod } from './problem/stages.js';
import { clientQualities } from './proof/audit.js';
import type { Status } from './proof/bracket.js';
import type { Certificate } from './proof/certificate-schema.js';
import type { Findings, SearchRequest } from './search.js';
import { superviseSearch } from './supervised-search.js';

export { DEFAULT_GAP } from './choice.js';

export interface SolverOptions {
  /** `optimal` means upper − lower ≤ gap × max(1, |upper|). */
  readonly gap?: number;
  /** Both are chosen by size unless given. */
  readonly method?: Method;
  readonly solver?: SolverName;
  /** In seconds. The best bounds so far are then returned. */
  readonly timeLimit?: number;
  /** The most threads for a large problem: every core by default, or 1 inside a worker. It changes no result. */
  readonly threads?: number;
}

export interface Progress {
  readonly lower: number | null;
  readonly upper: number | null;
  readonly rounds: number;
}

export interface SolveOptions extends SolverOptions {
  /** `static` by default; or S itself; or an S for every scored period. */
  readonly sharing?: SharingKind | SharingTable | readonly SharingTable[];
  /** H, the periods from one renegotiation to the next under `periodic` sharing; that of `abs` by default. */
  readonly hyperperiod?: number;
  /** `hinge` by default. */
  readonly guarantee?: GuaranteeKind;
  /** Whether to return the schedule behind `lower`. */
  readonly schedule?: boolean;
  /** Whether to return a certificate, for `verify`. */
  readonly certificate?: boolean;
  /** Whether to look for a feasible relaxation of an infeasible guarantee; true by default. */
  readonly relax?: boolean;
  /** A .mps or .lp file to write the direct LP to. */
  readonly exportTo?: string;
  /** Stops the search, which returns the best bounds so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface ScheduleTable {
  readonly version: 1;
  /** `[cell][period][client]`, without the warm-up. */
  readonly slots: number[][][];
  /** `[period][region][from][to]`; one period only if the sharing is static, or one fixed S. */
  readonly sharing: number[][][][];
}

export interface Optimum extends Progress {
  readonly version: 1;
  readonly scenario: string;
  readonly sharing: SharingKind | 'fixed';
  readonly guarantee: GuaranteeKind;
  readonly status: Status;
  /** What `upper` or `infeasible` rests on: prices checked outside the solver, or a solver's branch and bound. */
  readonly proof: 'certificate' | 'branch-and-bound';
  /** Means over periods: by cell, and `[from][to]`. */
  readonly budgets: number[] | null;
  readonly netLending: number[][] | null;
  /** Under `cvar`: each client's best α, by cell. */
  readonly alphas?: number[][];
  readonly infeasibility?: Infeasibility;
  /** Why the status is `limit`. */
  readonly obstacle?: string;
  readonly method: Method;
  readonly solver: SolverName;
  readonly scoredPeriods: number;
  readonly packets: number;
  /** In all, and inside LP solvers. */
  readonly seconds: number;
  readonly solverSeconds: number;
  /** The gap that `status` refers to. */
  readonly gap: number;
  /** With `limit`: what to try next. */
  readonly advice?: string;
  readonly schedule?: ScheduleTable | null;
  readonly certificate?: Certificate;
  /** What each operator gets in the schedule behind `lower`; null with no schedule. */
  readonly operators: OperatorResult[] | null;
  /** H, under periodic sharing. */
  readonly hyperperiod?: number;
}

/** The options as part of a request. The time limit starts now. */
export function searchSettings({
  gap,
  method,
  solver,
  timeLimit = Infinity,
  threads = isMainThread ? availableParallelism() : 1,
}: SolverOptions): Pick<SearchRequest, 'gap' | 'method' | 'solver' | 'deadline' | 'threads'> {
  return { threads, gap, method, solver, deadline: Date.now() + 1000 * timeLimit };
}

function tabulateSchedule(problem: Problem, schedule: Schedule, everyPeriod: boolean): ScheduleTable {
  const { network, packets } = problem;
  const slots = network.cells.map(({ clients, firstClient }, cell) =>
    Array.from({ length: packets.periods }, (_, period) => {
      const round = cell * packets.periods + period;
      const row = new Array<number>(clients).fill(0);
      for (let packet = packets.starts[round]; packet < packets.starts[round + 1]; packet++)
        row[packets.client[packet] - firstClient] = schedule.slots[packet];
      return row;
    }),
  );
  const sharing = Array.from(everyPeriod ? stagesByPeriod(problem) : [0], (stage) =>
    tabulateSharing(network, sharingIn(problem, schedule, stage)),
  );
  return { version: 1, slots, sharing };
}

function describeSchedule(
  problem: Problem,
  { schedule }: Findings,
): Pick<Optimum, 'budgets' | 'netLending' | 'alphas'> {
  if (!schedule) return { budgets: null, netLending: null };
  const { network } = problem;
  const mean = meanSharing(problem, schedule);
  const alphaOf = (client: number): number =>
    bestAlpha(
      clientQualities(problem, client, (packet) => schedule.slots[packet]),
      problem.terms[client].guarantee,
    );
  return {
    budgets: network.cells.map(({ region, operator }) => budgetOf(network.operators, mean, region, operator)),
    netLending: netLendingTable(network, mean),
    ...(choosesAlpha(problem) && {
      alphas: network.cells.map(({ firstClient, clients }) =>
        Array.from({ length: clients }, (_, client) => alphaOf(firstClient + client)),
      ),
    }),
  };
}

function cellQoes(problem: Problem, { slots }: Schedule): number[] {
  return problem.network.cells.map(({ firstClient, clients }) => {
    let total = 0;
    for (let client = firstClient; client < firstClient + clients; client++)
      for (const quality of clientQualities(problem, client, (packet) => slots[packet])) total += quality;
    return total / problem.packets.periods;
  });
}

/** One offline optimum over the scenario's scored periods, with proven bounds. */
export async function solve(scenario: Scenario, options: SolveOptions = {}): Promise<Optimum> {
  const started = performance.now();
  const { sharing = 'static', guarantee = 'hinge', relax = true, exportTo } = options;
  const network = networkOf(scenario);
  const size = network.curves.length * scoredPeriods(scenario);
  if (options.schedule && size > LIMITS.writtenClientPeriods) {
    throw new InputError(
      `--schedule: clients × periods is ${grouped(size)}, and at most ${grouped(LIMITS.writtenClientPeriods)} are written. Lower --periods.`,
    );
  }
  const hyperperiod = sharing === 'periodic' ? (options.hyperperiod ?? scenario.policies.abs.hyperperiod) : undefined;
  const request: SearchRequest = {
    ...searchSettings(options),
    sharing:
      typeof sharing === 'string'
        ? oneOf('sharing', sharing, SHARING_KINDS)
        : checkedSharings(scenario, sharing, 'sharing'),
    hyperperiod,
    guarantee: oneOf('guarantee', guarantee, GUARANTEE_KINDS),
    relax,
    withEvidence: options.certificate,
  };
  const problem = poseProblem(scenario, request);
  if (exportTo !== undefined) checkExportable(problem, exportTo);
  const { onProgress } = options;
  const findings = await superviseSearch(
    problem,
    request,
    onProgress && (({ lower, upper, rounds }) => onProgress({ lower, upper, rounds })),
    options.signal,
  );
  if (exportTo !== undefined) await exportProgram(problem, findings.schedule, exportTo);
  const { status, lower, upper, infeasibility, obstacle, method, solver, rounds, solverSeconds, schedule } = findings;
  const sharingName = typeof sharing === 'string' ? sharing : 'fixed';
  const certificate = options.certificate
    ? (await import('./certificate-writer.js')).certificateOf(
        scenario,
        { sharing: sharingName, hyperperiod },
        problem,
        findings,
      )
    : undefined;
  return {
    version: 1,
    scenario: scenario.name,
    sharing: sharingName,
    guarantee,
    status,
    lower,
    upper,
    proof: findings.restsOnSearch ? 'branch-and-bound' : 'certificate',
    ...describeSchedule(problem, findings),
    infeasibility,
    obstacle,
    method,
    solver,
    rounds,
    scoredPeriods: problem.packets.periods,
    packets: problem.packets.mbps.length,
    seconds: (performance.now() - started) / 1000,
    solverSeconds,
    gap: findings.gap,
    advice: findings.advice,
    ...(options.schedule && {
      schedule: schedule
        ? tabulateSchedule(problem, schedule, sharing === 'periodic' || stageCount(problem) > 1)
        : null,
    }),
    ...(certificate && { certificate }),
    operators: schedule ? operatorResults(scenario.operators, network, cellQoes(problem, schedule)) : null,
    ...(hyperperiod && { hyperperiod }),
  };
}
