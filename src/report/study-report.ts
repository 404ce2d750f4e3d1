import { stringify } from 'yaml';
import type { Study } from '../experiments/study/study.js';
import type { PointSummary } from '../experiments/study/summary.js';
import { gallerySection } from './gallery.js';
import { escapeHtml, provenance, renderHtmlTable, renderPage, type Section } from './html.js';
import { plural } from './number-text.js';
import { studyGalleries } from './study-figures.js';
import type { TextTable } from './text-table.js';

/** One self-contained page for a sweep or a comparison. */
export async function renderStudyReport(
  study: Study,
  points: readonly PointSummary[],
  tables: readonly TextTable[],
): Promise<string> {
  const settings = study.scenarios.map(
    (scenario) =>
      `<pre>${escapeHtml(stringify(scenario, { collectionStyle: 'any', aliasDuplicateObjects: false }))}</pre>`,
  );
  const details = `<details><summary>The scenario${study.parameters.length > 0 ? ', at its first point' : ''}</summary>${settings.join('\n')}</details>`;
  const sections: Section[] = [
    { heading: 'Table', html: tables.map(renderHtmlTable).join('\n') },
    ...(await Promise.all(studyGalleries(study, points).map(gallerySection))),
    provenance(study.seeds.join(', '), study.software, study.machines, details),
  ];
  return renderPage(
    study.name,
    `Policies beside the certified optima: ${plural(points.length, 'point')}, ${plural(study.seeds.length, 'seed')}. Bands and whiskers are 95% intervals over seeds.`,
    sections,
  );
}
