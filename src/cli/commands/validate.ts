import type { Command } from 'commander';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import type { SolverOptions } from '../../optimum/solve.js';
import {
  examples,
  guaranteeOption,
  loadPolicies,
  type ScenarioFlags,
  scenarioCommand,
  scenarioFrom,
  solverOptionsFrom,
  withSolverOptions,
} from '../options.js';
import { answer, EXIT } from '../output.js';
import { ProgressLine } from '../progress.js';

async function run(
  source: string,
  flags: ScenarioFlags &
    SolverOptions & { readonly policy: string; readonly strict?: boolean; readonly guarantee?: JudgedGuarantee },
): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { validate } = await import('../../experiments/validate/validate.js');
  const [policy] = await loadPolicies([flags.policy], scenario, flags);
  const line = new ProgressLine();
  const validation = await validate(scenario, {
    ...solverOptionsFrom(flags),
    policy,
    strict: flags.strict,
    guarantee: flags.guarantee,
    onProgress: (progress) => line.bounds('matched optimum', progress),
  });
  if (!validation.passed) process.exitCode = EXIT.failed;
  await answer(validation, flags.json, async () =>
    (await import('../../report/tables/validation-table.js')).validationTable(validation),
  );
}

export function addValidate(program: Command): void {
  const command = scenarioCommand(program, 'validate')
    .description("check a policy against the model's rules and guarantees")
    .option('--policy <name>', 'a name, a variant or a file', 'abs')
    .addOption(guaranteeOption())
    .option('--strict', 'fail on a broken long-run guarantee too');
  withSolverOptions(command)
    .addHelpText(
      'after',
      examples(
        'validate --policy abs',
        'validate --policy abs-exact --guarantee exact --strict',
        'validate my.yaml --policy ./mine.mjs --strict',
      ),
    )
    .action(run);
}
