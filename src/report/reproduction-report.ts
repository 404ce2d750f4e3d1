import { join } from 'node:path';
import { SCORED_PERIODS } from '../experiments/reproduce/design.js';
import type { Figure } from '../experiments/reproduce/figures.js';
import type { Reproduction } from '../experiments/reproduce/reproduce.js';
import { grouped } from '../io/limits.js';
import { writeFileAtomically } from '../io/write-file.js';
import { drawPng } from './charts/draw.js';
import { drawPlot } from './charts/line-plot.js';
import { csvLine } from './csv.js';
import { figure, provenance, renderHtmlTable, renderPage, type Section } from './html.js';
import { renderMarkdown } from './markdown.js';
import type { TextTable } from './text-table.js';

const FIGURE_SIZE = { width: 520, heights: [210, 105], legendColumns: 4 } as const;

export function claimsTable({ claims, seeds }: Reproduction): TextTable {
  const rows = claims.map(({ claim, verdict, figure: number, test, findings }) => [
    `${claim}${/^\d/.test(number) ? ` (Fig. ${number})` : ''}`,
    verdict,
    test,
    findings.map(({ text, passes }) => `${text} (${passes ? 'yes' : 'no'})`).join('; '),
  ]);
  return {
    title: `The claims of Section VI, tested on means over ${seeds} seeds`,
    headers: ['claim', 'verdict', 'test', 'found'],
    wordColumns: [0, 1, 2, 3],
    sections: [{ rows }],
    notes: [
      `A claim holds if every part of its test passes, and does not hold if none does. "At the end" is the last ${grouped(SCORED_PERIODS)} periods, over which the optima are solved too.`,
      'The thresholds are ours, as are V = 1, the starts, the falling step and the changes, which the paper does not give. Theorem 1 is about the limit, and none of this contradicts it.',
    ],
  };
}

function* figureCsv({ panels }: Figure): Generator<string> {
  yield csvLine(['panel', 'series', 'reference', 'x', 'mean', 'low', 'high', 'seeds', 'version']);
  for (const { yTitle, lines } of panels) {
    for (const { series, reference, points } of lines) {
      for (const { x, mean, halfWidth, n } of points) {
        const figures = [0, -1, 1].map((side) => Number((mean + side * (halfWidth ?? 0)).toPrecision(6)));
        yield csvLine([yTitle.replace('\n', ' '), series, reference, x, ...figures, n, 1]);
      }
    }
  }
}

/** Writes each figure as SVG, PNG and CSV, the claims as Markdown, and index.html with all of them. */
export async function writeReproduction(reproduction: Reproduction, folder: string): Promise<void> {
  const { figures, seeds, software, machine } = reproduction;
  const sections: Section[] = [{ heading: 'Claims', html: renderHtmlTable(claimsTable(reproduction)) }];
  for (const each of figures) {
    const svg = await drawPlot(each, FIGURE_SIZE);
    writeFileAtomically(join(folder, `${each.id}.svg`), svg);
    writeFileAtomically(join(folder, `${each.id}.png`), await drawPng(svg));
    writeFileAtomically(join(folder, `${each.id}.csv`), figureCsv(each));
    sections.push({ heading: each.title, html: figure(svg, `${each.caption} Files: ${each.id}.svg, .png and .csv.`) });
  }
  sections.push({ heading: 'How this was made', html: provenance(`1 to ${seeds}`, software, [machine]) });
  writeFileAtomically(join(folder, 'claims.md'), renderMarkdown(claimsTable(reproduction)));
  const lead = `The experiments of George and Joseph, arXiv 2506.09197, run again by bandshare. Lines are means over ${seeds} seeds, and bands their 95% intervals. The light cells are the two with the lower arrival rate.`;
  writeFileAtomically(join(folder, 'index.html'), renderPage('The paper, reproduced', lead, sections));
}
