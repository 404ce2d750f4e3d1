import stringWidth from 'string-width';
import { holdsWords, oneLine, type TextTable } from './text-table.js';

export const TERMINAL_WIDTH = 100;
const NARROWEST_WORDS = 12;

function widthOf(text: string): number {
  return /^[\x20-\x7e±×µζ]*$/.test(text) ? text.length : stringWidth(text);
}

/** Breaks at spaces, and inside a word only if it is wider than a line. */
export function wrap(text: string, width = TERMINAL_WIDTH): string[] {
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

/** Fits 100 columns where it can, by wrapping the widest column of words. */
export function renderTerminal(table: TextTable): string {
  const headers = table.headers.map((header) => header.split('\n'));
  const rows = table.sections.flatMap((section) => section.rows);
  const widths = headers.map((lines, column) =>
    rows.reduce((most, row) => Math.max(most, widthOf(oneLine(row[column]))), Math.max(...lines.map(widthOf))),
  );
  const total = (): number => widths.reduce((sum, width) => sum + width + 2, -2);
  const [widest] = (table.wordColumns ?? [0]).toSorted((a, b) => widths[b] - widths[a]);
  if (total() > TERMINAL_WIDTH)
    widths[widest] = Math.min(widths[widest], Math.max(NARROWEST_WORDS, widths[widest] + TERMINAL_WIDTH - total()));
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
