import type { Frontier } from '../experiments/frontier/frontier.js';
import type { Warn } from '../io/files/read-text.js';
import { softwareVersions, thisMachine } from '../io/process/machine.js';
import { drawChart } from './charts/draw.js';
import { writeFigures } from './charts/figure-files.js';
import { frontierChart } from './charts/frontier-chart.js';
import { csvLine } from './csv.js';
import { figure, provenance, renderHtmlTable, renderPage } from './html.js';
import { checkLatexOptions, type LatexOptions } from './latex/options.js';
import { renderTables } from './render.js';
import type { StudyFormat } from './study-formats.js';
import { frontierTables } from './tables/frontier-tables.js';

const CSV_COLUMNS = [
  'scenario',
  'seed',
  'kind',
  'name',
  'missRate',
  'qoe',
  'status',
  'lower',
  'upper',
  'gap',
  'satisfied',
  'gapToStaticExact',
  'gapToStaticExactPercent',
  'gapToDynamicExact',
  'gapToDynamicExactPercent',
  'version',
];

function frontierData({ version, scenario, seed, points, policies }: Frontier): unknown[][] {
  const records: Record<string, unknown>[] = [
    ...points.map((point) => ({ ...point, kind: 'optimum', name: point.sharing, qoe: point.lower })),
    ...policies.map((policy) => ({ ...policy, kind: 'policy', status: policy.brokenRules ? 'invalid' : 'ok' })),
  ].map((record) => ({ ...record, version, scenario, seed }));
  return [CSV_COLUMNS, ...records.map((record) => CSV_COLUMNS.map((column) => record[column]))];
}

async function frontierPage(frontier: Frontier): Promise<string> {
  const caption =
    'Each mark on a line is a schedule that was found, and the band reaches up to the proven bound. The lines between marks only guide the eye. A policy stands at the misses of its worst client.';
  return renderPage(frontier.scenario, 'What the guarantee costs, and how far each policy is from the best possible.', [
    { heading: 'Chart', html: figure(await drawChart(frontierChart(frontier)), caption) },
    { heading: 'Table', html: frontierTables(frontier).map(renderHtmlTable).join('\n') },
    provenance(String(frontier.seed), softwareVersions(), [thisMachine()]),
  ]);
}

/** A frontier in any format; `svg` is its chart alone. */
export async function formatFrontier(
  frontier: Frontier,
  format: StudyFormat | 'svg',
  latex: LatexOptions = {},
): Promise<string> {
  checkLatexOptions(latex, 'frontier');
  if (format === 'svg') return drawChart(frontierChart(frontier));
  if (format === 'html') return frontierPage(frontier);
  if (format === 'csv') return frontierData(frontier).map(csvLine).join('');
  return format === 'json' ? `${JSON.stringify(frontier)}\n` : renderTables(frontierTables(frontier), format, latex);
}

/** Writes frontier.pdf, frontier.svg, frontier.png and frontier.csv. */
export async function writeFrontierFigure(
  frontier: Frontier,
  folder: string,
  { onWarning }: { readonly onWarning?: Warn } = {},
): Promise<void> {
  const figures = [{ name: 'frontier', chart: frontierChart(frontier), data: frontierData(frontier) }];
  await writeFigures(figures, folder, onWarning);
}
