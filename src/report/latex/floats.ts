import type { PaperTable } from '../text-table.js';
import { shortened } from '../wrap.js';
import { type SetColumn, tightFigure } from './layout.js';
import { breakable, escapeLatex, latexLines, latexWidth } from './text.js';

/** In points: the distance between lines of 8 pt type, and what a rule takes with the space around it. */
export const LEADING = 9.5;
const RULE = 6;
/** Later lines of a wrapped name are indented, so that they do not pass for rows. */
const HANG = 5;
/** Notes may run on below the room for rows, so that a few of them do not get a float to themselves. */
const NOTES_ROOM = 90;
/** In characters. Longer text is shortened, so that no single row, heading or note is taller than a float. */
const LONGEST = { cell: 240, paragraph: 1200 };

/** Source that stays on one page, and its height. */
interface Block {
  readonly lines: readonly string[];
  readonly height: number;
}

function rowLine(cells: readonly string[]): string {
  return `${cells.join(' & ')} \\\\`;
}

function cellBlock(given: string, { role, width }: SetColumn): Block {
  if (!role.words) {
    // A verdict stands flush left and its figure flush right, so that both line up.
    const figure = escapeLatex(tightFigure(given)).replace(/^(yes|NO) /, '$1\\hfill\\ ');
    return { lines: [figure], height: LEADING };
  }
  const text = shortened(given, LONGEST.cell);
  if (latexWidth(text) <= width) return { lines: [escapeLatex(text)], height: LEADING };
  const box = `\\parbox[t]{${width.toFixed(1)}pt}{\\raggedright\\hangindent=${HANG}pt\\strut ${breakable(text, width - HANG)}\\strut}`;
  return { lines: [box], height: LEADING * latexLines(text, width - HANG).length };
}

function rowBlock(row: readonly string[], panel: readonly SetColumn[]): Block {
  const cells = panel.map((column) => cellBlock(row[column.place], column));
  return {
    lines: [rowLine(cells.map(({ lines }) => lines[0]))],
    height: Math.max(...cells.map(({ height }) => height)),
  };
}

function headingBlock(heading: string | undefined, columns: number, line: number): Block {
  if (heading === undefined) return { lines: ['\\midrule'], height: RULE };
  const text = shortened(heading, LONGEST.paragraph);
  // It takes no width, or the last column would be stretched to hold it. An italic letter can be wider than its roman.
  const box = `\\makebox[0pt][l]{\\parbox[t]{\\linewidth}{\\raggedright\\itshape\\strut ${breakable(text, line / 2)}\\strut}}`;
  return {
    lines: ['\\midrule', rowLine([`\\multicolumn{${columns}}{@{}l@{}}{${box}}`])],
    height: RULE + LEADING * latexLines(text, 0.9 * line).length,
  };
}

function openingBlock(panel: readonly SetColumn[]): Block {
  const alignment = panel.map(({ role }) => (role.words ? 'l' : 'r'));
  const headers = panel.map(({ headerLines }, place) => {
    const text = headerLines.map(escapeLatex).join('\\\\');
    return headerLines.length > 1 ? `\\begin{tabular}[b]{@{}${alignment[place]}@{}}${text}\\end{tabular}` : text;
  });
  return {
    lines: [
      `\\begin{tabular*}{\\linewidth}{@{\\extracolsep{\\fill}}${alignment.join('')}@{}}`,
      '\\toprule',
      rowLine(headers),
    ],
    height: 3 * RULE + LEADING * Math.max(...panel.map(({ headerLines }) => headerLines.length)),
  };
}

const CLOSING = ['\\bottomrule', '\\end{tabular*}\\par\\smallskip'];

function heightOf(blocks: readonly Block[]): number {
  return blocks.reduce((sum, { height }) => sum + height, 0);
}

/** A float cannot break across pages, so a long table is set as several. Returns the body of each. */
export function floatBodies(
  { sections, notes }: Pick<PaperTable, 'sections' | 'notes'>,
  panels: readonly (readonly SetColumn[])[],
  { line, room }: { readonly line: number; readonly room: number },
): string[][] {
  const bodies: string[][] = [[]];
  let filled = 0;
  const add = (...blocks: readonly Block[]): void => {
    bodies[bodies.length - 1].push(...blocks.flatMap(({ lines }) => lines));
    filled += heightOf(blocks);
  };
  const lacksRoom = (blocks: readonly Block[]): boolean => filled > 0 && filled + heightOf(blocks) > room;
  const turnPage = (): void => {
    bodies.push([]);
    filled = 0;
  };
  const closing = { lines: CLOSING, height: 0 };
  for (const panel of panels) {
    const opening = openingBlock(panel);
    let open = false;
    for (const section of sections) {
      const heading = headingBlock(section.heading, panel.length, line);
      const rows = section.rows.map((row) => rowBlock(row, panel));
      // A section is split only if it is long.
      const runs = heightOf(rows) <= room / 2 ? [rows] : rows.map((row) => [row]);
      for (const [place, run] of runs.entries()) {
        const start = (): Block[] => (open ? (place === 0 ? [heading] : []) : [opening, heading]);
        if (lacksRoom([...start(), ...run])) {
          if (open) add(closing);
          open = false;
          turnPage();
        }
        add(...start(), ...run);
        open = true;
      }
    }
    if (open) add(closing);
  }
  let paragraph: string[] = [];
  const notesBlock = (texts: readonly string[]): Block => ({
    lines: [`\\parbox{\\linewidth}{\\raggedright ${texts.map((text) => breakable(text, line / 2)).join('\n')}}`],
    height: LEADING * latexLines(texts.join(' '), line).length,
  });
  for (const note of notes.map((text) => shortened(text, LONGEST.paragraph))) {
    if (filled + notesBlock([...paragraph, note]).height > room + NOTES_ROOM) {
      if (paragraph.length > 0) add(notesBlock(paragraph));
      paragraph = [];
      turnPage();
    }
    paragraph.push(note);
  }
  if (paragraph.length > 0) add(notesBlock(paragraph));
  return bodies;
}
