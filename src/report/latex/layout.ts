import { type ColumnRole, ON_REQUEST, type PaperTable } from '../columns.js';
import { latexLines, latexWidth } from './text.js';

/** In points, of acmart's sigconf. IEEEtran's are a little wider. */
export const LINE_WIDTHS = { column: 241, page: 506 };
/** The least space between columns. */
const GAP = 4.5;
/** A header wider than this and than its figures is wrapped. */
const WIDEST_HEADER = 44;
/** Words are wrapped to no less than this, unless nothing else makes the table fit. */
const NARROWEST = { names: 58, words: 42, forced: 30 };

/** A column at the width that it is given. */
export interface SetColumn {
  readonly role: ColumnRole;
  /** In the table's rows. */
  readonly place: number;
  readonly headerLines: readonly string[];
  readonly width: number;
}

interface Measured extends SetColumn {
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
    // A long name is given more room, so that it takes about three lines.
    const wrapped = place === 0 ? Math.min(90, Math.max(NARROWEST.names, cells / 2.4)) : NARROWEST.words;
    return {
      role,
      place,
      headerLines,
      width,
      narrowest: role.words ? Math.min(width, Math.max(header, wrapped)) : width,
    };
  });
}

function total(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP, -GAP);
}

/** Narrows the columns of words, the widest first. */
function narrowed(panel: readonly Measured[], line: number): SetColumn[] {
  const forced = total(panel.map(({ narrowest }) => narrowest)) > line;
  const widthsAt = (cap: number): number[] =>
    panel.map(({ role, width, narrowest, headerLines }) => {
      const least = forced ? Math.max(...headerLines.map(latexWidth)) : narrowest;
      return role.words ? Math.min(width, Math.max(least, cap)) : width;
    });
  let cap = line;
  while (cap > NARROWEST.forced && total(widthsAt(cap)) > line) cap--;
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
    ...new Set(columns.flatMap((column) => [column, ...rest.filter(({ role }) => column.role.beside?.includes(role))])),
  ];
  const fits = (columns: readonly Measured[]): boolean =>
    total([first, ...columns].map(({ narrowest }) => narrowest)) <= line;
  const inTableOrder = (columns: readonly Measured[]): Measured[] => rest.filter((column) => columns.includes(column));
  const asMuchAsFits = (): Measured[] => {
    let taken = withNeeds(rest.filter(({ role }) => role.rank === undefined));
    const ranks = new Set(rest.flatMap(({ role }) => role.rank ?? []).sort((a, b) => a - b));
    ranks.delete(ON_REQUEST);
    for (const rank of ranks) {
      const more = withNeeds([...taken, ...rest.filter(({ role }) => role.rank === rank)]);
      if (fits(more)) taken = more;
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
  // A column that is there for another's sake goes wherever that one goes.
  for (const column of chosen.filter(({ role }) => !chosen.some((other) => other.role.beside?.includes(role)))) {
    const last = panels[panels.length - 1];
    const longer = withNeeds([...last, column]);
    if (last.length === 0 || fits(longer)) panels[panels.length - 1] = longer;
    else panels.push(withNeeds([column]));
  }
  return panels.map((panel) => narrowed([first, ...chosen.filter((column) => panel.includes(column))], line));
}
