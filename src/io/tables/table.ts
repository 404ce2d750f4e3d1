import { InputError, quote, suggest } from '../input-error.js';
import { type CellReader, lineAt } from './records.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;

/** The numbers below `count` that pass a test, in rising order. */
export function indicesWhere(count: number, keeps: (index: number) => boolean): Uint32Array {
  const indices = new Uint32Array(count);
  let kept = 0;
  for (let index = 0; index < count; index++) if (keeps(index)) indices[kept++] = index;
  return indices.subarray(0, kept);
}

/** Rows and columns from delimited text, without titles, comments and empty rows. */
export class Table {
  readonly rowCount: number;

  constructor(
    readonly origin: string,
    readonly header: readonly string[] | undefined,
    readonly width: number,
    private readonly reader: CellReader,
    private readonly starts: Uint32Array,
    /** As the user gave it; otherwise each column's numbers decide. */
    readonly decimalMark?: (typeof DECIMAL_MARKS)[number],
  ) {
    this.rowCount = starts.length;
  }

  get delimiter(): string {
    return this.reader.delimiter;
  }

  /** The columns' names; in a table with no header, their numbers from 1. */
  get names(): readonly string[] {
    return this.header ?? Array.from({ length: this.width }, (_, column) => String(column + 1));
  }

  cell(row: number, column: number): string {
    return this.reader.cell(this.starts[row], column);
  }

  /** A whole row, which is quicker than each of its cells. It may be shorter than the table is wide. */
  cells(row: number): string[] {
    return this.reader.cells(this.starts[row]);
  }

  /** Whether the file has this anywhere: a quick test before a search through the cells. */
  mentions(pattern: RegExp): boolean {
    return pattern.test(this.reader.text);
  }

  /** The file and the line that a row starts on. It is counted afresh, so this is for messages only. */
  place(row: number): string {
    return `${this.origin}:${lineAt(this.reader.text, this.starts[row])}`;
  }

  /** The first row that passes a test, or −1. */
  findRow(test: (row: number) => boolean): number {
    return this.starts.findIndex((_, row) => test(row));
  }

  filter(keeps: (row: number) => boolean): Table {
    const rows = indicesWhere(this.rowCount, keeps);
    for (let at = 0; at < rows.length; at++) rows[at] = this.starts[rows[at]];
    return this.copy(rows);
  }

  head(rows: number): Table {
    return this.copy(this.starts.subarray(0, rows));
  }

  withDecimalMark(mark: Table['decimalMark']): Table {
    return this.copy(this.starts, mark);
  }

  private copy(starts: Uint32Array, mark = this.decimalMark): Table {
    return new Table(this.origin, this.header, this.width, this.reader, starts, mark);
  }
}

/** A header as it is compared: without case, spaces or punctuation. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Whether the header has all of these names, given as `plainName` writes them. */
export function hasColumns({ header = [] }: Table, ...names: readonly string[]): boolean {
  return names.every((name) => header.some((candidate) => plainName(candidate) === name));
}

/** The columns whose names pass a test. */
export function columnsWhere(table: Table, test: (name: string, column: number) => unknown): number[] {
  return table.names.flatMap((name, column) => (test(name, column) ? [column] : []));
}

/** The columns that a name may stand for: those spelled just so, else those spelled like it, else the one of that number. */
export function columnsNamed(table: Table, name: string): number[] {
  const searches = [
    columnsWhere(table, (candidate) => candidate === name),
    columnsWhere(table, (candidate) => plainName(candidate) === plainName(name)),
    columnsWhere(table, (_, column) => String(column + 1) === name),
  ];
  return searches.find(({ length }) => length > 0) ?? [];
}

/** The column that the user named, by its header or by its number from 1. */
export function namedColumn(table: Table, name: string): number {
  const matches = columnsNamed(table, name);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    const numbers = matches.map((column) => column + 1).join(' or ');
    throw new InputError(`${table.origin}: has ${matches.length} columns named ${quote(name)}. Give ${numbers}.`);
  }
  throw new InputError(`${table.origin}: has no column ${quote(name)}. ${suggest(name, table.names)}`);
}

/** What to call a column so that `namedColumn` finds it: its header, or its number where that is blank or repeated. */
export function nameOf(table: Table, column: number): string {
  const name = table.names[column];
  return name && name.length <= 200 && columnsNamed(table, name).length === 1 ? name : String(column + 1);
}

export function cellFault(table: Table, row: number, column: number, message: string): InputError {
  const name = table.header?.[column] ? quote(table.header[column]) : column + 1;
  return new InputError(`${table.place(row)}: column ${name}: ${quote(table.cell(row, column))} ${message}`);
}
