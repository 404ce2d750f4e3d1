import { holdsWords, oneLine, type TextTable } from './text-table.js';

const REPLACEMENTS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // The default text font has no straight double quote.
  '"': '\\texttt{\\char34}',
  '`': '\\textasciigrave{}',
  // After \\ or a rule, these would be read as its argument.
  '[': '{[}',
  '*': '{*}',
  '±': '$\\pm$',
  '×': '$\\times$',
  µ: '$\\mu$',
  α: '$\\alpha$',
  γ: '$\\gamma$',
  ζ: '$\\zeta$',
  η: '$\\eta$',
};

/** A float cannot break across pages, so a long table is set as several. */
const ROWS_PER_FLOAT = 42;

function escapeLatex(text: string): string {
  return oneLine(text)
    .replace(/[\\~^<>|"`[*±×µαγζη&%$#_{}]/g, (character) => REPLACEMENTS[character] ?? `\\${character}`)
    .replace(/-(?=-)/g, '-{}');
}

function float(table: TextTable, sections: TextTable['sections'], first: boolean, last: boolean): string[] {
  const alignment = table.headers.map((_, column) => (holdsWords(table, column) ? 'l' : 'r'));
  const line = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`;
  const cell = (text: string, column: number): string =>
    alignment[column] === 'l' ? escapeLatex(text) : escapeLatex(text.replace(' ± ', '±')).replace(/^-(?=\d)/, '$-$');
  const header = table.headers.map(
    (text, column) =>
      `\\shortstack[${alignment[column]}]{${text
        .split('\n')
        .map((part) => `\\strut ${escapeLatex(part)}`)
        .join('\\\\')}}`,
  );
  const body = sections.flatMap(({ heading, rows }) => [
    '\\midrule',
    ...(heading === undefined
      ? []
      : [
          line([
            `\\multicolumn{${alignment.length}}{@{}p{0.95\\linewidth}@{}}{\\raggedright\\itshape ${escapeLatex(heading)}}`,
          ]),
        ]),
    ...rows.map((row) => line(row.map(cell))),
  ]);
  return [
    '\\begin{table}[htbp]',
    '\\centering',
    `\\caption{${escapeLatex(table.title)}${first ? '' : ' (continued)'}}`,
    '\\scriptsize\\setlength{\\tabcolsep}{3pt}',
    `\\begin{tabular}{@{}${alignment.join('')}@{}}`,
    '\\toprule',
    line(header),
    ...body,
    '\\bottomrule',
    '\\end{tabular}',
    ...(last && table.notes.length > 0
      ? [`\\par\\smallskip\\parbox{\\linewidth}{${table.notes.filter(Boolean).map(escapeLatex).join(' ')}}`]
      : []),
    '\\end{table}',
  ];
}

/** A fragment to \input; it needs the booktabs package and nothing else. */
export function renderLatex(table: TextTable): string {
  const pages: TextTable['sections'][number][][] = [[]];
  let filled = 0;
  for (const section of table.sections) {
    const height = section.rows.length + 2;
    if (filled > 0 && filled + height > ROWS_PER_FLOAT) {
      pages.push([]);
      filled = 0;
    }
    pages[pages.length - 1].push(section);
    filled += height;
  }
  const floats = pages.flatMap((sections, page) => float(table, sections, page === 0, page === pages.length - 1));
  return `${['% Needs \\usepackage{booktabs}', ...floats].join('\n')}\n`;
}
