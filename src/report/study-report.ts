import { stringify } from 'yaml';
import type { Study } from '../experiments/study/study.js';
import { summarise } from '../experiments/study/summary.js';
import { drawChart } from './charts/draw.js';
import { plural } from './figures.js';
import { escapeHtml, figure, paragraph, provenance, renderHtmlTable, renderPage, type Section } from './html.js';
import { type Gallery, studyGalleries } from './study-figures.js';
import { summaryTables } from './tables/summary-tables.js';
import type { TextTable } from './text-table.js';

async function gallerySection({ heading, lead, figures, leftOut }: Gallery): Promise<Section> {
  const drawn = await Promise.all(figures.map(async ({ chart, caption }) => figure(await drawChart(chart), caption)));
  const note = leftOut > 0 ? paragraph(`${leftOut} more are not drawn; the table has them all.`, 'note') : '';
  return { heading, html: `${paragraph(lead)}${note}<div class="charts">${drawn.join('\n')}</div>` };
}

/** One self-contained page for a sweep or a comparison. `tables` replace the summary's own. */
export async function renderStudyReport(
  study: Study,
  { baseline, tables }: { baseline?: string; tables?: readonly TextTable[] } = {},
): Promise<string> {
  const points = summarise(study, baseline);
  const settings = study.scenarios.map(
    (scenario) =>
      `<pre>${escapeHtml(stringify(scenario, { collectionStyle: 'any', aliasDuplicateObjects: false }))}</pre>`,
  );
  const sections: Section[] = [
    { heading: 'Table', html: (tables ?? summaryTables(study, points)).map(renderHtmlTable).join('\n') },
    ...(await Promise.all(studyGalleries(study, points).map(gallerySection))),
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
