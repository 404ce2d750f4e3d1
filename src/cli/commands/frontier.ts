import { type Command, InvalidArgumentError } from 'commander';
import type { SolverOptions } from '../../optimum/solve.js';
import type { ImageFormat } from '../../report/charts/figure-files.js';
import {
  type FormatFlags,
  figuresOption,
  formatAndLatexFrom,
  withFormatOptions,
  withLatexOptions,
} from '../format-options.js';
import {
  examples,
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
  readonly missRates?: readonly number[];
}

function shares(text: string): number[] {
  return text.split(',').map((part) => {
    const [, figure, percent] = /^\s*([^%\s]+)\s*(%?)\s*$/.exec(part) ?? [];
    if (!Number.isFinite(Number(figure)))
      throw new InvalidArgumentError('Give shares or percentages with commas between, such as 0.01,0.05 or 1%,5%.');
    return percent ? Number((Number(figure) / 100).toPrecision(15)) : Number(figure);
  });
}

async function run(source: string, flags: Flags, command: Command): Promise<void> {
  const { out, figures, missRates } = flags;
  const { format, latex } = formatAndLatexFrom(flags, 'frontier');
  const scenario = await scenarioFrom(source, flags);
  const policies = await policiesFrom(scenario, flags);
  await checkFigures(command, ['frontier']);
  const [{ frontier }, { formatFrontier, writeFrontierFigure }, { writeImage }] = await Promise.all([
    import('../../experiments/frontier/frontier.js'),
    import('../../report/frontier-formats.js'),
    import('../../report/charts/figure-files.js'),
  ]);
  const line = new ProgressLine();
  const result = await frontier(scenario, {
    ...solverOptionsFrom(flags),
    policies,
    missRates,
    onProgress: (stage, progress) => line.bounds(stage, progress),
  });
  if (figures !== undefined) await writeFrontierFigure(result, figures, { onWarning: warn });
  const image = /\.(pdf|svg|png)$/.exec(out?.toLowerCase() ?? '')?.[1] as ImageFormat | undefined;
  if (out === undefined || !image || flags.json || flags.format)
    return print(await formatFrontier(result, format, latex), out);
  await writeImage(await formatFrontier(result, 'svg'), image, out);
  return print(await formatFrontier(result, 'terminal'));
}

export function addFrontier(program: Command): void {
  const command = scenarioCommand(program, 'frontier')
    .description('find the best QoE at each missRate, and set policies beside it')
    .addOption(policiesOption())
    .option('--miss-rates <shares>', 'with commas between (default: 0,0.01,0.02,0.05,0.1,0.2)', shares)
    .addOption(figuresOption());
  withLatexOptions(withFormatOptions(withSolverOptions(command)), 'frontier')
    .addHelpText(
      'after',
      examples(
        'frontier',
        'frontier --periods 1000 --out frontier.pdf',
        'frontier my.yaml --policy abs,./mine.mjs --miss-rates 1%,5%,15% --figures charts',
      ),
    )
    .action(run);
}
