import type { Command } from 'commander';
import type { Comparison } from '../../experiments/compare/compare.js';
import { JSLP_STAND_IN } from '../../experiments/rows/optima.js';
import { oneOf } from '../../io/input-error.js';
import type { Progress } from '../../optimum/solve.js';
import type { PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';
import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { formatAndLatexFrom } from '../formats.js';
import { loadPolicies, scenarioFrom } from '../inputs.js';
import { widenWorkerHeaps } from '../jobs.js';
import { print, warn } from '../output.js';
import { checkFigures } from '../output-files.js';
import { ProgressLine } from '../progress.js';

async function runSeeds(scenario: Scenario, policies: PolicyChoice[], flags: Flags<'compare'>): Promise<Comparison[]> {
  const { compare } = await import('../../experiments/compare/compare.js');
  const { compareInThreads, seedsAtOnce } = await import('../../experiments/compare/seeds.js');
  const { seeds = [scenario.seed] } = flags;
  const line = new ProgressLine();
  if (seedsAtOnce(scenario, seeds.length, flags.threads) > 1) {
    widenWorkerHeaps();
    return compareInThreads(scenario, seeds, policies, { ...flags, policies }, (...count) => line.count(...count));
  }
  const runs: Comparison[] = [];
  for (const seed of seeds) {
    const stage = flags.seeds ? `seed ${seed}: ` : '';
    const onProgress = (row: string, progress?: Progress): void => line.bounds(stage + row, progress);
    runs.push(await compare({ ...scenario, seed }, { ...flags, policies, onProgress }));
  }
  return runs;
}

async function run(source: string, flags: Flags<'compare'>, command: Command): Promise<void> {
  const manySeeds = (flags.seeds?.length ?? 1) > 1;
  const { format, latex } = formatAndLatexFrom(flags, manySeeds ? 'study' : 'comparison');
  if (flags.details && manySeeds && format !== 'json')
    warn("--details: has no effect with several seeds. For each seed's bounds and times, give --json.");
  if (flags.baseline !== undefined && !manySeeds)
    warn('--baseline: has no effect with one seed, which gives no paired differences. Add --seeds.');
  if (flags.solver === 'jslp') warn(`--solver: ${JSLP_STAND_IN}`);
  const scenario = await scenarioFrom(source, flags);
  const [{ policyNameOf }, { formatComparison, formatStudy }, { studyOf }, { summarise }] = await Promise.all([
    import('../../policies/registry.js'),
    import('../../report/study-formats.js'),
    import('../../experiments/study/study.js'),
    import('../../experiments/study/summary.js'),
  ]);
  const { DEFAULT_POLICIES } = await import('../../experiments/rows/policy-row.js');
  const policies = await loadPolicies(flags.policies ?? DEFAULT_POLICIES, scenario, flags.timeLimit);
  const sets = (key: string): boolean => flags.set?.some((text) => text.startsWith(`policies.abs.${key}=`)) ?? false;
  if (sets('hyperperiod') && !sets('stepSize') && policies.map(policyNameOf).includes('abs'))
    warn(`--set: ${(await import('../../policies/abs.js')).STEP_GROWS_WITH_H} Set policies.abs.stepSize too.`);
  if (flags.baseline !== undefined) oneOf('--baseline', flags.baseline, policies.map(policyNameOf));
  const figures = flags.figures === undefined ? undefined : await import('../../report/study-figures.js');
  await checkFigures(command, figures?.COMPARISON_FIGURES ?? []);
  const runs = await runSeeds(scenario, policies, flags);
  const study = studyOf(scenario, runs);
  await figures?.writeStudyFigures(study, flags.figures as string, { onWarning: warn });
  if (runs.length === 1)
    return print(
      await formatComparison(scenario, runs[0], format, {
        details: flags.details,
        guarantee: flags.guarantee,
        ...latex,
      }),
      flags.out,
    );
  // What is read on a screen judges by the same guarantee for several seeds as for one. Matched optima have their own.
  const onScreen = (format === 'terminal' || format === 'markdown') && !flags.matched;
  const shown = onScreen ? { ...study, judgedBy: flags.guarantee ?? 'exact' } : study;
  if (format !== 'json') return print(await formatStudy(shown, format, flags.baseline, latex), flags.out);
  const [{ rows, differences }] = summarise(study, flags.baseline);
  const means = rows.map((row) => ({ ...row, qoe: row.metrics.qoe?.mean ?? null }));
  return print(
    `${JSON.stringify({ version: 1, scenario: scenario.name, seeds: study.seeds, rows: means, differences, runs, judgedBy: study.judgedBy })}\n`,
    flags.out,
  );
}

export const addCompare = defineCommand('compare', {
  description: 'set policies beside their ceilings and the other optima',
  arguments: [SCENARIO_ARGUMENT],
  examples: [
    'compare',
    'compare --set cells.0.arrivals.rate=0.2 --policy abs,online-dynamic --matched',
    'compare --guarantee exact --details',
    'compare my.yaml --seeds 5 --out table.tex --figures figures',
    'compare day-night --out report.html',
  ],
  run,
});
