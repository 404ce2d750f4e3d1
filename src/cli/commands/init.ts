import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../io/input-error.js';
import { STARTER_SCENARIO } from '../../scenario/starter.js';
import { examples } from '../options.js';
import { print, tell } from '../output.js';
import { checkEnding } from '../output-files.js';

async function run(file: string, { force }: { readonly force?: boolean }): Promise<void> {
  if (file === '-') return print(STARTER_SCENARIO);
  checkEnding(file, 'init', 'yaml');
  if (!force && existsSync(file))
    throw new InputError(`${file}: already exists. Choose another name, or add --force to replace it.`);
  await print(STARTER_SCENARIO, file);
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
