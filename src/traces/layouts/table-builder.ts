import { InputError } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import { CellReader } from '../../io/tables/records.js';
import { Table } from '../../io/tables/table.js';

const ROWS_IN_A_PIECE = 4096;

/** Each line of a text, with its number from 1. */
export function* numberedLines(text: string): Generator<[line: string, number: number]> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    yield [text.slice(start, end), number];
    start = end + 1;
  }
}

/** Makes a table of records that are not delimited text. Each row keeps its line, so that messages can name it. */
export class TableBuilder {
  private readonly columns = new Map<string, number>();
  private readonly starts: number[] = [];
  private readonly pieces: string[] = [];
  private rows: string[] = [];
  private length = 0;
  private line = 1;

  constructor(private readonly origin: string) {}

  /** Of fields with one name, the first counts. */
  add(line: number, fields: Iterable<readonly [name: string, value: string]>): void {
    const cells: string[] = [];
    for (const [name, value] of fields) {
      this.expect(name);
      cells[this.columns.get(name) as number] ??= value.replace(/[\t\n"]/g, ' ');
    }
    if (this.columns.size > LIMITS.tableColumns || this.starts.length === LIMITS.tableRows) {
      throw new InputError(
        `${this.origin}:${line}: has more than ${grouped(LIMITS.tableColumns)} columns or ${grouped(LIMITS.tableRows)} rows. Split or shorten it.`,
      );
    }
    // Records may share a line, so each is filled out to the width that is known, and one more cell ends it.
    cells.length = this.columns.size + 1;
    const breaks = '\n'.repeat(line - this.line);
    const row = breaks + cells.join('\t');
    this.starts.push(this.length + breaks.length);
    this.length += row.length;
    this.line = line;
    if (this.rows.push(row) < ROWS_IN_A_PIECE) return;
    this.pieces.push(this.rows.join(''));
    this.rows = [];
  }

  /** Makes a column known before any row has it, which records that share a line need. */
  expect(name: string): void {
    if (!this.columns.has(name)) this.columns.set(name, this.columns.size);
  }

  /** Nothing if there was no record. */
  build(): Table | undefined {
    if (this.starts.length === 0 || this.columns.size === 0) return undefined;
    const reader = new CellReader([...this.pieces, ...this.rows].join(''), '\t', this.columns.size);
    return new Table(this.origin, [...this.columns.keys()], this.columns.size, reader, Uint32Array.from(this.starts));
  }
}
