import { oneLine } from '../io/input-error.js';
import { lateImport } from '../io/late-import.js';
import { holdsWords, type TextTable } from './text-table.js';

const stringWidth = lateImport<(text: string) => number>('string-width');

const TERMINAL_WIDTH = 100;
const LONGEST_WHOLE_WORD = 17;

function widthOf(text: string): number {
  return /^[\x20-\x7e±×µζ]*$/.test(text) ? text.length : stringWidth()(text);
}

/** Breaks at spaces, and inside a word only if it is wider than a line. */
function wrap(text: string, width = TERMINAL_WIDTH): string[] {
  const lines = [''];
  for (const word of oneLine(text).split(' ')) {
    const joined = lines.at(-1) === '' ? word : `${lines.at(-1)} ${word}`;
    if (widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else {
      if (lines.at(-1) !== '') lines.push('');
      for (const character of word) {
        if (widthOf(lines.at(-1) + character) > width) lines.push('');
        lines[lines.length - 1] += character;
      }
    }
  }
  return lines;
}

function naturalWidths({ headers, sections }: TextTable, measure: (text: string) => number): number[] {
  const rows = sections.flatMap((section) => section.rows);
  return headers.map((header, column) =>
    rows.reduce(
      (most, row) => Math.max(most, measure(oneLine(row[column]))),
      Math.max(...header.split('\n').map(widthOf)),
    ),
  );
}

function totalWidth(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + 2, -2);
}

/** Narrows the columns of words, the widest first, but not past their longest word unless that is very long. */
function fittedWidths(table: TextTable): number[] {
  const widths = naturalWidths(table, widthOf);
  const narrowest = naturalWidths(table, (text) =>
    Math.min(LONGEST_WHOLE_WORD, Math.max(...text.split(' ').map(widthOf))),
  );
  while (totalWidth(widths) > TERMINAL_WIDTH) {
    const [widest] = [...widths.keys()]
      .filter((column) => holdsWords(table, column) && widths[column] > narrowest[column])
      .sort((a, b) => widths[b] - widths[a]);
    if (widest === undefined) break;
    widths[widest]--;
  }
  return widths;
}

function withTightIntervals(table: TextTable): TextTable {
  const tighten = (cell: string, column: number): string =>
    holdsWords(table, column) ? cell : cell.replace(' ± ', '±');
  return {
    ...table,
    sections: table.sections.map((section) => ({ ...section, rows: section.rows.map((row) => row.map(tighten)) })),
  };
}

/** Fits 100 columns wherever the figures themselves do. */
export function renderTerminal(given: TextTable): string {
  const table = totalWidth(naturalWidths(given, widthOf)) > TERMINAL_WIDTH ? withTightIntervals(given) : given;
  const headers = table.headers.map((header) => header.split('\n'));
  const rows = table.sections.flatMap((section) => section.rows);
  const widths = fittedWidths(table);
  const layOut = (cells: readonly (readonly string[])[], fromBottom: boolean): string[] => {
    const height = Math.max(...cells.map((lines) => lines.length));
    return Array.from({ length: height }, (_, line) => {
      const padded = cells.map((lines, column) => {
        const text = lines[fromBottom ? line - height + lines.length : line] ?? '';
        const padding = ' '.repeat(Math.max(0, widths[column] - widthOf(text)));
        return holdsWords(table, column) ? text + padding : padding + text;
      });
      return padded.join('  ').trimEnd();
    });
  };
  const body = table.sections.flatMap(({ heading, rows: own }, place) => [
    ...(heading === undefined ? [] : [...(place > 0 ? [''] : []), ...wrap(heading)]),
    ...own.flatMap((row) =>
      layOut(
        row.map((cell, column) => wrap(cell, widths[column])),
        false,
      ),
    ),
  ]);
  const grid =
    rows.length === 0
      ? []
      : ['', ...layOut(headers, true), widths.map((width) => '-'.repeat(width)).join('  '), ...body];
  const notes = table.notes.length === 0 ? [] : ['', ...table.notes.flatMap((note) => wrap(note))];
  return `${[...wrap(table.title), ...grid, ...notes].join('\n')}\n`;
}
