import type { Command } from 'commander';
import type { ImageFormat } from '../../report/charts/figure-files.js';
import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { formatAndLatexFrom } from '../formats.js';
import { loadPolicies, scenarioFrom } from '../inputs.js';
import { print, warn } from '../output.js';
import { checkFigures } from '../output-files.js';
import { ProgressLine } from '../progress.js';

async function run(source: string, flags: Flags<'frontier'>, command: Command): Promise<void> {
  const { out, figures } = flags;
  const { format, latex } = formatAndLatexFrom(flags, 'frontier');
  const scenario = await scenarioFrom(source, flags);
  const { DEFAULT_POLICIES } = await import('../../experiments/rows/policy-row.js');
  const policies = await loadPolicies(flags.policies ?? DEFAULT_POLICIES, scenario, flags.timeLimit);
  await checkFigures(command, ['frontier']);
  const [{ frontier }, { formatFrontier, writeFrontierFigure }, { writeImage }] = await Promise.all([
    import('../../experiments/frontier/frontier.js'),
    import('../../report/frontier-formats.js'),
    import('../../report/charts/figure-files.js'),
  ]);
  const line = new ProgressLine();
  const result = await frontier(scenario, {
    ...flags,
    policies,
    onProgress: (stage, progress) => line.bounds(stage, progress),
  });
  if (figures !== undefined) await writeFrontierFigure(result, figures, { onWarning: warn });
  const image = /\.(pdf|svg|png)$/.exec(out?.toLowerCase() ?? '')?.[1] as ImageFormat | undefined;
  if (out === undefined || !image || flags.json || flags.format)
    return print(await formatFrontier(result, format, latex), out);
  await writeImage(await formatFrontier(result, 'svg'), image, out);
  return print(await formatFrontier(result, 'terminal'));
}

export const addFrontier = defineCommand('frontier', {
  description: 'find the best QoE at each missRate, and set policies beside it',
  arguments: [SCENARIO_ARGUMENT],
  examples: [
    'frontier',
    'frontier --periods 1000 --out frontier.pdf',
    'frontier my.yaml --policy abs,./mine.mjs --miss-rates 1%,5%,15% --figures charts',
  ],
  run,
});
