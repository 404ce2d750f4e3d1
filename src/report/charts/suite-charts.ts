import type { SuiteStandings } from '../../experiments/ranking/standings.js';
import { ESTIMATE_COLUMNS, estimateCells } from '../csv.js';
import { type Gallery, partName } from '../gallery.js';
import { cellOf, rankHeading } from '../tables/suite-tables.js';
import type { ChartWithData } from './figure-files.js';
import { inParts, marked } from './row-chart.js';
import { type Style, stylesFor } from './styles.js';

type PolicyStyle = (policy: string) => Style;

/** In percent. One policy that does far worse than not sharing would otherwise squeeze all the others into a corner. */
const LEAST_SHARE_DRAWN = -100;
/** The same for one very wide interval. */
const WHISKER_END = 150;
const SHARE_NOTES = [
  'A hollow marker means that some seed broke the guarantee or left the lending unbalanced.',
  `Whiskers stop at −${-LEAST_SHARE_DRAWN}% and ${WHISKER_END}%. A share below that range is written beside the name.`,
];

function rankingCharts({ ranking, seeds }: SuiteStandings, styleOf: PolicyStyle): ChartWithData[] {
  const groups = [false, true].map((apart) => {
    const ranks = ranking
      .filter((each) => each.apart === apart)
      .map((each) => ({ ...each, points: { mean: each.score, halfWidth: each.halfWidth, n: seeds.length } }));
    return {
      heading: rankHeading(apart),
      rows: ranks.map(({ rank, policy, points, kept, runs }) => ({
        label: `${rank}. ${policy}`,
        style: styleOf(policy),
        beside: [`${kept}/${runs}`],
        ...marked(points, 0, 100),
      })),
      records: ranks.map(({ rank, policy, points, kept, runs }) => [
        policy,
        rank,
        apart,
        ...estimateCells(points),
        kept,
        runs,
        1,
      ]),
    };
  });
  return inParts(
    { xTitle: 'Score (0 to 100)', covers: [100], besideHeaders: ['kept the\nguarantee'] },
    ['policy', 'rank', 'apart', ...ESTIMATE_COLUMNS, 'kept', 'runs', 'version'],
    groups.filter(({ rows }) => rows.length > 0),
  );
}

function shareCharts({ scenarios, ranking, seeds }: SuiteStandings, styleOf: PolicyStyle): ChartWithData[] {
  const groups = scenarios.map(({ name, policies }) => {
    const cells = ranking.map(({ policy }) => {
      const { share, kept } = cellOf(policies, policy);
      const percent = share && {
        ...share,
        mean: 100 * share.mean,
        halfWidth: share.halfWidth && 100 * share.halfWidth,
      };
      return { policy, kept, percent };
    });
    return {
      heading: name,
      rows: cells.map(({ policy, kept, percent }) => ({
        label: policy + (percent && percent.mean < LEAST_SHARE_DRAWN ? ` (−${Math.round(-percent.mean)}%)` : ''),
        style: { ...styleOf(policy), ...(kept < seeds.length && { fill: '#ffffff' }) },
        beside: [`${kept}/${seeds.length}`],
        ...(percent &&
          percent.mean >= LEAST_SHARE_DRAWN &&
          marked(percent, LEAST_SHARE_DRAWN, Math.max(WHISKER_END, percent.mean))),
      })),
      records: cells.map(({ policy, kept, percent }) => [
        name,
        policy,
        ...(percent ? estimateCells(percent) : [undefined, undefined, undefined, seeds.length]),
        kept,
        1,
      ]),
    };
  });
  return inParts(
    { xTitle: "Share of the optimum's gain (%)", covers: [100], besideHeaders: ['kept the\nguarantee'] },
    ['scenario', 'policy', ...ESTIMATE_COLUMNS, 'kept', 'version'],
    groups,
  ).map(({ chart, data }) => ({
    data,
    chart: { ...chart, footnotes: SHARE_NOTES },
  }));
}

export function suiteGalleries(result: SuiteStandings): Gallery[] {
  // In the order in which they were played, so that a policy's look does not depend on its rank.
  const styles = stylesFor(result.scenarios[0].policies.map(({ policy }) => policy));
  const styleOf: PolicyStyle = (name) => styles({ name, kind: 'policy' });
  const named = (name: string, charts: readonly ChartWithData[]): Gallery['figures'] =>
    charts.map((chart, part) => ({
      name: partName(name, part),
      caption: result.suite + (charts.length > 1 ? `, part ${part + 1} of ${charts.length}` : ''),
      ...chart,
    }));
  return [
    {
      heading: 'Chart of the ranking',
      lead: "Each policy's score with its 95% interval, and the runs in which it kept the guarantee.",
      figures: named('ranking', rankingCharts(result, styleOf)),
      leftOut: 0,
    },
    {
      heading: 'Charts by scenario',
      lead: 'The share of the best possible gain with its 95% interval, and the seeds in which the policy kept the guarantee.',
      figures: named('shares', shareCharts(result, styleOf)),
      leftOut: 0,
    },
  ];
}
