import { type Command, Option } from 'commander';
import type { LatexOptions } from '../../report/latex/options.js';
import type { StudyFormat } from '../../report/study-formats.js';
import { figuresOption, latexOptionsFrom, withLatexOptions } from '../format-options.js';
import { type JobFlags, jobOptionsFrom, jobSummary, someJobFailed, withJobOptions } from '../job-options.js';
import { examples, jsonOption, positiveNumber, repeated } from '../options.js';
import { EXIT, print, tell, warn } from '../output.js';
import { checkFigures } from '../output-files.js';
import { widenWorkerHeaps } from '../worker-heaps.js';

interface Flags extends JobFlags, LatexOptions {
  readonly figures?: string;
  readonly policy?: readonly string[];
  readonly out: string;
  readonly set?: readonly string[];
  readonly timeLimit?: number;
  readonly format?: StudyFormat;
  readonly json?: boolean;
}

async function run(flags: Flags, command: Command): Promise<void> {
  const format = flags.json ? 'json' : (flags.format ?? 'terminal');
  const latex = latexOptionsFrom(flags, 'suite', format === 'latex' ? undefined : 'Add --format latex.');
  await checkFigures(command, ['ranking', 'shares']);
  const [{ suite }, { formatSuite, writeSuiteFigures }, { parseAssignment }] = await Promise.all([
    import('../../suite/suite.js'),
    import('../../report/suite-report.js'),
    import('../../scenario/loading/overrides.js'),
  ]);
  widenWorkerHeaps();
  const result = await suite({
    ...jobOptionsFrom(flags),
    out: flags.out,
    policies: flags.policy?.flatMap((list) => list.split(',')).map((name) => name.trim()),
    set: Object.fromEntries((flags.set ?? []).map(parseAssignment)),
    timeLimit: flags.timeLimit,
  });
  const { jobs, ranking } = result;
  const unranked = jobs.outcomes !== undefined && ranking.length === 0;
  if (someJobFailed(jobs) || unranked) process.exitCode = EXIT.failed;
  if (unranked)
    tell(
      jobs.outcomes?.missing
        ? 'There is no ranking until every job has been run. Run the suite again without --gather or --merge.'
        : 'There is no ranking, because an optimum was not found. Run the suite again with a higher --time-limit.',
    );
  if (!jobs.outcomes && !flags.dryRun && flags.figures !== undefined)
    warn('--figures: has no effect until there is a ranking. Give it with --gather or --merge.');
  if (ranking.length === 0 && format !== 'json') return print(jobSummary(jobs, flags));
  tell(`${jobSummary(jobs, flags).trimEnd()} They are kept in ${flags.out}.`);
  if (flags.figures !== undefined && ranking.length > 0)
    await writeSuiteFigures(result, flags.figures, { onWarning: warn });
  await print(await formatSuite(result, format, latex));
}

export function addSuite(program: Command): void {
  const command = program
    .command('suite')
    .description('play policies through the standard scenarios, and rank them; run it again to resume')
    .option(
      '--policy <names>',
      'names, variants or files, with commas between (default: all built in, and abs-tuned)',
      repeated,
    )
    .option('--out <folder>', 'for the stored jobs and results.csv', 'suite-results')
    .option('--set <path=value>', "a policy's setting or a variant, under policies; may be repeated", repeated)
    .option('--time-limit <seconds>', 'for each job', positiveNumber)
    .addOption(
      new Option('--format <name>', 'of what is printed (default: terminal)')
        .choices(['terminal', 'markdown', 'csv', 'json', 'latex', 'html'])
        .conflicts('json'),
    )
    .addOption(jsonOption());
  withJobOptions(withLatexOptions(command, 'suite').addOption(figuresOption()))
    .addHelpText(
      'after',
      examples(
        'suite',
        'suite --policy abs-tuned,abs-exact,./mine.py',
        "suite --policy abs,slow --set 'policies.slow={ from: abs, stepSize: 0.003 }'",
        'suite --format latex --figures figures > ranking.tex',
        'suite --out part1 --shard 1/2',
      ),
    )
    .action(run);
}
