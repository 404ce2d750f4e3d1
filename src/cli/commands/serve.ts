import { defineCommand } from '../define-command.js';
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

export const addServe = defineCommand('serve', {
  description: 'run the learning environment, in JSON lines',
  note: 'The calls are in docs/protocol.md.',
  examples: ['serve < calls.jsonl'],
  run,
});
