import type { Command } from 'commander';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import { InputError } from '../../io/input-error.js';
import {
  baselineOption,
  type FormatFlags,
  figuresOption,
  formatAndLatexFrom,
  withFormatOptions,
  withLatexOptions,
} from '../format-options.js';
import { examples, guaranteeOption, jsonOption } from '../options.js';
import { print, warn } from '../output.js';
import { checkFigures } from '../output-files.js';

interface Flags extends FormatFlags {
  readonly guarantee?: JudgedGuarantee;
  readonly allPoints?: boolean;
}

async function run(folder: string, flags: Flags, command: Command): Promise<void> {
  const { figures, allPoints } = flags;
  const { format, latex } = formatAndLatexFrom(flags, 'study');
  if (allPoints && figures === undefined) throw new InputError('--all-points is for figures. Add --figures FOLDER.');
  const [{ openStudy }, { formatStudy }] = await Promise.all([
    import('../../sweep/stored-study.js'),
    import('../../report/study-formats.js'),
  ]);
  const stored = openStudy(folder);
  const study = { ...stored, judgedBy: flags.guarantee ?? stored.judgedBy };
  const charts = figures === undefined ? undefined : await import('../../report/study-figures.js');
  if (charts) await checkFigures(command, charts.studyFigureNames(study, allPoints));
  const text = await formatStudy(study, format, flags.baseline, latex);
  await charts?.writeStudyFigures(study, figures as string, { allPoints, onWarning: warn });
  await print(text, flags.out);
}

export function addTable(program: Command): void {
  const command = program
    .command('table')
    .description("make tables, figures or an HTML report from a sweep's stored results")
    .argument('<folder>', "the sweep's --out")
    .addOption(jsonOption());
  withLatexOptions(withFormatOptions(command), 'study')
    .addOption(baselineOption())
    .addOption(figuresOption())
    .option('--all-points', 'with --figures, draw every point and not just six of each kind')
    .addOption(guaranteeOption("the sweep's"))
    .addHelpText(
      'after',
      examples(
        'table runs',
        'table runs --baseline abs --out table.tex --columns qoe,gap,misses --label tab:sweep',
        'table runs --out report.html --figures figures',
      ),
    )
    .action(run);
}
