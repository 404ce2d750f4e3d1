import { join } from 'node:path';
import type { Reproduction } from '../experiments/reproduce/reproduce.js';
import { writeFileAtomically } from '../io/write-file.js';
import { writeFigures } from './charts/figure-files.js';
import { linePlot } from './charts/line-plot.js';
import { figure, provenance, renderHtmlTable, renderPage, type Section } from './html.js';
import { renderMarkdown } from './markdown.js';
import { claimsTable, dependenceTable, verdictsTable } from './tables/claims-table.js';

/** Writes each figure as PDF, SVG, PNG and CSV, the claims as Markdown, and index.html with all of them. */
export async function writeReproduction(reproduction: Reproduction, folder: string): Promise<void> {
  const { figures, seeds, software, machine } = reproduction;
  const tables = Object.entries({
    Verdicts: verdictsTable,
    Claims: claimsTable,
    'Our choice of V': dependenceTable,
  }).map(([heading, tableOf]) => ({ heading, table: tableOf(reproduction) }));
  const sections: Section[] = tables.map(({ heading, table }) => ({ heading, html: renderHtmlTable(table) }));
  const svgs = await writeFigures(
    figures.map((each) => ({ name: each.id, ...linePlot(each) })),
    folder,
  );
  for (const [place, { id, title, caption }] of figures.entries())
    sections.push({ heading: title, html: figure(svgs[place], `${caption} Files: ${id}.pdf, .svg, .png and .csv.`) });
  sections.push({ heading: 'How this was made', html: provenance(`1 to ${seeds}`, software, [machine]) });
  writeFileAtomically(
    join(folder, 'claims.md'),
    tables
      .slice(1)
      .map(({ table }) => renderMarkdown(table))
      .join('\n'),
  );
  const lead = `The experiments of George and Joseph, arXiv 2506.09197, run again by bandshare. Lines are means over ${seeds} seeds, and bands their 95% intervals. The optima are long-run values, and the static optimum is OPT-SS*. The light cells are the two with the lower arrival rate.`;
  writeFileAtomically(join(folder, 'index.html'), renderPage('The paper, reproduced', lead, sections));
}
