import { InputError, messageOf, quote, suggest } from './input-error.js';
import { lateImport } from './late-import.js';
import { grouped, LIMITS } from './limits.js';

/** Rows and columns from delimited text, without titles, comments and empty rows. */
export interface Table {
  readonly origin: string;
  /** A space stands for any run of white space. */
  readonly delimiter: string;
  readonly header: readonly string[] | undefined;
  readonly width: number;
  readonly rows: readonly (readonly string[])[];
  /** The line of the file that each row came from. */
  readonly lines: readonly number[];
}

const csv = lateImport<typeof import('csv-parse/sync')>('csv-parse/sync');

const SUMMARY_LABEL = /^(?:(?:grand )?totals?|sum|mean|average):?$/i;
const SAMPLE_LINES = 60;
const VALUE = /^["'(]?[-+−]?[.,]?\d[\d\s.,:_/'’+\-−eETZ]*(?:[ap]m)?[")]?$/i;

function splitLines(lines: readonly string[], delimiter: string): string[][] {
  if (delimiter === ' ') return lines.map((line) => line.trim().split(/[ \t]+/));
  if (!lines.some((line) => line.includes('"'))) return lines.map((line) => line.split(delimiter));
  return csv().parse(lines.join('\n'), {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
  });
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0][0];
}

/** The first delimiter that splits most lines. The comma comes late because it may be a decimal mark. */
function detectDelimiter(sample: readonly string[]): string {
  const numeric = sample.filter((line) => /^[\s"]*[-+]?[\d.]/.test(line));
  const unquoted = (numeric.length > 0 ? numeric : sample).map((line) => line.replace(/"[^"]*"/g, 'x').trim());
  const splits = (pattern: RegExp): boolean =>
    unquoted.filter((line) => pattern.test(line)).length > unquoted.length / 2;
  if (splits(/;/)) return ';';
  if (splits(/[^,]\t/)) return '\t';
  if (splits(/\|/)) return '|';
  const spacedNumbers = splits(/^[-+\d.,eE]*\d +[-+]?\d[-+\d.,eE ]*$/) && !splits(/^[^,]*,[^,]*$/);
  if (spacedNumbers || splits(/^\d+ +\d+,\d+$/)) return ' ';
  return splits(/,/) || !splits(/\S +\S/) ? ',' : ' ';
}

function filledWidth(row: readonly string[]): number {
  return row.findLastIndex((cell) => cell !== '') + 1;
}

/** The row above the data that names its columns, joined with a row of units below it if there is one. */
function findHeader(above: readonly (readonly string[])[], width: number): string[] | undefined {
  const wide = above.filter((row) => filledWidth(row) >= width);
  const last = wide.at(-1);
  if (!last) return undefined;
  const isUnit = (cell: string): boolean => /^[[(]?(?:|-|m?s|sec|[kmg]?(?:bps|b(?:it)?\/s))[\])]?$/i.test(cell);
  const names = wide.at(-2);
  const withUnit = (name: string, column: number): string =>
    plainName(last[column] ?? '') === '' ? name : `${name} ${last[column]}`.trim();
  const header = names && last.every(isUnit) ? names.map(withUnit) : last;
  return header.slice(0, filledWidth(header));
}

export function parseTable(text: string, origin: string): Table {
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const kept: string[] = [];
  const lineNumbers: number[] = [];
  let comment: string | undefined;
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    const line = text.slice(start, end);
    start = end + 1;
    if (/^\s*(?:#|\/\/|%)/.test(line)) comment = kept.length === 0 ? line.replace(/^[\s#/%]+/, '') : comment;
    else if (/[^\s,;|"]/.test(line) && !(declared && number === 1)) {
      if (kept.length === LIMITS.tableRows) {
        throw new InputError(`${origin}: has more than ${grouped(LIMITS.tableRows)} rows. Split or shorten it.`);
      }
      if (line.length > 100 * LIMITS.tableColumns) {
        throw new InputError(
          `${origin}:${number}: the line is longer than ${grouped(100 * LIMITS.tableColumns)} characters. Give one sample a line.`,
        );
      }
      kept.push(line);
      lineNumbers.push(number);
    }
  }
  if (kept.length === 0) throw new InputError(`${origin}: holds no data. Check that it is the right file.`);
  const delimiter = declared ?? detectDelimiter(kept.slice(0, SAMPLE_LINES).map((line) => line.slice(0, 1000)));
  let cells: string[][];
  try {
    cells = splitLines(kept, delimiter);
  } catch (error) {
    const line = lineNumbers[(error as { records?: number }).records ?? 0] ?? 1;
    throw new InputError(
      `${origin}:${line}: not valid CSV (${messageOf(error).split(':')[0]}). Check its quotation marks.`,
    );
  }
  for (const row of cells) for (let column = 0; column < row.length; column++) row[column] = row[column].trim();
  const dataWidth = commonest(
    cells
      .slice(0, SAMPLE_LINES)
      .filter((row) => row.some((cell) => VALUE.test(cell)))
      .map(filledWidth)
      .concat(0),
  );
  const valuesIn = (row: readonly string[]): number => row.filter((cell) => VALUE.test(cell)).length;
  const usualValues = commonest(cells.slice(0, SAMPLE_LINES).map(valuesIn).filter(Boolean).concat(0));
  const startsWithValue = (row: readonly string[]): boolean =>
    VALUE.test(row[0]) && filledWidth(row) >= Math.min(2, dataWidth);
  const first = cells.findIndex(
    (row) => startsWithValue(row) || (valuesIn(row) > usualValues / 2 && row.length >= dataWidth && delimiter !== ' '),
  );
  if (first < 0) throw new InputError(`${origin}: has no row of numbers. Check that it is the right file.`);
  const commented = comment?.includes('"')
    ? []
    : splitLines(comment ? [comment] : [], delimiter).map((row) => row.map((cell) => cell.trim()));
  const fits = (row: readonly string[]): boolean => delimiter !== ' ' || row.length === dataWidth;
  const header = findHeader((first > 0 ? cells.slice(0, first) : commented).filter(fits), dataWidth);
  const width = header?.length ?? dataWidth;
  const narrow = cells[first - 1];
  if (
    !header &&
    delimiter === ',' &&
    narrow?.length > 1 &&
    narrow.every((cell) => /^\p{L}\S*(?: [[(].*)?$/u.test(cell)) &&
    !kept[first - 1].includes(', ')
  ) {
    throw new InputError(
      `${origin}:${lineNumbers[first]}: has ${dataWidth} columns under a header of ${narrow.length}. If commas are decimal marks here, separate columns with semicolons.`,
    );
  }
  // Otherwise a first row with one damaged value would be dropped in silence.
  if (
    header &&
    first > 0 &&
    width > 1 &&
    valuesIn(header) >= Math.max(1, usualValues - 1) &&
    valuesIn(header) < width
  ) {
    throw new InputError(
      `${origin}:${lineNumbers[first - 1]}: has both words and numbers, so it is neither a header nor a sample. Mend it, or start it with #.`,
    );
  }
  if (width > LIMITS.tableColumns) {
    throw new InputError(
      `${origin}: has ${grouped(width)} columns, above the limit of ${grouped(LIMITS.tableColumns)}. Remove some.`,
    );
  }
  const rows: string[][] = [];
  const lines: number[] = [];
  for (let index = first; index < cells.length; index++) {
    const row = cells[index];
    // Files that were joined end to end repeat their header.
    if (first > 0 && row.every((cell, column) => cell === cells[first - 1][column])) continue;
    if (filledWidth(row) > width) {
      throw new InputError(
        `${origin}:${lineNumbers[index]}: has ${filledWidth(row)} columns where ${width} were expected. Mend the row; if commas are decimal marks here, separate columns with semicolons.`,
      );
    }
    if (SUMMARY_LABEL.test(row[0])) {
      throw new InputError(
        `${origin}:${lineNumbers[index]}: ${quote(row[0])} looks like a summary, not a sample. Remove the row.`,
      );
    }
    rows.push(row);
    lines.push(lineNumbers[index]);
  }
  return { origin, delimiter, header, width, rows, lines };
}

/** A header as it is compared: without case, spaces or punctuation. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** The column that the user named; in a table with no header, by its number from 1. */
export function namedColumn(table: Table, name: string): number {
  const names = table.header ?? Array.from({ length: table.width }, (_, column) => String(column + 1));
  const matches = names.flatMap((candidate, column) => (plainName(candidate) === plainName(name) ? [column] : []));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1)
    throw new InputError(`${table.origin}: has ${matches.length} columns named ${quote(name)}. Rename one.`);
  throw new InputError(`${table.origin}: has no column ${quote(name)}. ${suggest(name, names)}`);
}

export function cellFault(table: Table, row: number, column: number, message: string): InputError {
  const name = table.header?.[column] ? quote(table.header[column]) : column + 1;
  return new InputError(
    `${table.origin}:${table.lines[row]}: column ${name}: ${quote(table.rows[row][column] ?? '')} ${message}`,
  );
}
