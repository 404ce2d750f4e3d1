import type { ColumnRole, PaperTable, TextTable } from './text-table.js';

/** The columns of each table of a comparison or a study, in order. `tables/result-columns.ts` defines them. */
export const LAYOUTS = {
  comparison: ['qoe', 'within', 'gap', 'second-gap', 'kept', 'satisfied', 'hinge'],
  matched: ['matched-qoe', 'matched-bounds', 'matched-gap', 'verdict'],
  details: ['bounds', 'aimed-at', 'gain', 'dynamic-gap', 'verdict', 'exchanges', 'time'],
  ceilings: ['own-qoe', 'ceiling', 'ceiling-gap', 'verdict'],
  means: ['qoe', 'gain', 'gap', 'second-gap', 'misses', 'satisfied', 'shortfall', 'kept', 'hinge', 'seeds'],
  differences: ['diff-qoe', 'diff-misses', 'diff-satisfied', 'diff-shortfall', 'pairs'],
} as const;
export type ColumnName = (typeof LAYOUTS)[keyof typeof LAYOUTS][number];

/** The rank of a column that LaTeX shows only if --columns names it. */
export const ON_REQUEST = Infinity;

export interface Column<Item> extends ColumnRole {
  readonly cell: (item: Item) => string;
}

export interface Group<Item> {
  readonly heading?: string;
  readonly items: readonly Item[];
}

export interface TableParts<Item> extends Pick<TextTable, 'title' | 'notes'> {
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
