import { Argument } from 'commander';
import { defineCommand, type Flags } from '../define-command.js';
import { scenarioFrom } from '../inputs.js';
import { answer, EXIT } from '../output.js';

async function run(source: string, file: string, flags: Flags<'verify'>): Promise<void> {
  const { verify } = await import('../../optimum/proof/verify.js');
  const verification = verify(await scenarioFrom(source, flags), file);
  if (!verification.passed) process.exitCode = EXIT.failed;
  await answer(verification, flags.json, async () =>
    (await import('../../report/tables/verification-table.js')).verificationTable(verification),
  );
}

export const addVerify = defineCommand('verify', {
  description: 'check a certificate from solve, with no solver',
  arguments: [
    new Argument('<scenario>', 'the scenario that was solved: a file, or paper or day-night'),
    new Argument('<certificate>', 'the file that solve --certificate wrote'),
  ],
  examples: ['solve paper --certificate proof.json', 'verify paper proof.json'],
  run,
});
