import type { Command } from 'commander';
import { examples, type ScenarioFlags, scenarioFrom, withScenarioOptions } from '../options.js';
import { answer, EXIT } from '../output.js';

async function run(source: string, file: string, flags: ScenarioFlags): Promise<void> {
  const { verify } = await import('../../optimum/proof/verify.js');
  const verification = verify(await scenarioFrom(source, flags), file);
  if (!verification.passed) process.exitCode = EXIT.failed;
  await answer(verification, flags.json, async () =>
    (await import('../../report/tables/verification-table.js')).verificationTable(verification),
  );
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('check a certificate from solve, with no solver')
    .argument('<scenario>', 'the scenario that was solved: a file, or paper or day-night')
    .argument('<certificate>', 'the file that solve --certificate wrote');
  withScenarioOptions(command)
    .addHelpText('after', examples('solve paper --certificate proof.json', 'verify paper proof.json'))
    .action(run);
}
