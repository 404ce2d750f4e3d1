import type { LatexOptions } from './latex/options.js';
import { renderLatex } from './latex/render-latex.js';
import { renderMarkdown } from './markdown.js';
import { renderTerminal } from './terminal.js';
import type { TextTable } from './text-table.js';

const RENDERERS = { terminal: renderTerminal, markdown: renderMarkdown };

export type TableFormat = keyof typeof RENDERERS | 'latex';

export function renderTables(tables: readonly TextTable[], format: TableFormat, latex?: LatexOptions): string {
  return format === 'latex' ? renderLatex(tables, latex) : tables.map(RENDERERS[format]).join('\n');
}
