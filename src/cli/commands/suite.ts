import type { Command } from 'commander';
import { defineCommand, type Flags } from '../define-command.js';
import { latexOptionsFrom } from '../formats.js';
import { settingsFrom } from '../inputs.js';
import { jobReporters, jobSummary, someJobFailed, warnOfIdleJobFlags, widenWorkerHeaps } from '../jobs.js';
import { EXIT, print, tell, warn } from '../output.js';
import { checkFigures } from '../output-files.js';

async function run(flags: Flags<'suite'>, command: Command): Promise<void> {
  const format = flags.json ? 'json' : (flags.format ?? 'terminal');
  const latex = latexOptionsFrom(flags, 'suite', format === 'latex' ? undefined : 'Add --format latex.');
  await checkFigures(command, ['ranking', 'shares']);
  const [{ suite }, { formatSuite, writeSuiteFigures }] = await Promise.all([
    import('../../suite/suite.js'),
    import('../../report/suite-report.js'),
  ]);
  widenWorkerHeaps();
  warnOfIdleJobFlags(flags);
  const result = await suite({ ...flags, ...jobReporters(), set: await settingsFrom(flags.set) });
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

export const addSuite = defineCommand('suite', {
  description: 'play policies through the standard scenarios, and rank them; run it again to resume',
  examples: [
    'suite',
    'suite --policy abs-tuned,abs-exact,./mine.py',
    "suite --policy abs,slow --set 'policies.slow={ from: abs, stepSize: 0.003 }'",
    'suite --format latex --figures figures > ranking.tex',
    'suite --out part1 --shard 1/2',
  ],
  run,
});
