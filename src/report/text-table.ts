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

/** What a column is, for the formats that have no room for them all. */
export interface ColumnRole {
  /** What --columns calls it. Columns of one kind may share a name, and one with none cannot be asked for. */
  readonly name: string;
  /** What `beside` calls it, where that is not its name. */
  readonly id?: string;
  readonly header: string;
  /** It holds words, which are set flush left and may be wrapped. */
  readonly words?: boolean;
  /** LaTeX adds such columns by rising rank while there is room, and those of one rank together. Without a rank, it is always there. */
  readonly rank?: number;
  /** The columns that it is never shown without, such as the guarantee of a gap. */
  readonly beside?: readonly string[];
  /** It tells whether the guarantee was kept, or by what margin. HTML puts both next to the first figure. */
  readonly guarantee?: 'verdict' | 'margin';
  /** Only LaTeX has it. */
  readonly paperOnly?: boolean;
  /** What a paper says of it under the table. */
  readonly note?: string;
  /** What a paper says under the table if the column is left out. */
  readonly noteInstead?: string;
}

/** A table as a paper sets it. The first column names the rows. */
export interface PaperTable extends Pick<TextTable, 'title' | 'sections' | 'notes'> {
  /** Added to the label of any table but the first, as in `tab:mine-differences`. */
  readonly name?: string;
  readonly columns: readonly ColumnRole[];
  /** It is written only if one of its columns is asked for. */
  readonly onRequest?: boolean;
}

export function holdsWords({ wordColumns = [0] }: TextTable, column: number): boolean {
  return wordColumns.includes(column);
}

/** The notes that apply, in order. Give one as `condition && text`, and several as a list. */
export function notesOf(...notes: readonly (string | false | undefined | readonly string[])[]): string[] {
  return notes.flat().filter((note) => typeof note === 'string');
}
