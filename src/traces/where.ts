import { InputError, quote } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { parseTable } from '../io/parse-table.js';
import { readText, type Warn } from '../io/read-text.js';
import { namedColumn, type Table } from '../io/table.js';
import type { Where } from './trace.js';

const LISTED_VALUES = 10;

/** A spreadsheet may write the square 4159 as 4159.0. Long identifiers are compared as text, since doubles would blur them. */
function isSame(cell: string, wanted: string): boolean {
  if (cell === wanted) return true;
  const number = Number(wanted || Number.NaN);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && cell !== '' && Number(cell.replace(',', '.')) === number;
}

function rowsWith(table: Table, name: string, wanted: string): Table {
  const column = namedColumn(table, name);
  const kept = table.filter((row) => isSame(table.cell(row, column), wanted));
  if (kept.rowCount > 0) return kept;
  const present = new Set<string>();
  table.findRow((row) => present.add(table.cell(row, column)).size === LISTED_VALUES);
  throw new InputError(
    `${table.origin}: no row has ${name} = ${quote(wanted)}. Choose from: ${[...present].join(', ')}.`,
  );
}

export function rowsWhere(table: Table, where: Where | undefined): Table {
  return Object.entries(where ?? {}).reduce((kept, [name, wanted]) => rowsWith(kept, name, String(wanted)), table);
}

/** The rows of a file that `where` picks. */
export function readRows(path: string, where: Where | undefined, warn: Warn): Table {
  return rowsWhere(parseTable(readText(path, warn, LIMITS.tableBytes), path), where);
}
