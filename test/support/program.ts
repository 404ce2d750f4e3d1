// The commands in this process, for what ends before any answer is written: help and refusals.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { ROOT } from './files.js';

const names = readdirSync(join(ROOT, 'dist/cli/commands')).filter((name) => name.endsWith('.js'));
const modules = await Promise.all(names.map((name) => import(join(ROOT, 'dist/cli/commands', name))));

/** What the command printed through its parser, and what it threw. */
export async function attempt(words) {
  let printed = '';
  const write = (text) => {
    printed += text;
  };
  const program = new Command('bandshare').exitOverride().configureOutput({ writeOut: write, writeErr: write });
  for (const [name, add] of modules.flatMap(Object.entries)) if (/^add[A-Z]/.test(name)) add(program);
  const error = await program.parseAsync(words, { from: 'user' }).then(
    () => undefined,
    (thrown) => thrown,
  );
  return { printed, error };
}
