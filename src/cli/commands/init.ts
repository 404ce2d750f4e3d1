import { existsSync } from 'node:fs';
import { Argument } from 'commander';
import { InputError } from '../../io/input-error.js';
import { STARTER_SCENARIO } from '../../scenario/built-in/starter.js';
import { defineCommand, type Flags } from '../define-command.js';
import { checkEnding } from '../formats.js';
import { print, tell, warn } from '../output.js';

async function starterFor(file: string): Promise<string> {
  if (!/\.json$/i.test(file)) {
    checkEnding(file, 'init', 'yaml');
    return STARTER_SCENARIO;
  }
  warn(
    `${file}: JSON holds no comments, so those that list the other choices are left out. For them, end the name with .yaml.`,
  );
  const { parseSource } = await import('../../io/documents/document.js');
  return `${JSON.stringify(parseSource(STARTER_SCENARIO, 'init').data, null, 2)}\n`;
}

async function run(file: string, { force }: Flags<'init'>): Promise<void> {
  if (file === '-') return print(STARTER_SCENARIO);
  if (!force && existsSync(file))
    throw new InputError(`${file}: already exists. Choose another name, or add --force to replace it.`);
  await print(await starterFor(file), file);
  tell(`Wrote ${file}. Edit it, then run: bandshare compare ${file}`);
}

export const addInit = defineCommand('init', {
  description: 'write a commented starter scenario',
  arguments: [new Argument('[file]', 'where to write it; - for standard output').default('scenario.yaml')],
  examples: ['init my.yaml'],
  run,
});
