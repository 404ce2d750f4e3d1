import { renderLatex } from './latex.js';
import { renderMarkdown } from './markdown.js';
import { renderTerminal } from './terminal.js';
import type { TextTable } from './text-table.js';

const RENDERERS = { terminal: renderTerminal, markdown: renderMarkdown, latex: renderLatex };

export type TableFormat = keyof typeof RENDERERS;

export function renderTables(tables: readonly TextTable[], format: TableFormat): string {
  return tables.map(RENDERERS[format]).join('\n');
}
