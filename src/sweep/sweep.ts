import { join } from 'node:path';
import type { JudgedGuarantee } from '../experiments/rows/optima.js';
import type { Outcome } from '../experiments/study/summary.js';
import { RESULT_FILES } from '../io/files/own-files.js';
import type { Warn } from '../io/files/read-text.js';
import { checkLatexOptions, type LatexOptions } from '../report/latex/options.js';
import type { SweepPlan } from './jobs.js';
import { planSweep } from './plan.js';
import { checkResultsFolder, writeResults } from './results-folder.js';
import { checkShardFolders, countJobs, type JobCount, mergeJobs, type RunOptions, runJobs } from './run.js';
import type { SweepInput } from './schema.js';
import { planToGather } from './stored-release.js';
import { readStudy } from './stored-study.js';
import { idleAxes } from './unread.js';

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
  /** Also writes table.md, table.tex, table.csv and report.html. */
  readonly tables?: boolean;
  /** The columns, width, caption and label of table.tex. */
  readonly latex?: LatexOptions;
}

export interface SweepResult extends JobCount {
  readonly version: 1;
  /** Jobs run this time, and how many of them failed or timed out. */
  readonly ran: number;
  readonly lapses: number;
  /** The rows of results.csv by outcome; absent if it was not written. */
  readonly outcomes?: Readonly<Record<Outcome, number>>;
}

async function gather(
  plan: SweepPlan,
  out: string,
  tables: LatexOptions | undefined,
  warn: Warn,
): Promise<Record<Outcome, number>> {
  const outcomes = await writeResults(plan, out, tables, warn);
  for (const paths of idleAxes(readStudy(join(out, RESULT_FILES.study))))
    if (!paths.every((path) => plan.unread.includes(path)))
      warn(`${paths.join(', ')}: its values all gave the same rows. Check that something in this sweep reads it.`);
  return outcomes;
}

/**
 * Runs what `out` does not yet hold of a sweep, given as a file or an object, and writes its results.csv. `origin` names
 * an object in messages.
 */
export async function sweep(source: string | SweepInput, options: SweepOptions, origin?: string): Promise<SweepResult> {
  const { out, shard, merge = [], dryRun, latex = {}, onWarning = (): void => {} } = options;
  const tables = options.tables ? latex : undefined;
  checkLatexOptions(latex, 'study');
  const plan = await planSweep(source, onWarning, options.guarantee, origin);
  if (dryRun) return { version: 1, ...countJobs(plan, out, shard), ran: 0, lapses: 0 };
  if (options.gather !== 'never') checkResultsFolder(out, tables !== undefined);
  if (merge.length > 0 || options.gather === 'only') {
    checkShardFolders(merge);
    const stored = planToGather(plan, out, merge, onWarning);
    if (merge.length > 0) mergeJobs(stored, out, merge);
    const count = countJobs(stored, out);
    return { version: 1, ...count, ran: 0, lapses: 0, outcomes: await gather(stored, out, tables, onWarning) };
  }
  const { lapses, ...count } = await runJobs(plan, out, options);
  const complete = options.gather !== 'never' && (!shard || countJobs(plan, out).untried === 0);
  const outcomes = complete ? await gather(plan, out, tables, onWarning) : undefined;
  return { version: 1, ...count, ran: count.pending, lapses, ...(outcomes && { outcomes }) };
}
