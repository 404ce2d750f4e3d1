import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import { InputError } from '../../io/input-error.js';
import type { LatexOptions } from '../../report/latex/options.js';
import { plural } from '../../report/number-text.js';
import type { SweepResult } from '../../sweep/sweep.js';
import { latexOptionsFrom, withLatexOptions } from '../format-options.js';
import { type JobFlags, jobOptionsFrom, jobSummary, someJobFailed, withJobOptions } from '../job-options.js';
import { examples, guaranteeOption, jsonOption, number, repeated } from '../options.js';
import { EXIT, jsonPieces, print, warn } from '../output.js';
import { widenWorkerHeaps } from '../worker-heaps.js';

interface Flags extends JobFlags, LatexOptions {
  readonly out?: string;
  readonly tables?: boolean;
  readonly slurm?: number;
  readonly sbatch?: readonly string[];
  readonly guarantee?: JudgedGuarantee;
  readonly json?: boolean;
}

function summary(result: SweepResult, { out = '', ...flags }: Flags): string {
  const done = jobSummary(result, flags);
  if (!result.outcomes) return done;
  const counts = Object.entries(result.outcomes).flatMap(([outcome, count]) =>
    count > 0 ? `${count} ${outcome}` : [],
  );
  return `${done}Wrote ${join(out, 'results.csv')}: ${counts.join(', ')}. For tables, run: bandshare table ${out}\n`;
}

async function submit(file: string, out: string, flags: Flags, count: SweepResult): Promise<void> {
  const { submitAndReport } = await import('../../sweep/slurm/submit.js');
  const submission = await submitAndReport(file, out, {
    shards: flags.slurm as number,
    threads: flags.jobs,
    sbatchArguments: flags.sbatch,
    submit: !flags.dryRun,
    guarantee: flags.guarantee,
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

async function run(file: string, flags: Flags): Promise<void> {
  const { out, slurm, dryRun, tables, guarantee } = flags;
  const latex = latexOptionsFrom(flags, 'study', tables ? undefined : 'Add --tables.');
  if (out === undefined && (!dryRun || slurm !== undefined))
    throw new InputError('sweep needs a folder for its results. Give --out FOLDER.');
  if (flags.sbatch && slurm === undefined) warn('--sbatch: has no effect without --slurm N.');
  const { sweep } = await import('../../sweep/sweep.js');
  widenWorkerHeaps();
  const result = await sweep(file, {
    ...jobOptionsFrom(flags),
    out: out ?? '.',
    dryRun: dryRun || slurm !== undefined,
    tables,
    latex,
    guarantee,
  });
  if (slurm !== undefined) return submit(file, out as string, flags, result);
  if (tables && !result.outcomes && !dryRun)
    warn('--tables: has no effect until the results are written. Give it with --gather or --merge.');
  if (someJobFailed(result)) process.exitCode = EXIT.failed;
  await print(flags.json ? jsonPieces(result) : summary(result, flags));
}

export function addSweep(program: Command): void {
  const command = program
    .command('sweep')
    .description('run a grid of scenarios, parameters and seeds; run it again to resume')
    .argument(
      '<file>',
      'a sweep file, such as { scenario: paper, seeds: 3, policies: [abs], vary: { periods: [400, 800] } }',
    )
    .option('--out <folder>', 'for the stored jobs and results.csv')
    .option('--tables', 'also write table.md, table.tex, table.csv and report.html')
    .addOption(guaranteeOption("the sweep file's, else hinge"));
  withJobOptions(withLatexOptions(command, 'study'))
    .addOption(
      new Option(
        '--slurm <n>',
        'submit a job array of N shards with --jobs cores each (default: 1), and a step that gathers them; with --dry-run, only write the scripts',
      )
        .argParser(number)
        .conflicts(['shard', 'merge', 'gather', 'tables']),
    )
    .option('--sbatch <option>', 'pass this to sbatch, as --sbatch=--partition=short; may be repeated', repeated)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'sweep grid.yaml --dry-run',
        'sweep grid.yaml --out runs --tables',
        'sweep grid.yaml --out part1 --shard 1/2',
        'sweep grid.yaml --out runs --merge part1 part2',
        'sweep grid.yaml --out runs --slurm 20 --sbatch=--time=60',
      ),
    )
    .action(run);
}
