import { ON_REQUEST } from '../columns.js';
import type { ColumnRole, PaperTable } from '../text-table.js';
import { latexLines, latexWidth } from './text.js';

/** In points, of acmart's sigconf. IEEEtran's are a little wider. */
export const LINE_WIDTHS = { column: 241, page: 506 };
/** The least space between columns. */
const GAP = 3.5;
/** A header wider than this and than its figures is wrapped. */
const WIDEST_HEADER = 48;
/** An optional column is added only if the columns of words keep these widths. */
const COMFORTABLE = { names: 58, longNames: 90, words: 42 };
/** Words are wrapped to this before a table is split into panels. */
const NARROWEST = { names: 50, words: 32 };

/** A column at the width that it is given. */
export interface SetColumn {
  readonly role: ColumnRole;
  /** Its index in each of the table's rows. */
  readonly place: number;
  readonly headerLines: readonly string[];
  readonly width: number;
}

interface Measured extends SetColumn {
  readonly comfortable: number;
  readonly narrowest: number;
}

/** Without the spaces that a terminal has room for, and with a true minus. */
export function tightFigure(text: string): string {
  return text
    .replace(' ± ', '±')
    .replace(/ +/g, ' ')
    .replace(/^-(?=\d)/, '−');
}

function measure({ columns, sections }: PaperTable): Measured[] {
  const rows = sections.flatMap((section) => section.rows);
  return columns.map((role, place) => {
    const cells = rows.reduce(
      (most, row) => Math.max(most, latexWidth(role.words ? row[place] : tightFigure(row[place]))),
      0,
    );
    const room = Math.max(WIDEST_HEADER, role.words ? 0 : cells);
    const headerLines = role.header.split('\n').flatMap((line) => latexLines(line, room));
    const header = Math.max(...headerLines.map(latexWidth));
    const width = Math.max(cells, header);
    const wrappedTo = (least: number): number => (role.words ? Math.min(width, Math.max(header, least)) : width);
    // About three lines for a long name.
    const forNames = Math.min(COMFORTABLE.longNames, Math.max(COMFORTABLE.names, cells / 2.4));
    const comfortable = wrappedTo(place === 0 ? forNames : COMFORTABLE.words);
    const narrowest = wrappedTo(place === 0 ? NARROWEST.names : NARROWEST.words);
    return { role, place, headerLines, width, comfortable, narrowest };
  });
}

function total(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP, -GAP);
}

function needs({ role }: SetColumn, { role: other }: SetColumn): boolean {
  return role.beside?.includes(other.id ?? other.name) ?? false;
}

/** Narrows the columns of words, the widest first. */
function narrowed(panel: readonly Measured[], line: number): SetColumn[] {
  const widthsAt = (cap: number): number[] =>
    panel.map(({ width, narrowest }) => Math.min(width, Math.max(narrowest, cap)));
  let cap = line;
  while (cap > 0 && total(widthsAt(cap)) > line) cap--;
  return widthsAt(cap).map((width, place) => ({ ...panel[place], width }));
}

/**
 * The columns to set, in one or more panels that stand one above the other. Each panel fits the line, starts with the
 * rows' names, and has beside every column those that it needs. `names` picks the columns; without it, the table
 * takes what fits.
 */
export function layOut(table: PaperTable, line: number, names?: readonly string[]): SetColumn[][] {
  const [first, ...rest] = measure(table);
  const withNeeds = (columns: readonly Measured[]): Measured[] => [
    ...new Set(columns.flatMap((column) => [column, ...rest.filter((other) => needs(column, other))])),
  ];
  const fits = (columns: readonly Measured[], at: 'comfortable' | 'narrowest'): boolean =>
    total([first, ...columns].map((column) => column[at])) <= line;
  const inTableOrder = (columns: readonly Measured[]): Measured[] => rest.filter((column) => columns.includes(column));
  const asMuchAsFits = (): Measured[] => {
    let taken = withNeeds(rest.filter(({ role }) => role.rank === undefined));
    const ranks = new Set(rest.flatMap(({ role }) => role.rank ?? []).sort((a, b) => a - b));
    ranks.delete(ON_REQUEST);
    for (const rank of ranks) {
      const more = withNeeds([...taken, ...rest.filter(({ role }) => role.rank === rank)]);
      if (fits(more, 'comfortable')) taken = more;
    }
    return inTableOrder(taken);
  };
  const asNamed = (wanted: readonly string[]): Measured[] => {
    const named = wanted.flatMap((name) => rest.filter(({ role }) => role.name === name));
    // Columns that share a name are told apart by their neighbours, so they stay where they are.
    if (named.length > new Set(named.map(({ role }) => role.name)).size) return inTableOrder(withNeeds(named));
    return [...new Set([...named, ...withNeeds(named)])];
  };
  const chosen = names ? asNamed([...new Set(names)]) : asMuchAsFits();
  const panels: Measured[][] = [[]];
  // A column that another needs beside it is not placed alone: it goes into each panel that has the other.
  for (const column of chosen.filter((each) => !chosen.some((other) => needs(other, each)))) {
    const last = panels[panels.length - 1];
    const longer = withNeeds([...last, column]);
    if (last.length === 0 || fits(longer, 'narrowest')) panels[panels.length - 1] = longer;
    else panels.push(withNeeds([column]));
  }
  return panels.map((panel) => narrowed([first, ...chosen.filter((column) => panel.includes(column))], line));
}
