import { InputError, quote } from '../io/input-error.js';
import { type Machine, thisMachine } from '../io/machine.js';
import { PACKAGE_VERSION, packageFile } from '../io/package-files.js';
import { median, medianInterval, quantile } from '../statistics/order.js';
import { CALIBRATION } from './calibration.js';
import { type BenchCase, benchCases, type CaseFacts } from './cases.js';
import { Probe } from './probe.js';

export interface BenchResult extends CaseFacts, Pick<BenchCase, 'name' | 'implementation' | 'workload' | 'clients'> {
  /** Per call: the median over rounds, and its 95% interval. */
  readonly medianNs: number;
  readonly lowNs: number;
  readonly highNs: number;
  /** The 99th percentile of all batches. */
  readonly p99Ns: number;
  /** Its time over that of `simd` on the same workload, if that was timed too. */
  readonly ratioToSimd?: number;
  /** For each round: its time as a share of `medianNs`, and the calibration loop's time beside it. */
  readonly rounds: readonly { readonly relative: number; readonly calibrationNs: number }[];
}

export interface BenchRun {
  readonly version: 1;
  readonly bandshare: string;
  readonly machine: Machine;
  /** Names the calibration loop. */
  readonly calibration: string;
  readonly results: readonly BenchResult[];
}

/** One case in one process: its batches, and the median of each slice with that of what was timed beside it. */
export interface Round {
  readonly samples: number[];
  readonly slices: { readonly ns: number; readonly besideNs: number }[];
}

/** Each round is a fresh process, since a process's luck in compilation and memory layout lasts its whole life. */
export const ROUNDS = 8;
/** How many rounds there are in all each time that the gate looks at the evidence. */
export const LOOKS = [ROUNDS, 3 * ROUNDS];
export const SLICES = 5;
export const SLICE_MS = 0.6;
const LP_SLICE_MS = 25;

export type OnRound = (done: number, total: number) => void;

export function selectCases(filter: string | undefined, roles: readonly BenchCase['role'][]): BenchCase[] {
  const all = benchCases().filter(({ role }) => roles.includes(role));
  const chosen = all.filter(({ name }) => name.includes(filter ?? ''));
  if (chosen.length > 0) return chosen;
  const implementations = [...new Set(all.map(({ implementation }) => implementation))].join(', ');
  throw new InputError(
    `--filter: no case here has ${quote(filter)} in its name. Names look like ${all[0].name}, and begin with one of: ${implementations}.`,
  );
}

export function resultOf(
  { name, implementation, workload, clients }: BenchCase,
  facts: CaseFacts,
  rounds: readonly Round[],
): BenchResult {
  const times = rounds.map(({ slices }) => median(slices.map(({ ns }) => ns)));
  const medianNs = median(times);
  const [lowNs, highNs] = medianInterval(times);
  const calibrated = rounds.map(({ slices }, round) => ({
    relative: times[round] / medianNs,
    calibrationNs: times[round] / median(slices.map(({ ns, besideNs }) => ns / besideNs)),
  }));
  return {
    name,
    implementation,
    workload,
    clients,
    medianNs,
    lowNs,
    highNs,
    p99Ns: quantile(
      rounds.flatMap(({ samples }) => samples),
      0.99,
    ),
    ...facts,
    rounds: calibrated,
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
  return { version: 1, bandshare: PACKAGE_VERSION, machine: thisMachine(), calibration, results: withRatios };
}

/** Cases take turns in short slices, so that a slow spell of the machine falls on all of them alike. */
async function timeRound(probe: Probe, cases: readonly BenchCase[], slices: number, sliceMs: number): Promise<Round[]> {
  const rounds = cases.map((): Round => ({ samples: [], slices: [] }));
  for (let slice = 0; slice < slices; slice++) {
    for (const [place, { name }] of cases.entries()) {
      const samples = await probe.time(name, sliceMs);
      rounds[place].samples.push(...samples);
      rounds[place].slices.push({ ns: median(samples), besideNs: median(await probe.time(CALIBRATION, SLICE_MS / 2)) });
    }
  }
  return rounds;
}

/** Times the cases of this build, for longer if that leaves `doubt`. */
export async function measure(
  cases: readonly BenchCase[],
  onRound?: OnRound,
  doubt?: (run: BenchRun) => boolean,
): Promise<BenchRun> {
  const rounds = new Map(cases.map(({ name }) => [name, [] as Round[]]));
  const facts: Record<string, CaseFacts> = {};
  const quick = cases.filter(({ role }) => role !== 'lp');
  const slow = cases.filter(({ role }) => role === 'lp');
  let total = ROUNDS * [quick, slow].filter((group) => group.length > 0).length;
  let done = 0;
  const inProcess = async (group: readonly BenchCase[], repeats: number, steady: boolean): Promise<void> => {
    const probe = new Probe(packageFile('.'), steady);
    try {
      Object.assign(facts, await probe.prepare(group.map(({ name }) => name)));
      for (let repeat = 0; repeat < repeats; repeat++) {
        const timed = await timeRound(probe, group, steady ? SLICES : 1, steady ? SLICE_MS : LP_SLICE_MS);
        for (const [place, { name }] of group.entries()) rounds.get(name)?.push(timed[place]);
        onRound?.(++done, total);
      }
    } finally {
      probe.close();
    }
  };
  onRound?.(0, total);
  for (let round = 0; round < ROUNDS && quick.length > 0; round++) await inProcess(quick, 1, true);
  // The LPs' rounds share one process: loading the solvers takes longer than timing them.
  if (slow.length > 0) await inProcess(slow, ROUNDS, false);
  const soFar = (): BenchRun =>
    runOf(
      cases.map((each) => resultOf(each, facts[each.name], rounds.get(each.name) ?? [])),
      facts[CALIBRATION].digest,
    );
  if (doubt?.(soFar())) {
    total += LOOKS[1] - LOOKS[0];
    while (done < total) await inProcess(quick, 1, true);
  }
  return soFar();
}
