import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../io/input-error.js';
import { STARTER_SCENARIO } from '../../scenario/built-in/starter.js';
import { checkEnding } from '../endings.js';
import { examples } from '../options.js';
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

async function run(file: string, { force }: { readonly force?: boolean }): Promise<void> {
  if (file === '-') return print(STARTER_SCENARIO);
  if (!force && existsSync(file))
    throw new InputError(`${file}: already exists. Choose another name, or add --force to replace it.`);
  await print(await starterFor(file), file);
  tell(`Wrote ${file}. Edit it, then run: bandshare compare ${file}`);
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a commented starter scenario')
    .argument('[file]', 'where to write it; - for standard output', 'scenario.yaml')
    .option('--force', 'replace the file if it exists')
    .addHelpText('after', examples('init my.yaml'))
    .action(run);
}
