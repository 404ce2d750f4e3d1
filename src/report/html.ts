import { oneLine } from '../io/input-error.js';
import { describeMachine, type Machine } from '../io/process/machine.js';
import { holdsWords, type TextTable } from './text-table.js';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

const STYLE = `
body { margin: 0; color: #1c2430; background: #fff; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 66rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; }
p.note + p:not(.note) { margin-top: 1.8rem; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 0 0 .4rem; }
h2 { font-size: 1.2rem; margin: 2.4rem 0 .5rem; padding-top: .8rem; border-top: 1px solid #d8dde4; }
h1, p, dd, figcaption { overflow-wrap: anywhere; }
p { max-width: 48rem; margin: .5rem 0; }
nav a { display: inline-block; margin-right: 1rem; }
a { color: #005a96; }
.note, figcaption { color: #4a5565; font-size: .875rem; }
.scroll { overflow-x: auto; margin: .6rem 0; }
table { border-collapse: collapse; width: 100%; font-size: .875rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .55rem; text-align: right; white-space: nowrap; vertical-align: top; }
thead th { border-bottom: 2px solid #1c2430; vertical-align: bottom; }
td { border-bottom: 1px solid #e6e9ee; }
.words { text-align: left; }
.prose .words { white-space: normal; min-width: 7rem; }
tr > :first-child:not([colspan]) { position: sticky; left: 0; background: #fff; }
.prose tr > :first-child { position: static; }
th[colspan] { background: #eef2f6; white-space: normal; }
th[colspan] span { display: block; position: sticky; left: .55rem; max-width: calc(100vw - 3.2rem); overflow-wrap: anywhere; }
.charts { display: grid; gap: 1.2rem 2rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr)); }
figure { margin: 0; }
figure svg { display: block; width: 100%; max-width: 27rem; height: auto; }
figcaption { margin: .3rem 0; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1rem; font-size: .9rem; }
dt { font-weight: 600; } dd { margin: 0; }
pre { overflow-x: auto; background: #f4f6f9; padding: .8rem; font-size: .8rem; }
@media (max-width: 40rem) {
  .scroll:not(:has(.prose))::before { content: 'Scroll sideways for every column.'; position: sticky; left: 0; color: #4a5565; font-size: .8rem; }
  table { font-size: .8rem; }
  th, td { padding: .3rem; }
  table:not(.prose) thead th { white-space: normal; overflow-wrap: break-word; max-width: 7rem; }
  table:not(.prose) td.words { white-space: normal; overflow-wrap: anywhere; min-width: 6.6rem; }
  th[colspan] span { left: .3rem; }
  .prose thead { display: none; }
  .prose tr { display: block; border-bottom: 1px solid #d8dde4; padding: .4rem 0; }
  .prose td { display: block; border: 0; padding: .1rem 0; }
  .prose td:nth-child(-n + 2) { font-weight: 600; }
}
@media print { .scroll { overflow: visible; } figure { break-inside: avoid; } nav { display: none; } }
`;

export function paragraph(text: string, className?: string): string {
  return `<p${className ? ` class="${className}"` : ''}>${escapeHtml(oneLine(text))}</p>`;
}

/** The guarantee moves up beside the first figure, so that a narrow screen shows the two together. */
function columnOrder({ headers, guaranteeColumns = [] }: TextTable): number[] {
  const others = [...headers.keys()].filter((column) => !guaranteeColumns.includes(column));
  return [...others.slice(0, 2), ...guaranteeColumns, ...others.slice(2)];
}

export function renderHtmlTable(table: TextTable): string {
  const order = columnOrder(table);
  const cell = (tag: string, html: string, column: number): string =>
    `<${tag}${holdsWords(table, column) ? ' class="words"' : ''}>${html}</${tag}>`;
  const header = order
    .map((column) => cell('th', escapeHtml(table.headers[column]).replaceAll('\n', '<br>'), column))
    .join('');
  const bodies = table.sections.map(({ heading, rows }) => {
    const top =
      heading === undefined
        ? ''
        : `<tr><th class="words" colspan="${table.headers.length}"><span>${escapeHtml(oneLine(heading))}</span></th></tr>`;
    return `<tbody>${top}${rows.map((row) => `<tr>${order.map((column) => cell('td', escapeHtml(oneLine(row[column])), column)).join('')}</tr>`).join('\n')}</tbody>`;
  });
  const prose = table.headers.every((_, column) => holdsWords(table, column));
  const grid = `<div class="scroll"><table${prose ? ' class="prose"' : ''}><thead><tr>${header}</tr></thead>${bodies.join('\n')}</table></div>`;
  return [paragraph(table.title), grid, ...table.notes.filter(Boolean).map((note) => paragraph(note, 'note'))].join(
    '\n',
  );
}

export interface Section {
  readonly heading: string;
  readonly html: string;
}

export function figure(svg: string, caption: string): string {
  return `<figure><figcaption>${escapeHtml(oneLine(caption))}</figcaption>${svg}</figure>`;
}

/** The last section of a page. `more` is HTML. */
export function provenance(
  seeds: string,
  software: Readonly<Record<string, string>>,
  machines: readonly Machine[],
  more = '',
): Section {
  const entries = {
    Seeds: seeds,
    Versions: Object.entries(software)
      .map((pair) => pair.join(' '))
      .join(', '),
    Machine: machines.map(describeMachine).join('; '),
  };
  const items = Object.entries(entries).map(([term, text]) => `<dt>${term}</dt><dd>${escapeHtml(text)}</dd>`);
  return { heading: 'How this was made', html: `<dl>${items.join('')}</dl>${more}` };
}

/** A whole page with no scripts, which loads nothing. */
export function renderPage(title: string, lead: string, sections: readonly Section[]): string {
  const name = escapeHtml(oneLine(title));
  const links = sections
    .map(({ heading }, place) => `<a href="#part-${place + 1}">${escapeHtml(heading.split(':')[0])}</a>`)
    .join(' ');
  const body = sections
    .map(({ heading, html }, place) => `<h2 id="part-${place + 1}">${escapeHtml(heading)}</h2>\n${html}`)
    .join('\n');
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${name}</title><style>${STYLE}</style></head>
<body><main><h1>${name}</h1>${paragraph(lead)}<nav>${links}</nav>
${body}
</main></body>
</html>
`;
}
