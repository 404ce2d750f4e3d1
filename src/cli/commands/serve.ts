import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { examples } from '../options.js';
import { warn } from '../output.js';

async function run(): Promise<void> {
  const { Session } = await import('../../environment/session.js');
  const session = new Session(warn);
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    if (line.trim() !== '') process.stdout.write(`${session.replyTo(line.trim())}\n`);
  }
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the learning environment for another program, in JSON lines (docs/protocol.md)')
    .addHelpText('after', examples('serve < calls.jsonl'))
    .action(run);
}
