import { InputError, quote } from '../input-error.js';
import { grouped, LIMITS } from '../limits.js';
import { isMissing } from './number-column.js';
import { CellReader, findRecords, lineAt } from './records.js';
import { plainName, Table } from './table.js';

type Row = readonly string[];

const SUMMARY_LABEL = /^(?:(?:grand )?totals?|sum|mean|average):?$/i;
const SUMMARY_TITLE = /^summary:?$/i;
const SAMPLE_ROWS = 60;
const VALUE =
  /^["'(]?[-+−]?[.,]?\d[\d\s.,:_/'’+\-−eETZ]*(?:[ap]m|%|dBm?|[kmg]?i?(?:bps|b(?:its?|ytes)?(?:\/s(?:ec)?)?))?[")]?$/i;
/** A date with words in it, such as a month's or a zone's name. */
const WORDED_DATE = /^.{0,30}\d\d:\d\d/;

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

/** The first delimiter that splits most lines. The comma comes late because it may be a decimal mark. */
function detectDelimiter(sample: readonly string[]): string {
  const numeric = sample.filter((line) => /^[\s"]*[-+]?[\d.]/.test(line));
  const unquoted = (numeric.length > 0 ? numeric : sample).map((line) =>
    line
      .replace(/"[^"]*(?:"|$)/g, 'x')
      .replace(/\n.*/s, '')
      .trim(),
  );
  const splits = (pattern: RegExp): boolean =>
    unquoted.filter((line) => pattern.test(line)).length > unquoted.length / 2;
  if (splits(/;/)) return ';';
  if (splits(/[^,]\t/)) return '\t';
  if (splits(/\|/)) return '|';
  const spacedNumbers = splits(/^[-+\d.,eE]*\d +[-+]?\d[-+\d.,eE ]*$/) && !splits(/^[^,]*,[^,]*$/);
  if (spacedNumbers || splits(/^\d+ +\d+,\d+$/)) return ' ';
  return splits(/,/) || !splits(/\S +\S/) ? ',' : ' ';
}

function filledWidth(row: Row): number {
  return row.findLastIndex((cell) => cell !== '') + 1;
}

function valuesIn(row: Row): number {
  return row.filter((cell) => VALUE.test(cell)).length;
}

/** What most rows of data look like. */
interface Shape {
  readonly width: number;
  readonly values: number;
}

/** The first record that is a sample, not a title or a header; −1 if there is none. */
function findFirstSample(reader: CellReader, starts: Uint32Array, shape: Shape): number {
  const rowAt = (record: number): Row => reader.cells(starts[record]);
  const find = (test: (row: Row) => boolean): number => starts.findIndex((_, record) => test(rowAt(record)));
  const startsWithValue = (row: Row): boolean => VALUE.test(row[0]) && filledWidth(row) >= Math.min(2, shape.width);
  const holdsValues = (row: Row): boolean => valuesIn(row) > shape.values / 2 && row.length >= shape.width;
  // Between spaces, the words and numbers of a title are easily taken for cells.
  let first = find((row) => startsWithValue(row) || (reader.delimiter !== ' ' && holdsValues(row)));
  if (first < 0) first = find((row) => holdsValues(row) && row.length === shape.width);
  if (first < 0) return first;
  // Rows above it are samples too, if all that sets them apart is missing values.
  const below = Array.from(starts.subarray(first, first + SAMPLE_ROWS), (start) => reader.cells(start));
  const isValue = (cell = ''): boolean => VALUE.test(cell) || WORDED_DATE.test(cell);
  const valueColumns = [...below[0].keys()].filter((column) => below.some((row) => isValue(row[column])));
  const lacksValues = (row: Row): boolean =>
    row.length >= shape.width && valueColumns.every((column) => isValue(row[column]) || isMissing(row[column]));
  while (first > 0 && lacksValues(rowAt(first - 1))) first--;
  return first;
}

/** The row above the data that names its columns, joined with a row of units below it if there is one. */
function findHeader(above: readonly Row[], width: number): string[] | undefined {
  const wide = above.filter((row) => filledWidth(row) >= width);
  const last = wide.at(-1);
  if (!last) return undefined;
  const isUnit = (cell: string): boolean =>
    /^[[(]?(?:|-|m?s|sec|db|bytes|[kmg]?(?:bps|b(?:it)?\/s))[\])]?$/i.test(cell);
  const names = wide.at(-2);
  const withUnit = (name: string, column: number): string =>
    plainName(last[column] ?? '') === '' ? name : `${name} ${last[column]}`.trim();
  const header = names && last.every(isUnit) ? names.map(withUnit) : last;
  return header.slice(0, filledWidth(header));
}

/** The names in a comment such as `Columns: size, gap`. */
function namesInComment(comment: string | undefined, delimiter: string): Row[] {
  if (!comment || comment.includes('"')) return [];
  return [new CellReader(comment.replace(/^[\p{L} ]*(?:format|columns|fields): +/iu, ''), delimiter).cells(0)];
}

/** Finds the delimiter, the header and the rows of data in a text. */
export function parseTable(text: string, origin: string): Table {
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const { starts, comment } = findRecords(text, declared?.[0].length ?? 0, origin);
  if (starts.length === 0) throw new InputError(`${origin}: holds no data. Check that it is the right file.`);
  const fault = (record: number, message: string): InputError =>
    new InputError(`${origin}:${lineAt(text, starts[record])}: ${message}`);
  const textOf = (record: number): string =>
    text.slice(starts[record], Math.min(starts[record] + 1000, starts[record + 1] ?? text.length));
  const sampled = [...starts.subarray(0, SAMPLE_ROWS).keys()];
  const delimiter = declared?.[1] ?? detectDelimiter(sampled.map(textOf));
  const reader = new CellReader(text, delimiter);
  const sample = sampled.map((record) => reader.cells(starts[record])).filter(valuesIn);
  const shape = { width: commonest(sample.map(filledWidth)), values: commonest(sample.map(valuesIn)) };
  const first = findFirstSample(reader, starts, shape);
  if (first < 0) throw new InputError(`${origin}: has no row of numbers. Check that it is the right file.`);

  const above = Array.from(starts.subarray(Math.max(0, first - SAMPLE_ROWS), first), (start) => reader.cells(start));
  const fits = (row: Row): boolean => delimiter !== ' ' || row.length === shape.width;
  const header = findHeader((first > 0 ? above : namesInComment(comment, delimiter)).filter(fits), shape.width);
  // With no header, a last column that is mostly empty shows only in the rows that fill it.
  const usualCells = commonest(sample.map((row) => row.length));
  const width =
    header?.length ?? Math.max(shape.width, ...sample.filter((row) => row.length === usualCells).map(filledWidth));
  const heading = above.at(-1) ?? [];
  const namesColumns = heading.length > 1 && heading.every((cell) => /^\p{L}\S*(?: [[(].*)?$/u.test(cell));
  if (!header && delimiter === ',' && namesColumns && !textOf(first - 1).includes(', ')) {
    throw fault(
      first,
      `has ${shape.width} columns under a header of ${heading.length}. If commas are decimal marks here, separate columns with semicolons.`,
    );
  }
  // Otherwise a first row with one damaged value would be dropped in silence.
  const firstRow = reader.cells(starts[first]);
  const isDamagedSample = (row: Row): boolean =>
    (valuesIn(row) >= Math.max(1, shape.values - 1) && valuesIn(row) < width) ||
    row.some((cell, column) => WORDED_DATE.test(cell) && WORDED_DATE.test(firstRow[column] ?? ''));
  if (header && first > 0 && width > 1 && isDamagedSample(header))
    throw fault(
      first - 1,
      'has both words and numbers, so it is neither a header nor a sample. Mend it, or start it with #.',
    );
  if (width > LIMITS.tableColumns) {
    throw new InputError(
      `${origin}: has ${grouped(width)} columns, above the limit of ${grouped(LIMITS.tableColumns)}. Remove some.`,
    );
  }

  let end = first;
  let inSummary = false;
  for (let record = first; record < starts.length; record++) {
    const row = reader.cells(starts[record]);
    // Files that were joined end to end repeat their header.
    if (first > 0 && row.every((cell, column) => cell === heading[column])) continue;
    // x265 follows each run with a table of its totals.
    inSummary = inSummary
      ? valuesIn(row) !== valuesIn(firstRow) || filledWidth(row) !== filledWidth(firstRow)
      : SUMMARY_TITLE.test(row.find(Boolean) ?? '') && valuesIn(row) === 0;
    if (inSummary) continue;
    // ffprobe adds remarks to some rows. A number there would be a decimal comma or a lost line end instead.
    const hasRemark = !header && delimiter !== ' ' && /^\p{L}/u.test(row[width] ?? '') && row[width] !== firstRow[0];
    if (filledWidth(row) > width && !hasRemark) {
      throw fault(
        record,
        `has ${filledWidth(row)} columns where ${width} were expected. Mend the row; if commas are decimal marks here, separate columns with semicolons.`,
      );
    }
    if (SUMMARY_LABEL.test(row[0]))
      throw fault(record, `${quote(row[0])} looks like a summary, not a sample. Remove the row.`);
    starts[end++] = starts[record];
  }
  return new Table(origin, header, width, reader, starts.subarray(first, end));
}
