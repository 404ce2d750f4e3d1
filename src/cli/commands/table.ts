import { Argument, type Command } from 'commander';
import { InputError } from '../../io/input-error.js';
import { defineCommand, type Flags } from '../define-command.js';
import { formatAndLatexFrom } from '../formats.js';
import { print, warn } from '../output.js';
import { checkFigures } from '../output-files.js';

async function run(folder: string, flags: Flags<'table'>, command: Command): Promise<void> {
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

export const addTable = defineCommand('table', {
  description: "make tables, figures or an HTML report from a sweep's stored results",
  arguments: [new Argument('<folder>', "the sweep's --out")],
  examples: [
    'table runs',
    'table runs --baseline abs --out table.tex --columns qoe,gap,misses --label tab:sweep',
    'table runs --out report.html --figures figures',
  ],
  run,
});
