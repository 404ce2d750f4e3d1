import { oneLine } from '../io/input-error.js';
import { holdsWords, type TextTable } from './text-table.js';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/[&<>]/g, (character) => ENTITIES[character])
    .replace(/[\\`*_[\]|~$]/g, '\\$&');
}

/** At the start of a line, these would open a heading or a list. */
function paragraph(text: string): string {
  return escapeMarkdown(text)
    .trimStart()
    .replace(/^[#+=-]/, '\\$&')
    .replace(/^(\d+)([.)] )/, '$1\\$2');
}

export function renderMarkdown(table: TextTable): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const blanks = table.headers.slice(1).map(() => '');
  const body = table.sections.flatMap(({ heading, rows }) => [
    ...(heading === undefined ? [] : [line([`**${escapeMarkdown(heading).trim()}**`, ...blanks])]),
    ...rows.map((row) => line(row.map(escapeMarkdown))),
  ]);
  const rule = line(table.headers.map((_, column) => (holdsWords(table, column) ? '---' : '---:')));
  const grid = body.length === 0 ? [] : [[line(table.headers.map(escapeMarkdown)), rule, ...body].join('\n')];
  return `${[paragraph(table.title), ...grid, ...table.notes.filter(Boolean).map(paragraph)].join('\n\n')}\n`;
}
