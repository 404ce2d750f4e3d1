import type { Command } from 'commander';
import { examples } from '../options.js';
import { warn } from '../output.js';

const [STDIN, STDOUT] = [0, 1];

async function run(): Promise<void> {
  const [{ Session }, { readLines, writeLine }] = await Promise.all([
    import('../../environment/session.js'),
    import('../../io/process/blocking-lines.js'),
  ]);
  const session = new Session(warn);
  for (const line of readLines(STDIN)) {
    const call = line.trim();
    if (call !== '' && !writeLine(STDOUT, session.replyTo(call))) return;
  }
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the learning environment, in JSON lines')
    .addHelpText('after', `\nThe calls are in docs/protocol.md.\n${examples('serve < calls.jsonl')}`)
    .action(run);
}
