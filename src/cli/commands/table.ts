import type { Command } from 'commander';
import { examples, type FormatFlags, formatFrom, jsonOption, withFormatOptions } from '../options.js';
import { print } from '../output.js';

async function run(folder: string, flags: FormatFlags): Promise<void> {
  const [{ openStudy }, { formatStudy }] = await Promise.all([
    import('../../sweep/stored-study.js'),
    import('../../report/study-formats.js'),
  ]);
  await print(await formatStudy(openStudy(folder), formatFrom(flags), flags.baseline), flags.out);
}

export function addTable(program: Command): void {
  const command = program
    .command('table')
    .description("make tables or an HTML report from a sweep's stored results")
    .argument('<folder>', "the sweep's --out")
    .addOption(jsonOption());
  withFormatOptions(command)
    .addHelpText(
      'after',
      examples('table runs', 'table runs --baseline abs --out table.tex', 'table runs --out report.html'),
    )
    .action(run);
}
