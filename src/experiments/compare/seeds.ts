import { availableParallelism, totalmem } from 'node:os';
import { isUsersPolicy } from '../../hosts/choices.js';
import { threadsThatFit } from '../../io/process/address-space.js';
import { checkHoldable } from '../../optimum/problem/packets.js';
import type { PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';
import { plainOptions, type Reply, resultOf } from '../rows/new-thread.js';
import { policyRow } from '../rows/policy-row.js';
import { inWorkers } from '../worker-pool.js';
import type { CompareOptions, Comparison, Entrant } from './compare.js';

export interface SeedTask {
  readonly scenario: Scenario;
  readonly entrants: readonly Entrant[];
  readonly options: CompareOptions;
}

/** What a thread's comparison takes: at least, and for each value that its optima hold. */
const BYTES = { least: 3e8, perValue: 500 };

/** How many seeds to compare at once: one for each thread allowed, while they fit in half of the memory. */
export function seedsAtOnce(scenario: Scenario, seeds: number, threads = availableParallelism()): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const fitting = Math.floor(memory / 2 / (BYTES.least + BYTES.perValue * checkHoldable(scenario)));
  return threadsThatFit(Math.max(1, Math.min(seeds, threads, fitting)));
}

/** A comparison for each seed, each on a thread. Users' policies are played first, on this thread, which guards them. */
export async function compareInThreads(
  scenario: Scenario,
  seeds: readonly number[],
  policies: readonly PolicyChoice[],
  given: CompareOptions,
  onCount: (noun: string, done: number, total: number) => void,
): Promise<Comparison[]> {
  const { threads = availableParallelism() } = given;
  const lanes = seedsAtOnce(scenario, seeds.length, threads);
  const options = { ...plainOptions(given), threads: Math.floor(threads / lanes) };
  const tasks: SeedTask[] = [];
  for (const seed of seeds) {
    const seeded = { ...scenario, seed };
    const entrants: Entrant[] = [];
    for (const policy of policies) {
      if (!isUsersPolicy(policy, scenario.policies)) entrants.push({ policy });
      else {
        onCount('seeds played', tasks.length, seeds.length);
        entrants.push({ row: await policyRow(seeded, policy, plainOptions(given)) });
      }
    }
    tasks.push({ scenario: seeded, entrants, options });
  }
  const runs: Comparison[] = [];
  let done = 0;
  onCount('seeds', done, seeds.length);
  await inWorkers<[number, SeedTask], SeedTask, Reply<Comparison>>(
    'experiments/compare/seed-worker.js',
    tasks.entries(),
    async ([place, task], run) => {
      runs[place] = resultOf(await run(task));
      onCount('seeds', ++done, seeds.length);
    },
    lanes,
  );
  return runs;
}
