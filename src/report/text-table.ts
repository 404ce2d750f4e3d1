import type { PaperTable } from './columns.js';

/** A table of plain text, ready for any format. Nothing in it is escaped yet. */
export interface TextTable {
  readonly title: string;
  /** A \n in a header is where it may be broken. */
  readonly headers: readonly string[];
  /** The columns that hold words and are set flush left; the first only, by default. */
  readonly wordColumns?: readonly number[];
  /** The columns that tell whether the guarantee was kept. */
  readonly guaranteeColumns?: readonly number[];
  readonly sections: readonly { readonly heading?: string; readonly rows: readonly (readonly string[])[] }[];
  /** An empty one leaves a blank line in the terminal. */
  readonly notes: readonly string[];
  /** Without it, LaTeX shows every column and note. */
  readonly forPaper?: () => PaperTable;
}

export function holdsWords({ wordColumns = [0] }: TextTable, column: number): boolean {
  return wordColumns.includes(column);
}

/** Users' text on one line, without the control characters that could move a cursor or end a row. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}
