import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Comparison } from '../../experiments/compare/compare.js';
import { JSLP_STAND_IN, type JudgedGuarantee } from '../../experiments/rows/optima.js';
import { oneOf } from '../../io/input-error.js';
import type { SolverOptions } from '../../optimum/solve.js';
import {
  baselineOption,
  type FormatFlags,
  figuresOption,
  formatAndLatexFrom,
  withFormatOptions,
  withLatexOptions,
} from '../format-options.js';
import {
  examples,
  guaranteeOption,
  policiesFrom,
  policiesOption,
  type ScenarioFlags,
  scenarioCommand,
  scenarioFrom,
  solverOptionsFrom,
  withSolverOptions,
} from '../options.js';
import { print, warn } from '../output.js';
import { checkFigures } from '../output-files.js';
import { ProgressLine } from '../progress.js';

interface Flags extends ScenarioFlags, FormatFlags, SolverOptions {
  readonly policy?: readonly string[];
  readonly guarantee?: JudgedGuarantee;
  readonly details?: boolean;
  readonly matched?: boolean;
  readonly seeds?: readonly number[];
}

const MOST_SEEDS = 10_000;

function seedList(text: string): number[] {
  const range = /^(?:(\d+)(?:-|\.\.))?(\d+)$/.exec(text.trim());
  const [first, last] = [Number(range?.[1] ?? 1), Number(range?.[2])];
  const seeds = range
    ? Array.from({ length: Math.max(0, Math.min(last - first + 1, MOST_SEEDS + 1)) }, (_, index) => first + index)
    : text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (
    seeds.length > 0 &&
    seeds.length <= MOST_SEEDS &&
    seeds.every(Number.isSafeInteger) &&
    new Set(seeds).size === seeds.length
  )
    return seeds;
  throw new InvalidArgumentError(
    'Give a count of at most 10,000 (5), a range (11-20) or different whole numbers (1,4,9).',
  );
}

async function run(source: string, flags: Flags, command: Command): Promise<void> {
  const manySeeds = (flags.seeds?.length ?? 1) > 1;
  const { format, latex } = formatAndLatexFrom(flags, manySeeds ? 'study' : 'comparison');
  if (flags.details && manySeeds && format !== 'json')
    warn("--details: has no effect with several seeds. For each seed's bounds and times, give --json.");
  if (flags.baseline !== undefined && !manySeeds)
    warn('--baseline: has no effect with one seed, which gives no paired differences. Add --seeds.');
  if (flags.solver === 'jslp') warn(`--solver: ${JSLP_STAND_IN}`);
  const scenario = await scenarioFrom(source, flags);
  const [{ compare }, { policyNameOf }, { formatComparison, formatStudy }, { studyOf }, { summarise }] =
    await Promise.all([
      import('../../experiments/compare/compare.js'),
      import('../../policies/registry.js'),
      import('../../report/study-formats.js'),
      import('../../experiments/study/study.js'),
      import('../../experiments/study/summary.js'),
    ]);
  const policies = await policiesFrom(scenario, flags);
  if (flags.baseline !== undefined) oneOf('--baseline', flags.baseline, policies.map(policyNameOf));
  const figures = flags.figures === undefined ? undefined : await import('../../report/study-figures.js');
  await checkFigures(command, figures?.COMPARISON_FIGURES ?? []);
  const line = new ProgressLine();
  const runs: Comparison[] = [];
  for (const seed of flags.seeds ?? [scenario.seed]) {
    const stage = flags.seeds ? `seed ${seed}: ` : '';
    const options = { ...solverOptionsFrom(flags), policies, matched: flags.matched, guarantee: flags.guarantee };
    runs.push(
      await compare(
        { ...scenario, seed },
        { ...options, onProgress: (row, progress) => line.bounds(stage + row, progress) },
      ),
    );
  }
  const study = studyOf(scenario, runs);
  await figures?.writeStudyFigures(study, flags.figures as string, { onWarning: warn });
  if (runs.length === 1)
    return print(await formatComparison(scenario, runs[0], format, { details: flags.details, ...latex }), flags.out);
  if (format !== 'json') return print(await formatStudy(study, format, flags.baseline, latex), flags.out);
  const [{ rows, differences }] = summarise(study, flags.baseline);
  const means = rows.map((row) => ({ ...row, qoe: row.metrics.qoe?.mean ?? null }));
  return print(
    `${JSON.stringify({ version: 1, scenario: scenario.name, seeds: study.seeds, rows: means, differences, runs, judgedBy: study.judgedBy })}\n`,
    flags.out,
  );
}

export function addCompare(program: Command): void {
  const command = scenarioCommand(program, 'compare')
    .description('set policies beside the no-sharing, static and dynamic optima')
    .addOption(policiesOption())
    .addOption(guaranteeOption())
    .option('--details', 'also show the bounds, gains, exchanges and times')
    .option('--matched', "also bound each policy's matched optimum")
    .addOption(
      new Option('--seeds <seeds>', 'a count, range or list; gives means with 95% intervals')
        .argParser(seedList)
        .conflicts('seed'),
    );
  withLatexOptions(withFormatOptions(withSolverOptions(command)), 'study', 'comparison')
    .addOption(baselineOption())
    .addOption(figuresOption())
    .addHelpText(
      'after',
      examples(
        'compare',
        'compare --set cells.0.arrivals.rate=0.2 --policy abs,online-dynamic --matched',
        'compare --guarantee exact --details',
        'compare my.yaml --seeds 5 --out table.tex --figures figures',
        'compare day-night --out report.html',
      ),
    )
    .action(run);
}
