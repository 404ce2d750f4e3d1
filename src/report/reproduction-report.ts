import { FIGURE_IDS } from '../experiments/reproduce/figures.js';
import type { Reproduction } from '../experiments/reproduce/reproduce.js';
import { checkOwnFiles, writeOwnFiles } from '../io/files/own-files.js';
import { figureFiles, writeFigures } from './charts/figure-files.js';
import { linePlot } from './charts/line-plot.js';
import { figure, provenance, renderHtmlTable, renderPage, type Section } from './html.js';
import { renderMarkdown } from './markdown.js';
import { claimsTable, dependenceTable, earlierClaimsTable, verdictsTable } from './tables/claims-table.js';
import type { TextTable } from './text-table.js';

/** Refuses a folder in which a file of the user's would be overwritten. */
export function checkReproductionFolder(folder: string): void {
  checkOwnFiles(folder, ['claims.md', 'index.html', ...figureFiles(FIGURE_IDS)]);
}

/** Writes each figure as PDF, SVG, PNG and CSV, the claims as Markdown, and index.html with all of them. */
export async function writeReproduction(reproduction: Reproduction, folder: string): Promise<void> {
  checkReproductionFolder(folder);
  const { figures, seeds, software, machine } = reproduction;
  const hasIntervals = reproduction.v !== undefined;
  const details: Record<string, TextTable> = hasIntervals
    ? { Claims: claimsTable(reproduction), 'Our choice of V': dependenceTable(reproduction) }
    : { Claims: earlierClaimsTable(reproduction) };
  const tables = { ...(hasIntervals && { Verdicts: verdictsTable(reproduction) }), ...details };
  const sections = Object.entries(tables).map(
    ([heading, table]): Section => ({ heading, html: renderHtmlTable(table) }),
  );
  const svgs = await writeFigures(
    figures.map((each) => ({ name: each.id, ...linePlot(each) })),
    folder,
  );
  for (const [place, { id, title, caption }] of figures.entries())
    sections.push({ heading: title, html: figure(svgs[place], `${caption} Files: ${id}.pdf, .svg, .png and .csv.`) });
  sections.push(provenance(`1 to ${seeds}`, software, [machine]));
  const optima = hasIntervals ? 'The optima are long-run values. ' : '';
  const lead = `The experiments of George and Joseph, arXiv 2506.09197, run again by bandshare. Lines are means over ${seeds} seeds, and bands their 95% intervals. ${optima}The static optimum is OPT-SS*. The light cells are the two with the lower arrival rate.`;
  writeOwnFiles(folder, {
    'claims.md': Object.values(details)
      .map((table) => renderMarkdown(table))
      .join('\n'),
    'index.html': renderPage('The paper, reproduced', lead, sections),
  });
}
