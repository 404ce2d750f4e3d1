import { statSync } from 'node:fs';
import { isLapse, type Lapse } from '../experiments/study/study.js';
import { deadlineFor, inWorkers, type RunTask } from '../experiments/worker-pool.js';
import type { Warn } from '../io/files/read-text.js';
import { makeFolder } from '../io/files/write-file.js';
import { InputError } from '../io/input-error.js';
import { describeLimit, threadsThatFit } from '../io/process/address-space.js';
import { thisMachine } from '../io/process/machine.js';
import { ThreadFault } from '../io/process/thread.js';
import { JobStore, type StoredJob } from './job-store.js';
import type { SweepPlan } from './jobs.js';
import { failureOf, isInShard, type Job, type JobResult, jobsBySeed, jobsOf, type Shard } from './jobs.js';

export interface JobCount {
  readonly points: number;
  /** Rows of results.csv. */
  readonly rows: number;
  /** Distinct jobs of this shard: fewer than the rows where points share an optimum. */
  readonly jobs: number;
  /** Of those jobs, as counted before this run: the ones left to do, and among them the ones never tried. */
  readonly pending: number;
  readonly untried: number;
}

export interface RunOptions {
  /** All cores by default. */
  readonly threads?: number;
  readonly shard?: Shard;
  /** Told before the first job and after each. */
  readonly onProgress?: (done: number, total: number, lapse?: Lapse) => void;
  readonly onWarning?: Warn;
}

/** A failed job is tried again; so is one that was cut short, once it may take longer. */
function isFinished(stored: StoredJob | undefined, { settings }: Job): boolean {
  if (!stored) return false;
  const { row, timeLimit = Infinity } = stored;
  if (isLapse(row)) return false;
  // An optimum's search for the least missRate ends at the time limit too.
  const cutShort =
    row.kind === 'policy' ? row.matchedLimited : row.status !== 'optimal' || row.relaxedMissRate !== undefined;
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
        const stored = store?.readCurrent(job);
        const state = store && stored ? (isReusable(store, job, stored) ? 0 : 1) : 2;
        marks.push(4 * Number.parseInt(job.key.slice(-12), 16) + state);
      }
    }
  }
  const distinct = Float64Array.from(marks)
    .sort()
    .filter((mark, place, sorted) => mark !== sorted[place - 1]);
  const atLeast = (state: number): number => distinct.filter((mark) => mark % 4 >= state).length;
  return { points, rows, jobs: distinct.length, pending: atLeast(1), untried: atLeast(2) };
}

function isReusable(store: JobStore, job: Job, stored = store.read(job.key)): boolean {
  return stored !== undefined && isFinished(stored, job) && store.wouldRepeat(stored, job);
}

async function attempt(job: Job, run: RunTask<Job, JobResult>): Promise<Pick<StoredJob, 'row' | 'reads'>> {
  const { timeLimit } = job.settings;
  const signal = deadlineFor(timeLimit);
  try {
    return await run(
      job,
      signal,
      job.file === undefined
        ? undefined
        : { owner: job.file, worker: 'sweep/guest-worker.js', isSpent: ({ spent }) => spent === true },
    );
  } catch (error) {
    if (error instanceof ThreadFault) throw error;
    const { name, kind } = job.entrant;
    if (signal?.aborted)
      return { row: { name, kind, status: 'timeout', error: `it ran past the time limit of ${timeLimit} s` } };
    return { row: failureOf(job, error) };
  }
}

/** Runs the jobs that `folder` does not yet hold, and stores each as it ends. A job's failure does not stop the rest. */
export async function runJobs(
  plan: SweepPlan,
  folder: string,
  { threads, shard, onProgress, onWarning }: RunOptions,
): Promise<JobCount & { readonly lapses: number }> {
  const count = countJobs(plan, folder, shard);
  makeFolder(folder);
  const store = new JobStore(folder);
  const machine = thisMachine();
  /** Running now, or tried in this run and not sure to be reused. */
  const taken = new Set<string>();
  const warned = new Set<string>();
  let done = 0;
  let lapses = 0;
  function* pending(): Generator<Job> {
    for (const job of count.pending > 0 ? jobsOf(plan) : []) {
      if (!isInShard(job, shard) || taken.has(job.key) || isReusable(store, job)) continue;
      taken.add(job.key);
      yield job;
    }
  }
  const handle = async (job: Job, run: RunTask<Job, JobResult>): Promise<void> => {
    const { row, reads } = await attempt(job, run);
    // Bounds from an earlier try are worth more than a failure.
    const earlier = isLapse(row) ? store.read(job.key) : undefined;
    if (!earlier || isLapse(earlier.row) || !store.wouldRepeat(earlier, job))
      store.write(job.key, { row, machine, timeLimit: job.settings.timeLimit, reads });
    if (reads?.unknowable && !warned.has(row.name)) {
      warned.add(row.name);
      onWarning?.(
        `${row.name}: it ${reads.unknowable}, so what it read cannot be known and its jobs are run anew each time.`,
      );
    }
    if (isLapse(row)) lapses++;
    else if (job.file === undefined) taken.delete(job.key);
    onProgress?.(++done, count.pending, isLapse(row) ? row : undefined);
  };
  if (threads && count.pending > 0 && threadsThatFit(threads) < Math.min(threads, count.pending))
    onWarning?.(`--jobs: there is room for only ${threadsThatFit(threads)} of ${threads} threads. ${describeLimit()}`);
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
    const own = store.readCurrent(job);
    if (own && isReusable(store, job, own)) continue;
    const found = sources.flatMap((source) => source.readCurrent(job) ?? []);
    const best = found.find((stored) => isFinished(stored, job)) ?? (own ? undefined : found[0]);
    if (best) store.write(job.key, best);
  }
}
