import type { Command } from 'commander';
import { examples, type ScenarioFlags, scenarioCommand, scenarioFrom } from '../options.js';
import { answer } from '../output.js';

async function run(source: string, flags: ScenarioFlags & { readonly policy: string }): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const [{ simulate }, { resolvePolicy }] = await Promise.all([
    import('../../simulation/simulate.js'),
    import('../../policies/registry.js'),
  ]);
  const result = simulate(scenario, {
    policy: await resolvePolicy(flags.policy),
    listHyperperiods: flags.json === true,
  });
  await answer(result, flags.json, async () =>
    (await import('../../report/tables/simulation-table.js')).simulationTable(scenario, result),
  );
}

export function addSimulate(program: Command): void {
  scenarioCommand(program, 'simulate')
    .description('play one policy')
    .option(
      '--policy <name>',
      'abs, abs-plus, abs-exact, no-sharing, equal-split, proportional-fair, max-rate, fixed-sharing, online-dynamic, or a file',
      'abs',
    )
    .addHelpText(
      'after',
      examples('simulate --policy abs --periods 1000000', 'simulate my.yaml --policy ./mine.mjs --json'),
    )
    .action(run);
}
