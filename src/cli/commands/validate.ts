import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { loadPolicies, scenarioFrom } from '../inputs.js';
import { answer, EXIT } from '../output.js';
import { ProgressLine } from '../progress.js';

async function run(source: string, flags: Flags<'validate'>): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { validate } = await import('../../experiments/validate/validate.js');
  const [policy] = await loadPolicies([flags.policy], scenario, flags.timeLimit);
  const line = new ProgressLine();
  const validation = await validate(scenario, {
    ...flags,
    policy,
    onProgress: (progress) => line.bounds('matched optimum', progress),
  });
  if (!validation.passed) process.exitCode = EXIT.failed;
  await answer(validation, flags.json, async () =>
    (await import('../../report/tables/validation-table.js')).validationTable(validation),
  );
}

export const addValidate = defineCommand('validate', {
  description: "check a policy against the model's rules and guarantees",
  arguments: [SCENARIO_ARGUMENT],
  examples: [
    'validate --policy abs',
    'validate --policy abs-exact --guarantee exact --strict',
    'validate my.yaml --policy ./mine.mjs --strict',
  ],
  run,
});
