import { InputError } from '../io/input-error.js';
import type { SuiteResult } from '../suite/suite.js';
import { csvLine } from './csv.js';
import { provenance, renderHtmlTable, renderPage } from './html.js';
import { renderTables } from './render.js';
import type { StudyFormat } from './study-formats.js';
import { cellOf, rankingTable, scenarioTable, shareTables } from './tables/suite-tables.js';

/** A record for each policy and scenario, with the policy's standing repeated beside it. */
function suiteCsv({ version, suite, seeds, scenarios, ranking }: SuiteResult): string {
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

function suitePage(result: SuiteResult): string {
  const { suite, seeds, software = {}, machines = [] } = result;
  return renderPage(
    suite,
    'How much of the best possible gain from sharing each policy reaches, while it keeps the guarantee.',
    [
      { heading: 'Ranking', html: renderHtmlTable(rankingTable(result)) },
      { heading: 'By scenario', html: shareTables(result).map(renderHtmlTable).join('\n') },
      { heading: 'The scenarios', html: renderHtmlTable(scenarioTable(result)) },
      { heading: 'How this was made', html: provenance(seeds.join(', '), software, machines) },
    ],
  );
}

/** The suite's table of policy by scenario and its ranking, in any format. */
export async function formatSuite(result: SuiteResult, format: StudyFormat): Promise<string> {
  if (format === 'json') return `${JSON.stringify(result)}\n`;
  if (result.ranking.length === 0)
    throw new InputError('formatSuite: this result has no ranking yet. Run the rest of its jobs first.');
  if (format === 'csv') return suiteCsv(result);
  return format === 'html' ? suitePage(result) : renderTables([...shareTables(result), rankingTable(result)], format);
}
