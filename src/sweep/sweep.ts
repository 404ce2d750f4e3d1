import { join } from 'node:path';
import type { JudgedGuarantee } from '../experiments/rows/optima.js';
import type { Outcome } from '../experiments/study/summary.js';
import { writeFileAtomically } from '../io/write-file.js';
import { resultsCsv } from '../report/csv.js';
import { planSweep, type SweepPlan } from './plan.js';
import { checkShardFolders, countJobs, type JobCount, mergeJobs, type RunOptions, runJobs } from './run.js';
import type { SweepInput } from './schema.js';
import { planToGather } from './stored-release.js';
import { gatherStudy, openStudy } from './stored-study.js';

export interface SweepOptions extends RunOptions {
  /** The folder for the stored jobs and results.csv. */
  readonly out: string;
  /** Only counts the jobs. */
  readonly dryRun?: boolean;
  /** Folders of other shards, whose jobs are copied in first. Nothing is then run. */
  readonly merge?: readonly string[];
  /** `only` runs nothing and marks what is missing; `never` writes no results. By default a shard gathers if all are done. */
  readonly gather?: 'only' | 'never';
  /** In place of the sweep's own. */
  readonly guarantee?: JudgedGuarantee;
}

export interface SweepResult extends JobCount {
  readonly version: 1;
  /** Jobs run this time, and how many of them failed or timed out. */
  readonly ran: number;
  readonly lapses: number;
  /** The rows of results.csv by outcome; absent if it was not written. */
  readonly outcomes?: Readonly<Record<Outcome, number>>;
}

function gather(plan: SweepPlan, out: string): Record<Outcome, number> {
  const outcomes = gatherStudy(plan, out);
  writeFileAtomically(join(out, 'results.csv'), resultsCsv(openStudy(out)));
  return outcomes;
}

/** Runs what `out` does not yet hold of a sweep, given as a file or an object, and writes its results.csv. */
export async function sweep(source: string | SweepInput, options: SweepOptions): Promise<SweepResult> {
  const { out, shard, merge = [], dryRun, onWarning = (): void => {} } = options;
  const plan = await planSweep(source, onWarning, options.guarantee);
  if (dryRun) return { version: 1, ...countJobs(plan, out, shard), ran: 0, lapses: 0 };
  if (merge.length > 0 || options.gather === 'only') {
    checkShardFolders(merge);
    const stored = planToGather(plan, out, merge, onWarning);
    if (merge.length > 0) mergeJobs(stored, out, merge);
    return { version: 1, ...countJobs(stored, out), ran: 0, lapses: 0, outcomes: gather(stored, out) };
  }
  const { lapses, ...count } = await runJobs(plan, out, options);
  const complete = options.gather !== 'never' && (!shard || countJobs(plan, out).untried === 0);
  return { version: 1, ...count, ran: count.pending, lapses, ...(complete && { outcomes: gather(plan, out) }) };
}
