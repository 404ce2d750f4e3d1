import { capitalised } from '../number-text.js';
import type { PaperTable } from '../text-table.js';
import { holdsWords, type TextTable } from '../text-table.js';
import { shortened } from '../wrap.js';
import { floatBodies, LEADING } from './floats.js';
import { LINE_WIDTHS, layOut } from './layout.js';
import type { LatexOptions } from './options.js';
import { breakable, latexLines } from './text.js';

/** In points, for a caption and rows. With its notes, a float stays under acmart's page of 626. */
const TALLEST_FLOAT = 520;
/** A caption is set in up to 9 pt bold, which is this much wider and taller than the table's type. */
const CAPTION_SCALE = 1.3;
const LONGEST_TITLE = 400;
/** LaTeX gives up when too many floats are waiting for a page: 52, or 18 before 2015. */
const FLOATS_AT_ONCE = 16;

const FLUSH = '\\clearpage % Without this, acmart drops floats that still wait for a page when the document ends.';

/** acmart stretches letters to fill a line, and stops if one of them, such as $, is installed only as a bitmap. */
const NO_STRETCHING = '\\ifdefined\\pdfadjustspacing\\pdfadjustspacing=0 \\fi';

function paperTableOf(table: TextTable): PaperTable {
  const columns = table.headers.map((header, place) => ({ name: '', header, words: holdsWords(table, place) }));
  return table.forPaper?.() ?? { ...table, columns };
}

function namesIn({ columns }: Pick<PaperTable, 'columns'>): string[] {
  return [...new Set(columns.map(({ name }) => name).filter(Boolean))];
}

/** A title starts with the scenario's name, which has no place under a caption of the user's own. */
function withoutSubject(table: PaperTable): PaperTable {
  return { ...table, title: capitalised(table.title.replace(/^.*?: /s, '')) };
}

function floatsOf(table: PaperTable, { columns: names, fullWidth, caption, label }: LatexOptions): string[] {
  const line = fullWidth ? LINE_WIDTHS.page : LINE_WIDTHS.column;
  const panels = layOut(table, line, names);
  const shown = panels.flat().map(({ role }) => role);
  const ofColumns = table.columns.map((role) => (shown.includes(role) ? role.note : role.noteInstead) ?? '');
  // The table's own title says what its figures are, which the user's caption need not.
  const ownTitle = caption === undefined ? '' : `${table.title}.`;
  const notes = [...new Set([ownTitle, ...ofColumns, ...table.notes])].filter(Boolean);
  const title = caption ?? shortened(table.title, LONGEST_TITLE);
  const captionHeight = CAPTION_SCALE * LEADING * (latexLines(title, line / CAPTION_SCALE).length + 2);
  const room = Math.max(TALLEST_FLOAT / 4, TALLEST_FLOAT - captionHeight);
  const leftOut = namesIn(table).filter((name) => !shown.some((role) => role.name === name));
  const environment = fullWidth ? 'table*' : 'table';
  return floatBodies({ ...table, notes }, panels, { line, room }).map((body, page) =>
    [
      ...(page === 0 && leftOut.length > 0 ? [`% Not shown: ${leftOut.join(', ')}. --columns picks them.`] : []),
      `\\begin{${environment}}[${fullWidth ? 'tp' : 'htbp'}]`,
      '\\centering',
      NO_STRETCHING,
      `\\caption{${breakable(title, LINE_WIDTHS.column / 2)}${page === 0 ? '' : ' (continued)'}}`,
      ...(page === 0 && label !== undefined ? [`\\label{${label}}`] : []),
      // A hyphen that TeX added would pass for part of a name.
      `\\fontsize{8}{${LEADING}}\\selectfont\\setlength{\\tabcolsep}{1pt}\\hyphenpenalty=10000`,
      ...body,
      `\\end{${environment}}`,
    ].join('\n'),
  );
}

/**
 * A fragment to \input, which needs the booktabs package and nothing else. Each table fits a column of IEEEtran and of
 * acmart in 8 pt type. With `columns`, only the tables that have one of them are written.
 */
export function renderLatex(given: readonly TextTable[], options: LatexOptions = {}): string {
  const { columns, caption, label, fullWidth } = options;
  const all = given.map(paperTableOf);
  const named = all.filter((table) => namesIn(table).some((name) => columns?.includes(name)));
  const tables = named.length > 0 ? named : all.filter(({ onRequest }) => !onRequest);
  const absent = (columns ?? []).filter((name) => !all.some((table) => namesIn(table).includes(name)));
  const byTable = tables.map((table, place) =>
    floatsOf(caption === undefined ? table : withoutSubject(table), {
      fullWidth,
      columns: named.length > 0 ? columns : undefined,
      caption: place === 0 ? caption : undefined,
      label: label && (place === 0 ? label : `${label}-${table.name ?? place + 1}`),
    }),
  );
  const floats = byTable.flat();
  const long = floats.length > 2 && floats.length > tables.length;
  const lines = [
    '% Needs \\usepackage{booktabs}',
    ...(absent.length > 0 ? [`% These results have no column for: ${absent.join(', ')}.`] : []),
    ...floats.map((float, place) => (place > 0 && place % FLOATS_AT_ONCE === 0 ? `\\clearpage\n${float}` : float)),
    ...(long ? [FLUSH] : []),
  ];
  return `${lines.join('\n')}\n`;
}
