import { stringify } from 'yaml';
import type { Run, Study } from '../experiments/study/study.js';
import { type PointSummary, runsByPoint, summarise } from '../experiments/study/summary.js';
import { plural, valueText } from './figures.js';
import { escapeHtml, figure, paragraph, provenance, renderHtmlTable, renderPage, type Section } from './html.js';
import { drawConvergence, drawExchanges, drawGapAgainst, drawGaps, drawRuntime, drawSpread } from './study-charts.js';
import { pointLabel, summaryTables } from './tables/summary-tables.js';
import type { TextTable } from './text-table.js';

/** A page shows this many charts of a kind; the table has every point. */
const MOST_CHARTS = 6;

/** Evenly spread, with the first and the last. */
function sampleOf(count: number): number[] {
  const shown = Math.min(count, MOST_CHARTS);
  return Array.from({ length: shown }, (_, place) => Math.round((place * (count - 1)) / Math.max(1, shown - 1)));
}

function gallery(figures: readonly string[], total: number): string {
  const note =
    total > figures.length ? paragraph(`${figures.length} of ${total} are drawn; the table has them all.`, 'note') : '';
  return `${note}<div class="charts">${figures.join('\n')}</div>`;
}

/** A chart for each setting of the other axes. */
async function axisSection(study: Study, axis: readonly string[], points: readonly PointSummary[]): Promise<Section> {
  const others = study.parameters.filter((path) => !axis.includes(path));
  const perScenario = points.length / study.scenarios.length;
  const groups = new Map<string, { caption: string; points: PointSummary[] }>();
  for (const [place, point] of points.entries()) {
    const caption = [
      point.scenario,
      ...others.map((path) => `${path} = ${valueText(point.values[study.parameters.indexOf(path)])}`),
    ].join(', ');
    const key = `${Math.floor(place / perScenario)} ${caption}`;
    const group = groups.get(key) ?? { caption, points: [] };
    group.points.push(point);
    groups.set(key, group);
  }
  const all = [...groups.values()];
  const figures = await Promise.all(
    sampleOf(all.length).map(async (place) =>
      figure(await drawGapAgainst(study, axis, all[place].points), all[place].caption),
    ),
  );
  const tied = axis.length > 1 ? ` These move with it: ${axis.slice(1).join(', ')}.` : '';
  return {
    heading: `Gap against ${axis[0]}`,
    html:
      paragraph(`Below 0 a policy scores more than the optimum; see underneath whether it kept the guarantee.${tied}`) +
      gallery(figures, all.length),
  };
}

/** One self-contained page for a sweep or a comparison. `tables` replace the summary's own. */
export async function renderStudyReport(
  study: Study,
  { baseline, tables }: { baseline?: string; tables?: readonly TextTable[] } = {},
): Promise<string> {
  const points = summarise(study, baseline);
  const wanted = sampleOf(points.length);
  const shown: [PointSummary, Run[]][] = [];
  let place = 0;
  for (const runs of runsByPoint(study)) if (wanted.includes(place++)) shown.push([points[place - 1], runs]);
  const byPoint = async (
    heading: string,
    lead: string,
    draw: (point: PointSummary, runs: readonly Run[]) => Promise<string>,
  ): Promise<Section> => {
    const figures = await Promise.all(
      shown.map(async ([point, runs]) => figure(await draw(point, runs), pointLabel(study, point))),
    );
    return { heading, html: paragraph(lead) + gallery(figures, points.length) };
  };
  const settings = study.scenarios.map(
    (scenario) =>
      `<pre>${escapeHtml(stringify(scenario, { collectionStyle: 'any', aliasDuplicateObjects: false }))}</pre>`,
  );
  const sections: Section[] = [
    { heading: 'Table', html: (tables ?? summaryTables(study, points)).map(renderHtmlTable).join('\n') },
    ...(await Promise.all(
      study.axes.length > 0
        ? study.axes.map((axis) => axisSection(study, axis, points))
        : [
            byPoint(
              'Gaps',
              'Below 0 a row scores more than the optimum; the table says whether it kept the guarantee.',
              (point) => drawGaps(study, point),
            ),
          ],
    )),
    await byPoint(
      'Convergence',
      'QoE from the first period, warm-up included. The optima are over the scored periods only.',
      drawConvergence,
    ),
    await byPoint(
      'Spread over clients',
      "The least, the quartiles and the highest of the clients' mean qualities, each averaged over seeds.",
      drawSpread,
    ),
    await byPoint(
      'Cost of coordination',
      'QoE against the number of times that the sharing was renegotiated in the scored periods.',
      drawExchanges,
    ),
    await byPoint('Runtime', 'Wall time of one run, while others may have been running beside it.', drawRuntime),
    {
      heading: 'How this was made',
      html: `${provenance(study.seeds.join(', '), study.software, study.machines)}<details><summary>The scenario${study.parameters.length > 0 ? ', at its first point' : ''}</summary>${settings.join('\n')}</details>`,
    },
  ];
  return renderPage(
    study.name,
    `Policies beside the certified optima: ${plural(points.length, 'point')}, ${plural(study.seeds.length, 'seed')}. Bands and whiskers are 95% intervals over seeds.`,
    sections,
  );
}
