import type { TextTable } from './text-table.js';

/** The rank of a column that says nothing new. */
export const ON_REQUEST = Infinity;

/** What a column is, for the formats that have no room for them all. */
export interface ColumnRole {
  /** What --columns calls it. Columns of one kind may share a name. */
  readonly name: string;
  readonly header: string;
  /** It holds words, which are set flush left and may be wrapped. */
  readonly words?: boolean;
  /** LaTeX adds such columns by rising rank while there is room, and those of one rank together. Without a rank, it is always there. */
  readonly rank?: number;
  /** The columns that it is never shown without, such as the guarantee of a gap. */
  readonly beside?: readonly ColumnRole[];
  /** It tells whether the guarantee was kept, or by what margin. A page keeps both next to the first figure. */
  readonly guarantee?: 'verdict' | 'margin';
  /** Only LaTeX has it. */
  readonly paperOnly?: boolean;
  /** What a paper says of it under the table. */
  readonly note?: string;
  /** What it says there in its place, when the column is left out. */
  readonly noteInstead?: string;
}

export interface Column<Item> extends ColumnRole {
  readonly cell: (item: Item) => string;
}

/** A table as a paper sets it. The first column names the rows. */
export interface PaperTable extends Pick<TextTable, 'title' | 'sections' | 'notes'> {
  /** Ends its label, where it is not the first table of a file. */
  readonly name?: string;
  readonly columns: readonly ColumnRole[];
  /** It is written only if one of its columns is asked for. */
  readonly onRequest?: boolean;
}

export interface Group<Item> {
  readonly heading?: string;
  readonly items: readonly Item[];
}

interface TableParts<Item> extends Pick<TextTable, 'title' | 'notes'> {
  readonly columns: readonly Column<Item>[];
  readonly groups: readonly Group<Item>[];
  /** A paper's title and notes, where they differ: it names no flags, and explains only the columns that it shows. */
  readonly paper: Partial<Omit<PaperTable, 'columns' | 'sections'>>;
}

/** The first column of most tables. */
export function nameColumn<Item>(cell: (item: Item) => string): Column<Item> {
  return { name: '', header: '', words: true, cell };
}

export function tableOf<Item>({ title, notes, columns, groups, paper }: TableParts<Item>): TextTable {
  const sectionsOf = (shown: readonly Column<Item>[]): TextTable['sections'] =>
    groups.map(({ heading, items }) => ({ heading, rows: items.map((item) => shown.map(({ cell }) => cell(item))) }));
  const shown = columns.filter(({ paperOnly }) => !paperOnly);
  const placesOf = (holds: (column: ColumnRole) => unknown): number[] =>
    [...shown.keys()].filter((place) => holds(shown[place]));
  return {
    title,
    headers: shown.map(({ header }) => header),
    wordColumns: placesOf(({ words }) => words),
    guaranteeColumns: ['verdict', 'margin'].flatMap((kind) => placesOf(({ guarantee }) => guarantee === kind)),
    sections: sectionsOf(shown),
    notes,
    forPaper: () => ({ title, notes, ...paper, columns, sections: sectionsOf(columns) }),
  };
}
