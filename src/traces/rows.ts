import { stripVTControlCharacters } from 'node:util';
import { readText } from '../io/files/read-text.js';
import { InputError, quote } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { parseTable } from '../io/tables/parse-table.js';
import { namedColumn, type Table } from '../io/tables/table.js';
import { parseConsoleTable } from './layouts/console-table.js';
import { parseJsonRecords } from './layouts/json-records.js';
import { cutShort, jsonIn } from './layouts/json-text.js';
import { parseLabelledLines } from './layouts/labelled-lines.js';
import type { TableOptions } from './trace.js';

const LISTED_VALUES = 10;
/** What ffprobe's CSV adds to a frame's row, or puts on a line below it. */
const SIDE_DATA = /(?:^|[,|])side_data(?:_list)?(?:[,|].*)?$/gm;

/** A spreadsheet may write the square 4159 as 4159.0. Long identifiers are compared as text, since doubles would blur them. */
export function isSame(cell: string, wanted: string): boolean {
  if (cell === wanted) return true;
  const number = Number(wanted || Number.NaN);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && cell !== '' && Number(cell.replace(',', '.')) === number;
}

export function rowsWith(table: Table, name: string, wanted: string): Table {
  const column = namedColumn(table, name);
  const kept = table.filter((row) => isSame(table.cell(row, column), wanted));
  if (kept.rowCount > 0) return kept;
  const present = new Set<string>();
  table.findRow((row) => present.add(table.cell(row, column)).size === LISTED_VALUES);
  throw new InputError(
    `${table.origin}: no row has ${name} = ${quote(wanted)}. Choose from: ${[...present].join(', ')}.`,
  );
}

function withoutFfprobeExtras(text: string): string {
  const rows = text.includes('side_data') ? text.replace(SIDE_DATA, '') : text;
  return /^(?:packet|frame)[,|]/.test(rows) ? rows.replace(/^(?:format|stream|program)[,|].*/gm, '') : rows;
}

/** A last row that alone lacks cells, and has no line end, may stop in the middle of a number. */
function withoutCutRow(table: Table, text: string, warnings: string[]): Table {
  const last = table.rowCount - 1;
  const isShort = (row: number): boolean => table.cells(row).length < table.width;
  if (text.endsWith('\n') || last < 2 || !isShort(last) || table.findRow(isShort) < last) return table;
  warnings.push(cutShort(table.place(last)));
  return table.head(last);
}

function parseRows(given: string, path: string, warnings: string[]): Table {
  // A log that was saved from a terminal may keep its colours.
  const text = given.includes('\x1b') ? stripVTControlCharacters(given) : given;
  const json = jsonIn(text);
  if (json === undefined) {
    const laidOut = parseConsoleTable(text, path) ?? parseLabelledLines(text, path);
    return laidOut ?? withoutCutRow(parseTable(withoutFfprobeExtras(text), path), text, warnings);
  }
  const table = parseJsonRecords(json, path, warnings);
  if (table) return table;
  throw new InputError(`${path}: is JSON, but holds no list of records. Give a list of objects, or convert it to CSV.`);
}

/** The rows of a text that `where` picks, whichever way the text lays them out. */
export function rowsIn(text: string, path: string, { where, decimalMark }: TableOptions, warnings: string[]): Table {
  return Object.entries(where ?? {}).reduce(
    (kept, [name, wanted]) => rowsWith(kept, name, String(wanted)),
    parseRows(text, path, warnings).withDecimalMark(decimalMark),
  );
}

export function readMeasuredText(path: string, warnings: string[]): string {
  return readText(path, (warning) => warnings.push(warning), LIMITS.tableBytes);
}

export function readRows(path: string, options: TableOptions, warnings: string[]): Table {
  return rowsIn(readMeasuredText(path, warnings), path, options, warnings);
}

/** The refusal to guess which of several columns holds `what`. `none` is the advice if there is no such column. */
export function unclearColumn(table: Table, what: string, columns: readonly number[], none = ''): InputError {
  const names = columns.slice(0, 30).map((column) => table.names[column]);
  return new InputError(
    `${table.origin}: it is not clear which column holds the ${what}. Give column: ${names.join(', ') || none} (--column with trace).`,
  );
}
