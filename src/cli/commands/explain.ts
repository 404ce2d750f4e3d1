import type { Command } from 'commander';
import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { loadPolicies, scenarioFrom } from '../inputs.js';
import { answer, warn } from '../output.js';
import { checkFigures } from '../output-files.js';
import { ProgressLine } from '../progress.js';

async function run(source: string, flags: Flags<'explain'>, command: Command): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { explain } = await import('../../experiments/explain/explain.js');
  const [policy] = await loadPolicies([flags.policy], scenario, flags.timeLimit);
  await checkFigures(command, ['budgets']);
  const line = new ProgressLine();
  const explanation = await explain(scenario, {
    ...flags,
    policy,
    onProgress: (optimum, progress) => line.bounds(optimum, progress),
  });
  if (flags.figures !== undefined) {
    const { writeExplanationFigure } = await import('../../report/charts/budget-chart.js');
    await writeExplanationFigure(explanation, flags.figures, { onWarning: warn });
  }
  await answer(explanation, flags.json, async () =>
    (await import('../../report/tables/explanation-tables.js')).explanationTables(explanation),
  );
}

export const addExplain = defineCommand('explain', {
  description: 'say where a policy loses: to coordination, sharing or scheduling',
  arguments: [SCENARIO_ARGUMENT],
  examples: [
    'explain suite-1/load-swap --policy abs-exact',
    'explain --policy abs --guarantee hinge',
    'explain my.yaml --policy ./mine.mjs --figures charts',
  ],
  run,
});
