import { packageFile } from '../../io/package-files.js';
import { median } from '../../statistics/order.js';
import { type CaseFacts, type CaseLabel, LP_PARTS, partName } from '../cases/case.js';
import type { CheckedAllocator } from '../own/check.js';
import { type BenchResult, type BenchRun, CaseTiming, resultOf, runOf } from '../results.js';
import { CALIBRATION } from './calibration.js';
import { holdToSameCore, Rig } from './rig.js';
import { SLICE_MS, SLICES, type SlicePlan } from './slices.js';

/** Each round is a fresh process, since how well its code is compiled and laid out varies, and lasts as long as it does. */
export const ROUNDS = 8;
/** The gate judges after the first number of rounds, and again after the second if it is in doubt. */
export const LOOKS = [ROUNDS, 3 * ROUNDS];
const LP_SLICE: SlicePlan = { milliseconds: 20, tailShare: 0 };
const LP_PART_MS = { build: 2, solve: 10 };

export type OnRound = (done: number, total: number) => void;

export interface MeasureOptions {
  readonly allocators?: readonly CheckedAllocator[];
  /** The slices of an earlier run, whose means and tails compare only with those of slices like them. */
  readonly plans?: ReadonlyMap<string, SlicePlan>;
  readonly onRound?: OnRound;
  /** Whether the run so far calls for more rounds. */
  readonly doubt?: (run: BenchRun) => boolean;
}

/** Cases take turns in short slices, so that a slow spell of the machine falls on all of them alike. */
async function timeRound(rig: Rig, plans: ReadonlyMap<string, SlicePlan>): Promise<Map<string, CaseTiming>> {
  const round = new Map([...plans].map(([name, plan]) => [name, new CaseTiming(plan)]));
  for (let slice = 0; slice < SLICES; slice++) {
    for (const [name, timing] of round) {
      const { milliseconds } = timing.plan;
      timing.add(await rig.time(name, milliseconds), await rig.time(CALIBRATION, milliseconds));
    }
  }
  return round;
}

/** The LPs' rounds share one process: loading the solvers takes longer than timing them. */
async function measureLps(
  cases: readonly CaseLabel[],
  onRound: () => void,
): Promise<{ results: BenchResult[]; calibration: string }> {
  const rig = new Rig({ root: packageFile('.'), allocators: [] }, false);
  try {
    await rig.prepare(cases);
    const timings = cases.map(() => ({ rounds: [] as CaseTiming[], build: [] as number[], solve: [] as number[] }));
    for (let repeat = 0; repeat < ROUNDS; repeat++) {
      for (const [place, { name }] of cases.entries()) {
        const timing = new CaseTiming(LP_SLICE);
        timing.add(await rig.time(name, LP_SLICE.milliseconds), await rig.time(CALIBRATION, SLICE_MS));
        timings[place].rounds.push(timing);
        for (const part of LP_PARTS)
          timings[place][part].push(median((await rig.time(partName(name, part), LP_PART_MS[part])).samples));
      }
      onRound();
    }
    const results = timings.map(({ rounds, build, solve }, place) => ({
      ...resultOf(cases[place], rig.facts[cases[place].name], rounds),
      buildNs: median(build),
      solveNs: median(solve),
    }));
    return { results, calibration: rig.facts[CALIBRATION].digest };
  } finally {
    rig.close();
  }
}

/** Times the cases of this build and of users' allocators. */
export async function measure(cases: readonly CaseLabel[], options: MeasureOptions = {}): Promise<BenchRun> {
  const { allocators = [], onRound, doubt } = options;
  const quick = cases.filter(({ role }) => role !== 'lp');
  const slow = cases.filter(({ role }) => role === 'lp');
  const rounds: Map<string, CaseTiming>[] = [];
  let facts: Record<string, CaseFacts> = {};
  let plans: Map<string, SlicePlan> | undefined;
  let total = ROUNDS * [quick, slow].filter((group) => group.length > 0).length;
  let done = 0;
  const addRound = async (): Promise<void> => {
    const rig = new Rig({ root: packageFile('.'), allocators });
    try {
      await rig.prepare(quick);
      if (rig.pids.length > 1) holdToSameCore(rig.pids);
      facts = rig.facts;
      plans ??= new Map([...(await rig.plan(quick))].map(([name, plan]) => [name, options.plans?.get(name) ?? plan]));
      rounds.push(await timeRound(rig, plans));
      onRound?.(++done, total);
    } finally {
      rig.close();
    }
  };
  onRound?.(0, total);
  while (quick.length > 0 && rounds.length < ROUNDS) await addRound();
  const lps = slow.length > 0 ? await measureLps(slow, () => onRound?.(++done, total)) : undefined;
  const roundsOf = (name: string): CaseTiming[] => rounds.flatMap((round) => round.get(name) ?? []);
  const resultFor = (each: CaseLabel): BenchResult =>
    lps?.results.find(({ name }) => name === each.name) ?? resultOf(each, facts[each.name], roundsOf(each.name));
  const soFar = (): BenchRun => runOf(cases.map(resultFor), lps?.calibration ?? facts[CALIBRATION].digest);
  if (doubt?.(soFar())) {
    total += LOOKS[1] - LOOKS[0];
    while (done < total) await addRound();
  }
  return soFar();
}
