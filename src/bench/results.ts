import { PACKAGE_VERSION } from '../io/package-files.js';
import { type Machine, thisMachine } from '../io/process/machine.js';
import { loadScenario } from '../scenario/loading/load.js';
import { median, medianInterval, quantile } from '../statistics/order.js';
import { mean } from '../statistics/student.js';
import type { CaseFacts, CaseLabel } from './cases/case.js';
import type { Slice } from './timing/batches.js';
import { excess, overSlices, type SlicePlan, type Times, timesOf } from './timing/slices.js';

/** The mean and the tail, as factors of the median. */
export interface Excess {
  readonly mean: number;
  readonly tail: number;
}

export interface RoundResult {
  /** Its time as a share of `medianNs`, and the calibration loop's time beside it. */
  readonly relative: number;
  readonly calibrationNs: number;
  /** The excess of the case; and that of the calibration loop in slices as long, which the machine alone causes. */
  readonly excess?: Excess;
  readonly calibrationExcess?: Excess;
}

export interface BenchResult extends CaseFacts, Omit<CaseLabel, 'role'> {
  /** Per call: the median over rounds, and its 95% interval. */
  readonly medianNs: number;
  readonly lowNs: number;
  readonly highNs: number;
  /** The 99th percentile of all batches. */
  readonly p99Ns: number;
  readonly rounds: readonly RoundResult[];
  /** Its time over that of `simd` on the same workload, if that was timed too. */
  readonly ratioToSimd?: number;
  /** Per call, over all batches, the machine's interruptions included. */
  readonly meanNs?: number;
  /** Per call, in the slowest batch of every 2,000 calls: the median over slices and rounds. */
  readonly tailNs?: number;
  /** The whole of the slowest batch, so no call took longer. */
  readonly worstNs?: number;
  readonly slice?: SlicePlan;
  /** For an LP: the medians of building it and of solving it, each timed alone. */
  readonly buildNs?: number;
  readonly solveNs?: number;
}

export interface BenchRun {
  readonly version: 1;
  readonly bandshare: string;
  readonly machine: Machine;
  /** Names the calibration loop. */
  readonly calibration: string;
  readonly results: readonly BenchResult[];
  /** The deadline that `worstNs` is held against: a period of the paper's scenario. */
  readonly periodMs?: number;
}

/** The timings of one case in one round. A round is one fresh process, which times every case. */
export class CaseTiming {
  readonly batches: number[][] = [];
  readonly slices: Times[] = [];
  /** The calibration loop, beside each slice. */
  readonly beside: Times[] = [];
  worstNs = 0;

  constructor(readonly plan: SlicePlan) {}

  add({ samples, batch = 1 }: Slice, calibration: Slice): void {
    this.batches.push(samples);
    this.slices.push(timesOf(samples, this.plan));
    this.beside.push(timesOf(calibration.samples, this.plan));
    this.worstNs = Math.max(this.worstNs, batch * quantile(samples, 1));
  }
}

function excessOf(slices: readonly Times[]): Excess {
  return { mean: excess(slices, 'mean'), tail: excess(slices, 'tail') };
}

export function resultOf(
  { name, implementation, workload, clients }: CaseLabel,
  facts: CaseFacts,
  rounds: readonly CaseTiming[],
): BenchResult {
  const times = rounds.map(({ slices }) => overSlices(slices, 'median'));
  const medianNs = median(times);
  const [lowNs, highNs] = medianInterval(times);
  const samples = rounds.flatMap(({ batches }) => batches.flat());
  return {
    name,
    implementation,
    workload,
    clients,
    medianNs,
    lowNs,
    highNs,
    p99Ns: quantile(samples, 0.99),
    ...facts,
    rounds: rounds.map(({ slices, beside }, round) => ({
      relative: times[round] / medianNs,
      calibrationNs: times[round] / median(slices.map((slice, place) => slice.median / beside[place].median)),
      excess: excessOf(slices),
      calibrationExcess: excessOf(beside),
    })),
    meanNs: mean(samples),
    tailNs: median(rounds.map(({ slices }) => overSlices(slices, 'tail'))),
    worstNs: Math.max(...rounds.map(({ worstNs }) => worstNs)),
    slice: rounds[0].plan,
  };
}

export function runOf(results: readonly BenchResult[], calibration: string): BenchRun {
  const withRatios = results.map((result) => {
    const simd = results.find(
      ({ implementation, workload, clients }) =>
        implementation === 'simd' && workload === result.workload && clients === result.clients,
    );
    return simd ? { ...result, ratioToSimd: result.medianNs / simd.medianNs } : result;
  });
  const { periodMs } = loadScenario('paper');
  return { version: 1, bandshare: PACKAGE_VERSION, machine: thisMachine(), calibration, results: withRatios, periodMs };
}
