// What the commands that run stored jobs have in common.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { plural } from '../report/number-text.js';
import type { Shard } from '../sweep/jobs.js';
import type { SweepOptions, SweepResult } from '../sweep/sweep.js';
import { number } from './options.js';
import { warn } from './output.js';
import { ProgressLine } from './progress.js';

export interface JobFlags {
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly dryRun?: boolean;
  readonly merge?: readonly string[];
  readonly gather?: boolean;
}

const MOST_LAPSES_TOLD = 10;

function shard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(count >= 1 && index <= count)) throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/8.');
  return { index, count };
}

export function withJobOptions(command: Command): Command {
  return command
    .option('--jobs <n>', 'threads (default: all cores)', number)
    .option('--dry-run', 'count the jobs and run none')
    .option('--shard <I/N>', 'run only the Ith of N parts', shard)
    .addOption(
      new Option('--merge <folders...>', "run nothing: copy in other shards' jobs and write the results").conflicts(
        'shard',
      ),
    )
    .option('--gather', 'run nothing: write the results from what is stored')
    .option('--no-gather', 'store the jobs, but write no results');
}

/** With a progress line, and warnings of the first jobs that fail. */
export function jobOptionsFrom({ jobs, shard, dryRun, merge, gather }: JobFlags): Omit<SweepOptions, 'out'> {
  if (merge && gather === false) warn('--no-gather: has no effect with --merge, which always writes the results.');
  if (shard && gather && !dryRun) warn("--shard: has no effect with --gather, which writes every shard's results.");
  if (merge && dryRun) warn('--merge: has no effect with --dry-run, which counts only the jobs in --out.');
  const line = new ProgressLine();
  let told = 0;
  return {
    threads: jobs,
    shard,
    dryRun,
    merge,
    gather: gather === undefined ? undefined : gather ? 'only' : 'never',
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
