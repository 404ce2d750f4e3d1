import type { Command } from 'commander';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import { baselineOption, type FormatFlags, formatFrom, withFormatOptions } from '../format-options.js';
import { examples, guaranteeOption, jsonOption } from '../options.js';
import { print } from '../output.js';

async function run(folder: string, flags: FormatFlags & { readonly guarantee?: JudgedGuarantee }): Promise<void> {
  const [{ openStudy }, { formatStudy }] = await Promise.all([
    import('../../sweep/stored-study.js'),
    import('../../report/study-formats.js'),
  ]);
  const study = openStudy(folder);
  await print(
    await formatStudy({ ...study, judgedBy: flags.guarantee ?? study.judgedBy }, formatFrom(flags), flags.baseline),
    flags.out,
  );
}

export function addTable(program: Command): void {
  const command = program
    .command('table')
    .description("make tables or an HTML report from a sweep's stored results")
    .argument('<folder>', "the sweep's --out")
    .addOption(jsonOption());
  withFormatOptions(command)
    .addOption(baselineOption())
    .addOption(guaranteeOption("the sweep's"))
    .addHelpText(
      'after',
      examples('table runs', 'table runs --baseline abs --out table.tex', 'table runs --out report.html'),
    )
    .action(run);
}
