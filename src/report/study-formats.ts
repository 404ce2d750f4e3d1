import type { Comparison } from '../experiments/compare/compare.js';
import type { JudgedGuarantee } from '../experiments/rows/optima.js';
import { type Study, studyOf } from '../experiments/study/study.js';
import { summarise } from '../experiments/study/summary.js';
import { InputError, quote, suggest } from '../io/input-error.js';
import type { Scenario } from '../scenario/scenario.js';
import { resultsCsv, summaryCsv } from './csv.js';
import { checkLatexOptions, type LatexOptions } from './latex/options.js';
import { renderTables } from './render.js';
import { ceilingTables, comparisonTable, detailsTable, matchedTables } from './tables/comparison-tables.js';
import { headlineTable } from './tables/headline-table.js';
import { operatorSummaryTables, operatorTables } from './tables/operator-tables.js';
import { summaryTables } from './tables/summary-tables.js';

export type StudyFormat = 'terminal' | 'markdown' | 'csv' | 'json' | 'latex' | 'html';

function checkBaseline({ runs }: Study, baseline: string | undefined): void {
  if (baseline === undefined) return;
  const [first] = runs;
  const names = first.rows.filter(({ kind }) => kind === 'policy').map(({ name }) => name);
  if (!names.includes(baseline))
    throw new InputError(`--baseline: ${quote(baseline)} is not among the policies. ${suggest(baseline, names)}`);
}

/** Means over seeds and paired differences from `baseline`, in any format. */
export async function formatStudy(
  study: Study,
  format: StudyFormat,
  baseline?: string,
  latex: LatexOptions = {},
): Promise<string> {
  checkBaseline(study, baseline);
  checkLatexOptions(latex, 'study');
  const points = summarise(study, baseline);
  if (format === 'csv') return [...summaryCsv(study, points)].join('');
  const { runs: _runs, ...header } = study;
  if (format === 'json') return `${JSON.stringify({ ...header, points })}\n`;
  const tables = [...summaryTables(study, points), ...operatorSummaryTables(study, points)];
  if (format === 'html') return (await import('./study-report.js')).renderStudyReport(study, points, tables);
  return renderTables(tables, format, latex);
}

export interface ComparisonLook {
  /** Adds tables of every row under both guarantees, of the operators and the ceilings, and of bounds and times. */
  readonly details?: boolean;
  /** What the first table judges policies by; `exact` by default. */
  readonly guarantee?: JudgedGuarantee;
}

/** One seed's comparison, in any format. LaTeX sets the table of every row, with the columns that fit. */
export async function formatComparison(
  scenario: Scenario,
  comparison: Comparison,
  format: StudyFormat,
  { details = format === 'html', guarantee = 'exact', ...latex }: ComparisonLook & LatexOptions = {},
): Promise<string> {
  checkLatexOptions(latex, 'comparison');
  const study = studyOf(scenario, [comparison]);
  const forPaper = format === 'latex';
  const tables = [
    ...(forPaper ? [] : [headlineTable(comparison, guarantee)]),
    ...(details || forPaper
      ? [comparisonTable(comparison), ...operatorTables(comparison), ...ceilingTables(comparison)]
      : []),
    ...matchedTables(comparison),
    ...(details || (forPaper && latex.columns) ? [detailsTable(comparison)] : []),
  ];
  if (format === 'html') return (await import('./study-report.js')).renderStudyReport(study, summarise(study), tables);
  if (format === 'csv') return [...resultsCsv(study)].join('');
  return format === 'json' ? `${JSON.stringify(comparison)}\n` : renderTables(tables, format, latex);
}
