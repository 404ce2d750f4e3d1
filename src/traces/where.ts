import { InputError, quote } from '../io/input-error.js';
import { namedColumn, type Table } from '../io/table.js';

/** Columns and the value that each must have, such as `{ square_id: 4159 }`. */
export type Where = Readonly<Record<string, string | number>>;

function rowsWith(table: Table, name: string, wanted: string): Table {
  const column = namedColumn(table, name);
  // A spreadsheet may write the square 4159 as 4159.0.
  const matches = (cell = ''): boolean =>
    cell === wanted || (cell !== '' && Number(cell.replace(',', '.')) === Number(wanted));
  const kept = [...table.rows.keys()].filter((row) => matches(table.rows[row][column]));
  if (kept.length > 0)
    return { ...table, rows: kept.map((row) => table.rows[row]), lines: kept.map((row) => table.lines[row]) };
  const present = [...new Set(table.rows.map((row) => row[column]))].slice(0, 10).join(', ');
  throw new InputError(`${table.origin}: no row has ${name} = ${quote(wanted)}. Choose from: ${present}.`);
}

export function rowsWhere(table: Table, where: Where = {}): Table {
  return Object.entries(where).reduce((kept, [name, wanted]) => rowsWith(kept, name, String(wanted)), table);
}
