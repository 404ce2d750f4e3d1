import type { SuiteStandings } from '../experiments/ranking/standings.js';
import type { Warn } from '../io/files/read-text.js';
import { InputError } from '../io/input-error.js';
import { writeFigures } from './charts/figure-files.js';
import { suiteGalleries } from './charts/suite-charts.js';
import { csvLine } from './csv.js';
import { gallerySection } from './gallery.js';
import { provenance, renderHtmlTable, renderPage } from './html.js';
import { checkLatexOptions, type LatexOptions } from './latex/options.js';
import { renderTables } from './render.js';
import type { StudyFormat } from './study-formats.js';
import { cellOf, rankingTable, scenarioTable, shareTables } from './tables/suite-tables.js';

/** A record for each policy and scenario, with the policy's standing repeated beside it. */
function suiteCsv({ version, suite, seeds, scenarios, ranking }: SuiteStandings): string {
  const records = ranking.flatMap(({ policy, rank, apart, score, halfWidth }) =>
    scenarios.map(({ name, missRate, noSharing, lower, upper, policies }) => {
      const { share, kept, points, qoe, satisfied, worstMissRate } = cellOf(policies, policy);
      return {
        suite,
        policy,
        rank,
        apart,
        score,
        scoreHalfWidth: halfWidth,
        scenario: name,
        share: share?.mean,
        shareHalfWidth: share?.halfWidth,
        kept,
        seeds: seeds.length,
        points,
        qoe: qoe?.mean,
        satisfied: satisfied?.mean,
        worstMissRate: worstMissRate?.mean,
        missRate,
        noSharing,
        lower,
        upper,
        version,
      };
    }),
  );
  return [Object.keys(records[0]), ...records.map(Object.values)].map(csvLine).join('');
}

async function suitePage(result: SuiteStandings): Promise<string> {
  const { suite, seeds, software = {}, machines = [] } = result;
  return renderPage(
    suite,
    'How much of the best possible gain from sharing each policy reaches, while it keeps the guarantee.',
    [
      { heading: 'Ranking', html: renderHtmlTable(rankingTable(result)) },
      { heading: 'By scenario', html: shareTables(result).map(renderHtmlTable).join('\n') },
      ...(await Promise.all(suiteGalleries(result).map(gallerySection))),
      { heading: 'The scenarios', html: renderHtmlTable(scenarioTable(result)) },
      provenance(seeds.join(', '), software, machines),
    ],
  );
}

function checkRanked(caller: string, { ranking }: SuiteStandings): void {
  if (ranking.length === 0)
    throw new InputError(`${caller}: this result has no ranking yet. Run the rest of its jobs first.`);
}

/** The suite's table of policy by scenario and its ranking, in any format. */
export async function formatSuite(
  result: SuiteStandings,
  format: StudyFormat,
  latex: LatexOptions = {},
): Promise<string> {
  checkLatexOptions(latex, 'suite');
  if (format === 'json') return `${JSON.stringify(result)}\n`;
  checkRanked('formatSuite', result);
  if (format === 'csv') return suiteCsv(result);
  if (format === 'html') return suitePage(result);
  // The ranking comes last in a terminal, and first in LaTeX, whose own layout splits a table that is too wide.
  const tables =
    format === 'latex'
      ? [rankingTable(result), ...shareTables(result, result.ranking.length)]
      : [...shareTables(result), rankingTable(result)];
  return renderTables(tables, format, latex);
}

/** Writes each chart of the suite's report into `folder` as PDF, SVG, PNG and CSV. Returns the files' stems. */
export async function writeSuiteFigures(
  result: SuiteStandings,
  folder: string,
  { onWarning }: { readonly onWarning?: Warn } = {},
): Promise<string[]> {
  checkRanked('writeSuiteFigures', result);
  const figures = suiteGalleries(result).flatMap((gallery) => gallery.figures);
  await writeFigures(figures, folder, onWarning);
  return figures.map(({ name }) => name);
}
