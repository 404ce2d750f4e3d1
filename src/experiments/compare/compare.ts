import { type KernelName, kernelNameFor } from '../../allocator/allocator.js';
import { InputError, quote } from '../../io/input-error.js';
import type { Guarantee } from '../../model/guarantee.js';
import { collectPackets } from '../../optimum/packets.js';
import { DEFAULT_GAP, type Progress, type SolverOptions, searchSettings } from '../../optimum/solve.js';
import { checkPolicy, type PolicyChoice, policyNameOf } from '../../policies/registry.js';
import { cellName, networkOf, type Scenario, scoredPeriods } from '../../scenario/scenario.js';
import { optimumRow } from '../rows/optimum-row.js';
import { policyRow } from '../rows/policy-row.js';
import { OPTIMUM_NAMES, type Row, relateRows } from '../rows/rows.js';

export const DEFAULT_POLICIES: readonly string[] = ['abs', 'abs-plus'];

/** A time limit holds for each optimum apart. */
export interface CompareOptions extends SolverOptions {
  readonly policies?: readonly PolicyChoice[];
  /** Whether to solve each policy's matched optimum too. */
  readonly matched?: boolean;
  /** Told as each row starts, and whenever its bounds improve. */
  readonly onProgress?: (row: string, progress?: Progress) => void;
}

export interface Comparison {
  readonly version: 1;
  readonly scenario: string;
  readonly seed: number;
  readonly periods: number;
  readonly scoredPeriods: number;
  readonly gap: number;
  readonly kernel: KernelName;
  readonly guarantee: Guarantee;
  /** Names, in the order of every list by cell. */
  readonly cells: readonly string[];
  readonly rows: readonly Row[];
}

function checkPolicies(policies: readonly PolicyChoice[]): void {
  for (const policy of policies) checkPolicy(policy);
  const names = policies.map(policyNameOf);
  const repeated = names.find((name, place) => names.indexOf(name) < place);
  if (repeated !== undefined)
    throw new InputError(`The policy ${quote(repeated)} is named twice. Remove or rename one.`);
}

/** Policies beside the no-sharing, static and dynamic optima, all on the same arrivals and the same window. */
export async function compare(scenario: Scenario, options: CompareOptions = {}): Promise<Comparison> {
  const { policies = DEFAULT_POLICIES, onProgress, gap = DEFAULT_GAP } = options;
  checkPolicies(policies);
  searchSettings(options);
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
  for (const name of OPTIMUM_NAMES) optima.push(await optimumRow(scenario, name, begin(`${name} optimum`)));
  return {
    version: 1,
    scenario: scenario.name,
    seed: scenario.seed,
    periods: scenario.periods,
    scoredPeriods: scoredPeriods(scenario),
    gap,
    kernel: kernelNameFor(network.curves),
    guarantee: scenario.guarantee,
    cells: scenario.cells.map(cellName),
    rows: relateRows([...optima, ...played]),
  };
}
