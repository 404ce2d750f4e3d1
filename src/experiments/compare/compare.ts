import { type KernelName, kernelNameFor } from '../../allocator/allocator.js';
import { resolvePolicies } from '../../hosts/choices.js';
import type { Guarantee } from '../../model/guarantee.js';
import { collectPackets } from '../../optimum/problem/packets.js';
import type { Schedule } from '../../optimum/problem/problem.js';
import { DEFAULT_GAP, type Progress, type SolverOptions } from '../../optimum/solve.js';
import { type PolicyChoice, policyNameOf } from '../../policies/registry.js';
import { cellName, networkOf, type Scenario } from '../../scenario/scenario.js';
import { checkedGuarantee, inRowOrder, type JudgedGuarantee, OPTIMA, OPTIMUM_NAMES } from '../rows/optima.js';
import { solveOptimum } from '../rows/optimum-row.js';
import { DEFAULT_POLICIES, policyRow } from '../rows/policy-row.js';
import { relateRows } from '../rows/relations.js';
import type { Row } from '../rows/rows.js';
import { type RunHeader, runHeader } from '../rows/run-header.js';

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
}

/** Policies beside the no-sharing, static and dynamic optima, all on the same arrivals and the same window. */
export async function compare(scenario: Scenario, options: CompareOptions = {}): Promise<Comparison> {
  const { onProgress, gap = DEFAULT_GAP } = options;
  const policies = await resolvePolicies(options.policies ?? DEFAULT_POLICIES, scenario);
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
  for (const policy of policies) played.push(await policyRow(scenario, policy, begin(policyNameOf(policy))));
  const optima: Row[] = [];
  const found: { schedule: Schedule; dynamic: boolean }[] = [];
  for (const name of OPTIMUM_NAMES) {
    const dynamic = OPTIMA[name].sharing === 'dynamic';
    const known = found.filter((each) => dynamic || !each.dynamic).map(({ schedule }) => schedule);
    const { row, schedule } = await solveOptimum(scenario, name, begin(`${name} optimum`), known);
    optima.push(row);
    if (schedule) found.push({ schedule, dynamic });
  }
  return {
    ...runHeader(scenario),
    gap,
    kernel: kernelNameFor(network.curves),
    guarantee: scenario.guarantee,
    cells: scenario.cells.map(cellName),
    rows: relateRows(inRowOrder([...optima, ...played])),
    judgedBy,
  };
}
