import { statSync } from 'node:fs';
import type { Row } from '../experiments/rows/rows.js';
import { isLapse, type Lapse } from '../experiments/study/study.js';
import { inWorkers, type RunTask } from '../experiments/worker-pool.js';
import { InputError, messageOf } from '../io/input-error.js';
import { thisMachine } from '../io/machine.js';
import { makeFolder } from '../io/write-file.js';
import { JobStore, type StoredJob } from './job-store.js';
import { isInShard, type Job, jobsBySeed, jobsOf, type Shard } from './jobs.js';
import type { SweepPlan } from './plan.js';

export interface JobCount {
  readonly points: number;
  /** Rows of results.csv. */
  readonly rows: number;
  /** Distinct jobs of this shard: fewer than the rows where points share an optimum. */
  readonly jobs: number;
  /** Of those, before this run: the ones left to do, and among them the ones never tried. */
  readonly pending: number;
  readonly untried: number;
}

export interface RunOptions {
  /** All cores by default. */
  readonly threads?: number;
  readonly shard?: Shard;
  /** Told before the first job and after each. */
  readonly onProgress?: (done: number, total: number, lapse?: Lapse) => void;
}

/** A job may use this much beyond its limit, to start its thread and to return the bounds that it has. */
const GRACE_SECONDS = 2;

/** A failed job is tried again; so is one that was cut short, once it may take longer. */
function isFinished(stored: StoredJob | undefined, { settings }: Job): boolean {
  if (!stored) return false;
  const { row, timeLimit = Infinity } = stored;
  if (isLapse(row)) return false;
  const cutShort =
    row.kind === 'policy'
      ? row.matchedLimited
      : // The search for the least missRate ends at the time limit too.
        row.status !== 'optimal' || row.relaxedMissRate !== undefined;
  return !cutShort || (settings.timeLimit ?? Infinity) <= timeLimit;
}

/** Checks every point of the plan, and counts its jobs. */
export function countJobs(plan: SweepPlan, folder?: string, shard?: Shard): JobCount {
  const store = folder === undefined ? undefined : new JobStore(folder);
  // Eight bytes a job: 48 bits of its key, then whether it is finished, tried or untried.
  const marks: number[] = [];
  let points = 0;
  let rows = 0;
  for (const point of plan.points()) {
    points++;
    for (const jobs of jobsBySeed(plan, point)) {
      rows += jobs.length;
      for (const job of jobs.filter((each) => isInShard(each, shard))) {
        const stored = store?.read(job.key);
        marks.push(4 * Number.parseInt(job.key.slice(-12), 16) + (isFinished(stored, job) ? 0 : stored ? 1 : 2));
      }
    }
  }
  const distinct = Float64Array.from(marks)
    .sort()
    .filter((mark, place, sorted) => mark !== sorted[place - 1]);
  const atLeast = (state: number): number => distinct.filter((mark) => mark % 4 >= state).length;
  return { points, rows, jobs: distinct.length, pending: atLeast(1), untried: atLeast(2) };
}

async function attempt(job: Job, run: RunTask<Job, Row>): Promise<Row | Lapse> {
  const { timeLimit } = job.settings;
  const signal =
    timeLimit === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * (timeLimit + GRACE_SECONDS)));
  try {
    return await run(job, signal);
  } catch (error) {
    const { name, kind } = job.entrant;
    if (signal?.aborted)
      return { name, kind, status: 'timeout', error: `it ran past the time limit of ${timeLimit} s` };
    return { name, kind, status: 'failed', error: messageOf(error).slice(0, 1000) };
  }
}

/** Runs the jobs that `folder` does not yet hold, and stores each as it ends. A job's failure does not stop the rest. */
export async function runJobs(
  plan: SweepPlan,
  folder: string,
  { threads, shard, onProgress }: RunOptions,
): Promise<JobCount & { readonly lapses: number }> {
  const count = countJobs(plan, folder, shard);
  makeFolder(folder);
  const store = new JobStore(folder);
  const machine = thisMachine();
  /** Running now, or tried in this run and not finished. */
  const taken = new Set<string>();
  let done = 0;
  let lapses = 0;
  function* pending(): Generator<Job> {
    for (const job of count.pending > 0 ? jobsOf(plan) : []) {
      if (!isInShard(job, shard) || taken.has(job.key) || isFinished(store.read(job.key), job)) continue;
      taken.add(job.key);
      yield job;
    }
  }
  const handle = async (job: Job, run: RunTask<Job, Row>): Promise<void> => {
    const row = await attempt(job, run);
    // Bounds from an earlier try are worth more than a failure.
    const earlier = isLapse(row) ? store.read(job.key) : undefined;
    if (!earlier || isLapse(earlier.row)) store.write(job.key, { row, machine, timeLimit: job.settings.timeLimit });
    if (isLapse(row)) lapses++;
    else taken.delete(job.key);
    onProgress?.(++done, count.pending, isLapse(row) ? row : undefined);
  };
  onProgress?.(0, count.pending);
  await inWorkers('sweep/job-worker.js', pending(), handle, threads);
  return { ...count, lapses };
}

export function checkShardFolders(others: readonly string[]): void {
  for (const other of others) {
    if (!statSync(other, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError(`${other}: no such folder. Give the --out folder of a shard.`);
  }
}

/** Copies the plan's jobs from other folders, unless `folder` already has them finished. */
export function mergeJobs(plan: SweepPlan, folder: string, others: readonly string[]): void {
  const store = new JobStore(folder);
  const sources = others.map((other) => new JobStore(other));
  for (const job of jobsOf(plan)) {
    const own = store.read(job.key);
    if (isFinished(own, job)) continue;
    const found = sources.flatMap((source) => source.read(job.key) ?? []);
    const best = found.find((stored) => isFinished(stored, job)) ?? (own ? undefined : found[0]);
    if (best) store.write(job.key, best);
  }
}
