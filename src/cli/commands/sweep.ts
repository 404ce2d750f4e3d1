import { join } from 'node:path';
import { Argument } from 'commander';
import { InputError } from '../../io/input-error.js';
import { plural } from '../../report/number-text.js';
import type { SweepResult } from '../../sweep/sweep.js';
import { defineCommand, type Flags } from '../define-command.js';
import { latexOptionsFrom } from '../formats.js';
import { jobReporters, jobSummary, someJobFailed, warnOfIdleJobFlags, widenWorkerHeaps } from '../jobs.js';
import { EXIT, jsonPieces, print, warn } from '../output.js';

function summary(result: SweepResult, { out = '', ...flags }: Flags<'sweep'>): string {
  const done = jobSummary(result, flags);
  if (!result.outcomes) return done;
  const counts = Object.entries(result.outcomes).flatMap(([outcome, count]) =>
    count > 0 ? `${count} ${outcome}` : [],
  );
  return `${done}Wrote ${join(out, 'results.csv')}: ${counts.join(', ')}. For tables, run: bandshare table ${out}\n`;
}

async function submit(file: string, out: string, flags: Flags<'sweep'>, count: SweepResult): Promise<void> {
  const { submitAndReport } = await import('../../sweep/slurm/submit.js');
  const submission = await submitAndReport(file, out, {
    ...flags,
    shards: flags.shards as number,
    submit: !flags.dryRun,
    onWarning: warn,
  });
  const { scripts, jobIds } = submission;
  const submitted = jobIds
    ? `Submitted them as Slurm jobs ${jobIds.array} and ${jobIds.gather}; the second writes ${join(out, 'results.csv')}.`
    : `Nothing was submitted. To submit both, run ${scripts.submit}.`;
  await print(
    flags.json
      ? jsonPieces({ ...count, ...submission })
      : `${plural(count.pending, 'job')} to run. Wrote ${scripts.array} and ${scripts.gather}.\n${submitted}\n`,
  );
}

async function run(file: string, flags: Flags<'sweep'>): Promise<void> {
  const { out, shards, dryRun, tables } = flags;
  const latex = latexOptionsFrom(flags, 'study', tables ? undefined : 'Add --tables.');
  if (out === undefined && (!dryRun || shards !== undefined))
    throw new InputError('sweep needs a folder for its results. Give --out FOLDER.');
  if (flags.sbatchArguments && shards === undefined) warn('--sbatch: has no effect without --slurm N.');
  const { sweep } = await import('../../sweep/sweep.js');
  widenWorkerHeaps();
  warnOfIdleJobFlags(flags);
  const result = await sweep(file, {
    ...flags,
    ...jobReporters(),
    out: out ?? '.',
    dryRun: dryRun || shards !== undefined,
    latex,
  });
  if (shards !== undefined) return submit(file, out as string, flags, result);
  if (tables && !result.outcomes && !dryRun)
    warn('--tables: has no effect until the results are written. Give it with --gather or --merge.');
  if (someJobFailed(result)) process.exitCode = EXIT.failed;
  await print(flags.json ? jsonPieces(result) : summary(result, flags));
}

export const addSweep = defineCommand('sweep', {
  description: 'run a grid of scenarios, parameters and seeds; run it again to resume',
  arguments: [
    new Argument(
      '<file>',
      'a sweep file, such as { scenario: paper, seeds: 3, policies: [abs], vary: { periods: [400, 800] } }',
    ),
  ],
  examples: [
    'sweep grid.yaml --dry-run',
    'sweep grid.yaml --out runs --tables',
    'sweep grid.yaml --out part1 --shard 1/2',
    'sweep grid.yaml --out runs --merge part1 part2',
    'sweep grid.yaml --out runs --slurm 20 --sbatch=--time=60',
  ],
  run,
});
