import { join } from 'node:path';
import type { Frontier } from '../experiments/frontier/frontier.js';
import { softwareVersions, thisMachine } from '../io/machine.js';
import { writeFileAtomically } from '../io/write-file.js';
import { drawPng } from './charts/draw.js';
import { drawFrontier } from './charts/frontier-chart.js';
import { csvLine } from './csv.js';
import { figure, provenance, renderHtmlTable, renderPage } from './html.js';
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

function frontierCsv({ version, scenario, seed, points, policies }: Frontier): string {
  const records: Record<string, unknown>[] = [
    ...points.map((point) => ({ ...point, kind: 'optimum', name: point.sharing, qoe: point.lower })),
    ...policies.map((policy) => ({ ...policy, kind: 'policy', status: policy.brokenRules ? 'invalid' : 'ok' })),
  ].map((record) => ({ ...record, version, scenario, seed }));
  return [CSV_COLUMNS, ...records.map((record) => CSV_COLUMNS.map((column) => record[column]))].map(csvLine).join('');
}

async function frontierPage(frontier: Frontier): Promise<string> {
  const caption =
    'Each mark on a line is a schedule that was found, and the band reaches up to the proven bound. The lines between marks only guide the eye. A policy stands at the misses of its worst client.';
  return renderPage(frontier.scenario, 'What the guarantee costs, and how far each policy is from the best possible.', [
    { heading: 'Chart', html: figure(await drawFrontier(frontier), caption) },
    { heading: 'Table', html: frontierTables(frontier).map(renderHtmlTable).join('\n') },
    { heading: 'How this was made', html: provenance(String(frontier.seed), softwareVersions(), [thisMachine()]) },
  ]);
}

/** A frontier in any format; `svg` is its chart alone. */
export async function formatFrontier(frontier: Frontier, format: StudyFormat | 'svg'): Promise<string> {
  if (format === 'svg') return drawFrontier(frontier);
  if (format === 'html') return frontierPage(frontier);
  if (format === 'csv') return frontierCsv(frontier);
  return format === 'json' ? `${JSON.stringify(frontier)}\n` : renderTables(frontierTables(frontier), format);
}

/** Writes frontier.svg, frontier.png and frontier.csv. */
export async function writeFrontierFigure(frontier: Frontier, folder: string): Promise<void> {
  const svg = await drawFrontier(frontier);
  writeFileAtomically(join(folder, 'frontier.svg'), svg);
  writeFileAtomically(join(folder, 'frontier.png'), await drawPng(svg));
  writeFileAtomically(join(folder, 'frontier.csv'), frontierCsv(frontier));
}
