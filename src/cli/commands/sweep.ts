import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import { InputError } from '../../io/input-error.js';
import { plural } from '../../report/figures.js';
import type { Shard } from '../../sweep/jobs.js';
import type { SweepResult } from '../../sweep/sweep.js';
import { examples, guaranteeOption, jsonOption, number, repeated } from '../options.js';
import { EXIT, jsonPieces, print, warn } from '../output.js';
import { ProgressLine } from '../progress.js';
import { widenWorkerHeaps } from '../worker-heaps.js';

interface Flags {
  readonly out?: string;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly dryRun?: boolean;
  readonly merge?: readonly string[];
  readonly gather?: boolean;
  readonly tables?: boolean;
  readonly slurm?: number;
  readonly sbatch?: readonly string[];
  readonly guarantee?: JudgedGuarantee;
  readonly json?: boolean;
}

const TABLE_FILES = { markdown: 'table.md', latex: 'table.tex', csv: 'table.csv', html: 'report.html' } as const;
const MOST_LAPSES_TOLD = 10;

function shard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(count >= 1 && index <= count)) throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/8.');
  return { index, count };
}

function summary(
  { points, rows, jobs, pending, ran, outcomes }: SweepResult,
  { out = '', dryRun, shard: part }: Flags,
): string {
  const size = `${plural(jobs, 'job')}${part ? ' in this shard' : ''}, for ${plural(rows, 'row')} at ${plural(points, 'point')}`;
  if (dryRun) return `${size}: ${jobs - pending} stored, ${pending} to run.\n`;
  const done = `${size}: ${jobs - pending} already stored, ${ran} run.\n`;
  if (!outcomes)
    return `${done}Once every shard has run, write results.csv with --gather, or with --merge for separate folders.\n`;
  const counts = Object.entries(outcomes).flatMap(([outcome, count]) => (count > 0 ? [`${count} ${outcome}`] : []));
  return `${done}Wrote ${join(out, 'results.csv')}: ${counts.join(', ')}. For tables, run: bandshare table ${out}\n`;
}

async function submit(file: string, out: string, flags: Flags, count: SweepResult): Promise<void> {
  const { submitToSlurm } = await import('../../sweep/slurm.js');
  const submission = submitToSlurm(file, out, {
    shards: flags.slurm as number,
    threads: flags.jobs,
    sbatchArguments: flags.sbatch,
    submit: !flags.dryRun,
    guarantee: flags.guarantee,
  });
  const { scripts, jobIds } = submission;
  const submitted = jobIds
    ? `Submitted them as Slurm jobs ${jobIds.array} and ${jobIds.gather}; the second writes ${join(out, 'results.csv')}.`
    : 'Nothing was submitted.';
  await print(
    flags.json
      ? jsonPieces({ ...count, ...submission })
      : `${plural(count.pending, 'job')} to run. Wrote ${scripts.array} and ${scripts.gather}.\n${submitted}\n`,
  );
}

async function writeTables(out: string): Promise<void> {
  const [{ openStudy }, { formatStudy }] = await Promise.all([
    import('../../sweep/stored-study.js'),
    import('../../report/study-formats.js'),
  ]);
  for (const [format, name] of Object.entries(TABLE_FILES))
    await print(await formatStudy(openStudy(out), format as keyof typeof TABLE_FILES), join(out, name));
}

async function run(file: string, flags: Flags): Promise<void> {
  const { out, jobs, merge, gather, slurm, dryRun } = flags;
  if (out === undefined && (!dryRun || slurm !== undefined))
    throw new InputError('sweep needs a folder for its results. Give --out FOLDER.');
  const { sweep } = await import('../../sweep/sweep.js');
  widenWorkerHeaps();
  const line = new ProgressLine();
  let told = 0;
  const result = await sweep(file, {
    out: out ?? '.',
    threads: jobs,
    shard: flags.shard,
    dryRun: dryRun || slurm !== undefined,
    merge,
    gather: gather === undefined ? undefined : gather ? 'only' : 'never',
    guarantee: flags.guarantee,
    onWarning: warn,
    onProgress(done, total, lapse) {
      if (lapse && told++ < MOST_LAPSES_TOLD) warn(`${lapse.name}: ${lapse.status}: ${lapse.error}`);
      line.count('jobs', done, total);
    },
  });
  if (slurm !== undefined) return submit(file, out as string, flags, result);
  const { outcomes, lapses } = result;
  if (outcomes && flags.tables) await writeTables(out as string);
  if (lapses > 0 || (outcomes && outcomes.failed + outcomes.timeout + outcomes.missing > 0))
    process.exitCode = EXIT.failed;
  await print(flags.json ? jsonPieces(result) : summary(result, flags));
}

export function addSweep(program: Command): void {
  program
    .command('sweep')
    .description('run a grid of scenarios, parameters and seeds; run it again to resume')
    .argument(
      '<file>',
      'a sweep file, such as { scenario: paper, seeds: 3, policies: [abs], vary: { periods: [400, 800] } }',
    )
    .option('--out <folder>', 'for the stored jobs and results.csv')
    .option('--jobs <n>', 'threads (default: all cores; with --slurm, 1 a task)', number)
    .option('--dry-run', 'count the jobs and run none; with --slurm, only write the scripts')
    .option('--tables', 'also write table.md, table.tex, table.csv and report.html')
    .addOption(guaranteeOption("the sweep file's, else hinge"))
    .option('--shard <I/N>', 'run only the Ith of N parts', shard)
    .addOption(
      new Option('--merge <folders...>', "run nothing: copy in other shards' jobs and write the results").conflicts(
        'shard',
      ),
    )
    .option('--gather', 'run nothing: write the results from what is stored')
    .option('--no-gather', 'store the jobs, but write no results')
    .addOption(
      new Option('--slurm <n>', 'submit a job array of N shards, and a step that gathers them')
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
