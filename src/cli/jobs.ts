// What the commands that run many jobs on threads have in common.
import { setFlagsFromString } from 'node:v8';
import type { JOBS } from '../library/options.js';
import { plural } from '../report/number-text.js';
import type { RunOptions } from '../sweep/run.js';
import type { SweepResult } from '../sweep/sweep.js';
import type { FlagsOf } from './define-command.js';
import { warn } from './output.js';
import { ProgressLine } from './progress.js';

type JobFlags = FlagsOf<typeof JOBS>;

const MOST_LAPSES_TOLD = 10;
const FIRST_FULL_COLLECTION_MB = 128;

/**
 * With V8's small first heap, each job's arrays bring on full collections, which throw compiled code away to be
 * compiled again. The flag is read when a thread starts, and `resourceLimits` has no such setting. It holds for the
 * whole process, so the commands set it and the library does not.
 */
export function widenWorkerHeaps(): void {
  setFlagsFromString(`--initial-old-space-size=${FIRST_FULL_COLLECTION_MB}`);
}

export function warnOfIdleJobFlags({ shard, dryRun, merge, gather }: JobFlags): void {
  if (merge && gather === 'never') warn('--no-gather: has no effect with --merge, which always writes the results.');
  if (shard && gather === 'only' && !dryRun)
    warn("--shard: has no effect with --gather, which writes every shard's results.");
  if (merge && dryRun) warn('--merge: has no effect with --dry-run, which counts only the jobs in --out.');
}

/** Shows a progress line, and warns of the first jobs that fail. */
export function jobReporters(): RunOptions {
  const line = new ProgressLine();
  let told = 0;
  return {
    onWarning: warn,
    onProgress(done, total, lapse): void {
      if (lapse && told++ < MOST_LAPSES_TOLD) warn(`${lapse.name}: ${lapse.status}: ${lapse.error}`);
      line.count('jobs', done, total);
    },
  };
}

/** How many jobs there are, and what became of them. */
export function jobSummary({ points, rows, jobs, pending, ran, outcomes }: SweepResult, flags: JobFlags): string {
  const size = `${plural(jobs, 'job')}${flags.shard ? ' in this shard' : ''}, for ${plural(rows, 'row')} at ${plural(points, 'point')}`;
  if (flags.dryRun) return `${size}: ${jobs - pending} stored, ${pending} to run.\n`;
  const done = `${size}: ${jobs - pending} already stored, ${ran} run.\n`;
  return outcomes
    ? done
    : `${done}Once every shard has run, write results.csv with --gather, or with --merge for separate folders.\n`;
}

export function someJobFailed({ lapses, outcomes }: SweepResult): boolean {
  return lapses > 0 || (outcomes !== undefined && outcomes.failed + outcomes.timeout + outcomes.missing > 0);
}
