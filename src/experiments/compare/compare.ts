import { type KernelName, kernelNameFor } from '../../allocator/allocator.js';
import { resolvePolicies } from '../../hosts/choices.js';
import type { Guarantee } from '../../model/guarantee.js';
import { collectPackets } from '../../optimum/problem/packets.js';
import type { Schedule } from '../../optimum/problem/problem.js';
import { DEFAULT_GAP, type Progress, type SolverOptions } from '../../optimum/solve.js';
import { type PolicyChoice, policyNameOf } from '../../policies/registry.js';
import { cellName, networkOf, type Scenario } from '../../scenario/scenario.js';
import { solveCeiling, statedOptimum } from '../rows/ceilings.js';
import { checkedGuarantee, DEFAULT_OPTIMA, inRowOrder, type JudgedGuarantee, OPTIMA } from '../rows/optima.js';
import { solveOptimum } from '../rows/optimum-row.js';
import { DEFAULT_POLICIES, policyRow } from '../rows/policy-row.js';
import { relateRows } from '../rows/relations.js';
import type { OptimumRow, Row } from '../rows/rows.js';
import { type RunHeader, runHeader } from '../rows/run-header.js';
import { type Alone, solveAlone } from './alone.js';

/** A time limit holds for each optimum apart. */
export interface CompareOptions extends SolverOptions {
  readonly policies?: readonly PolicyChoice[];
  /** The guarantee that matched optima, and the table's gaps, refer to; `hinge` by default. */
  readonly guarantee?: JudgedGuarantee;
  /** Whether to solve each policy's matched optimum too. */
  readonly matched?: boolean;
  /** Told as each row starts, and whenever its bounds improve. */
  readonly onProgress?: (row: string, progress?: Progress) => void;
}

export interface Comparison extends RunHeader {
  /** That was asked for, or else that of the convex optima. Each optimum's row has its own. */
  readonly gap: number;
  readonly kernel: KernelName;
  readonly guarantee: Guarantee;
  /** Names, in the order of every list by cell. */
  readonly cells: readonly string[];
  readonly rows: readonly Row[];
  /** `hinge` if absent. */
  readonly judgedBy?: JudgedGuarantee;
  /** Absent in results from before 0.3.0. */
  readonly alone?: Alone;
}

/** Policies beside their ceilings and the other optima, all on the same arrivals and the same window. */
export async function compare(scenario: Scenario, options: CompareOptions = {}): Promise<Comparison> {
  const policies = await resolvePolicies(options.policies ?? DEFAULT_POLICIES, scenario);
  return compareEntrants(
    scenario,
    policies.map((policy) => ({ policy })),
    options,
  );
}

/** A policy, or the row of one that has been played already. */
export type Entrant = { readonly policy: PolicyChoice } | { readonly row: Row };

export async function compareEntrants(
  scenario: Scenario,
  entrants: readonly Entrant[],
  options: CompareOptions,
): Promise<Comparison> {
  const { onProgress, gap = DEFAULT_GAP } = options;
  const judgedBy = checkedGuarantee(options.guarantee);
  const network = networkOf(scenario);
  const packets = collectPackets(scenario, network);
  const begin = (name: string): Parameters<typeof policyRow>[2] => {
    onProgress?.(name);
    return {
      ...options,
      packets,
      onProgress: onProgress && (({ lower, upper, rounds }) => onProgress(name, { lower, upper, rounds })),
    };
  };
  // Policies go first, so that a fault in a user's own shows before the optima are waited for.
  const played: Row[] = [];
  for (const entrant of entrants)
    played.push(
      'row' in entrant ? entrant.row : await policyRow(scenario, entrant.policy, begin(policyNameOf(entrant.policy))),
    );
  const optima: Row[] = [];
  const found: { schedule: Schedule; dynamic: boolean }[] = [];
  for (const name of DEFAULT_OPTIMA) {
    const dynamic = OPTIMA[name].sharing === 'dynamic';
    const known = found.filter((each) => dynamic || !each.dynamic).map(({ schedule }) => schedule);
    const { row, schedule } = await solveOptimum(scenario, name, begin(`${name} optimum`), { known });
    optima.push(row);
    if (schedule) found.push({ schedule, dynamic });
  }
  const unchanging = found.filter(({ dynamic }) => !dynamic).map(({ schedule }) => schedule);
  const ceilings: OptimumRow[] = [];
  const dynamic = optima.find(({ name }) => name === 'dynamic-exact') as OptimumRow;
  for (const hyperperiod of new Set(played.map((row) => row.hyperperiod ?? 1))) {
    if (hyperperiod === 1) continue;
    // What dynamic sharing cannot keep, no other can.
    if (dynamic.infeasibleGuarantee)
      ceilings.push({ ...dynamic, ...statedOptimum(dynamic), qoe: null, name: 'periodic-exact', hyperperiod });
    else ceilings.push(await solveCeiling(scenario, hyperperiod, begin(`OPT-${hyperperiod}`)));
  }
  const rows = relateRows(inRowOrder([...optima, ...played]), ceilings);
  return {
    ...runHeader(scenario),
    gap,
    kernel: kernelNameFor(network.curves),
    guarantee: scenario.guarantee,
    cells: scenario.cells.map(cellName),
    rows,
    judgedBy,
    alone: await solveAlone(scenario, rows, begin('optimum alone'), unchanging),
  };
}
