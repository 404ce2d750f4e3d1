import { quote } from '../../io/input-error.js';
import { grouped } from '../../io/limits.js';
import { shellWord } from '../../io/process/shell-words.js';
import { isMissing, looksLikeNumber, unitInCell } from '../../io/tables/number-column.js';
import { columnsWhere, indicesWhere, namedColumn, nameOf, plainName, type Table } from '../../io/tables/table.js';
import type { Notes } from '../notes.js';
import { isSame } from '../rows.js';
import type { TimedOptions } from '../trace.js';
import { type Account, holdsSignal, sampleOf, unusedColumns } from './account.js';
import { roleByName } from './roles.js';

const NO_SERVICE =
  /no[ _-]?(?:coverage|service|signal|network)|out[ _-]?of[ _-]?(?:service|coverage|range)|searching|emergency[ _-]?(?:calls[ _-]?)?only|limited[ _-]?service|detached|(?:de|un|not[ _-]?)registered|disconnected|offline|(?:power|radio)[ _-]?off|outage/i;
/** Columns that say yes or no to service. */
const SERVICE_FLAG = /^(?:is|in|has)?(?:service|coverage|connected|attached|registered|online|linkup)$/;
/** The serving cell's received power, which no phone reports below −156 dBm. G-NetTrack writes −200 for none. */
const LEVEL = { name: /^(?:rsrp|level|rssi|signal(?:level|strength)?)(?:dbm)?$/, least: -156 };
/** A phone that is on one of these has service, though it may not report what it does on another. */
const TECHNOLOGY = /^(?:[2-5]g\b.*|gsm|gprs|edge|umts|wcdma|hs[du]?pa\+?|lte\b.*|nr\b.*|wi-?fi)$/i;
const PLACEHOLDER = /^(?:unknown|-1|65535|2147483647)$/i;
const NO_SNR = /^-(?:99|12[78]|140|200)(?:[.,]0+)?$/;
const FEW_VALUES = 12;

type Mark = readonly [column: number, value: string];

/** The values that say outright that there was no service. */
function statedMarks(table: Table): Mark[] {
  const marks = new Map<string, Mark>();
  const flags = columnsWhere(table, (name) => SERVICE_FLAG.test(plainName(name)));
  const hasWords = table.mentions(NO_SERVICE);
  for (let row = 0; row < table.rowCount && (hasWords || flags.length > 0) && marks.size < FEW_VALUES; row++) {
    for (const [column, cell] of table.cells(row).entries()) {
      const isMark = flags.includes(column) && /^(?:0|false|no?)$/i.test(cell);
      if (column < table.width && (isMark || (cell.length > 5 && cell.length < 40 && NO_SERVICE.test(cell))))
        marks.set(`${column} ${cell}`, [column, cell]);
    }
  }
  // A value that every row has is a name, such as that of a test.
  return [...marks.values()].filter(
    ([column, value]) => table.findRow((row) => table.cell(row, column) !== value) >= 0,
  );
}

function isBelowAnyLevel(name: string, cell: string): boolean {
  return Number.parseFloat(cell) < LEVEL.least && LEVEL.name.test(plainName(name));
}

function bears(table: Table, row: number, [column, value]: Mark): boolean {
  const cell = table.cell(row, column);
  return isSame(cell, value) || (isMissing(value) && isMissing(cell));
}

function outageFlag(table: Table, [column, value]: Mark): string {
  return `--outage ${shellWord(`${nameOf(table, column)}=${value.slice(0, 100)}`)} (outage in a scenario)`;
}

/** The stated marks whose rows hold no measurement: a blank, a word, 0, or for a signal the value of the row before. */
function certainMarks(table: Table, measured: number, isSignal: boolean, notes: Notes): Mark[] {
  const cellOf = (row: number): string => table.cell(row, measured);
  const isZero = (row: number): boolean => /^0(?:[.,]0*)?$/.test(cellOf(row));
  const isDead = (row: number): boolean =>
    isZero(row) ||
    !(looksLikeNumber(cellOf(row)) || unitInCell(cellOf(row))) ||
    (isSignal && row > 0 && cellOf(row) === cellOf(row - 1));
  const marks = statedMarks(table).filter((mark) => {
    const rows = indicesWhere(table.rowCount, (row) => bears(table, row, mark));
    return !notes.acceptsColumn(table, mark[0]) && rows.every(isDead) && (isSignal || !rows.every(isZero));
  });
  const outage: Record<string, string[]> = Object.create(null);
  for (const [column, value] of marks)
    outage[nameOf(table, column)] = [...(outage[nameOf(table, column)] ?? []), value];
  if (marks.length > 0) {
    const listed = marks.map(([column, value]) => `${table.names[column]} is ${value}`).join(' or ');
    notes.assume(`assumed that there was no service where ${listed}, as with ${outageFlag(table, marks[0])}`, {
      outage: { ...outage },
    });
  }
  return marks;
}

/** 1 for each row that had no service, according to `outage` or to the file's own marks; undefined if there are no marks. */
export function outageRows(
  table: Table,
  measured: number,
  isSignal: boolean,
  { outage }: TimedOptions,
  notes: Notes,
): Uint8Array | undefined {
  const marks = outage
    ? Object.entries(outage).flatMap(([name, values]) =>
        [values].flat().map((value): Mark => [namedColumn(table, name), String(value)]),
      )
    : certainMarks(table, measured, isSignal, notes);
  if (marks.length === 0) return undefined;
  return new Uint8Array(table.rowCount).map((_, row) => Number(marks.some((mark) => bears(table, row, mark))));
}

/** Whether a value is set apart from a column's others: a blank, another word, or a number out of range. */
function standsOut(value: string, others: readonly string[]): boolean {
  if (isMissing(value)) return true;
  const distinct = [...new Set(others)];
  if (!looksLikeNumber(value)) return distinct.length <= FEW_VALUES && distinct.length <= others.length / 2;
  const numbers = distinct.map((other) => Number.parseFloat(other)).filter((other) => !Number.isNaN(other));
  const [least, most, number] = [Math.min(...numbers), Math.max(...numbers), Number.parseFloat(value)];
  const margin = Math.max(most - least, Math.min(Math.abs(least), Math.abs(most)) / 4);
  return number < least - margin || number > most + margin || ((number === 0 || number === -1) && least > 1);
}

/** A value of an unused column that most of the suspect rows have, and next to none of the others. */
function markOf(account: Account, suspect: Uint32Array, sound: Uint32Array): Mark | undefined {
  const { table } = account;
  if (suspect.length === 0 || sound.length === 0) return undefined;
  const [marked, others] = [suspect, sound].map((rows) => Array.from(sampleOf(table, rows), (row) => table.cells(row)));
  const marks = unusedColumns(account).flatMap((column): Mark[] => {
    const counts = new Map<string, number>();
    for (const { [column]: cell = '' } of marked) counts.set(cell, (counts.get(cell) ?? 0) + 1);
    const [[value, count]] = [...counts].sort(([, a], [, b]) => b - a);
    const rest = others.map((cells) => cells[column] ?? '').filter((cell) => cell !== value);
    const strays = ((others.length - rest.length) * sound.length) / others.length;
    const coincides = count >= marked.length / 2 && strays <= (count * suspect.length) / marked.length / 10;
    return coincides && standsOut(value, rest) ? [[column, value]] : [];
  });
  const floor = marks.find(([column, value]) => isBelowAnyLevel(table.names[column], value));
  if (floor || marks.some(([, value]) => TECHNOLOGY.test(value))) return floor;
  return marks.find(([, value]) => !isMissing(value)) ?? marks[0];
}

/** Signs of no service beside a signal that was logged all the same: no received power, no technology, or no cell and no network. */
function staleMarks(account: Account): Mark[] {
  const { table, values } = account;
  const measured = indicesWhere(table.rowCount, (row) => !Number.isNaN(values[row]));
  const rows = sampleOf(table, measured);
  const columns = unusedColumns(account).filter(
    (column) =>
      /place|state|source/.test(roleByName(table.names[column])) || LEVEL.name.test(plainName(table.names[column])),
  );
  const cells = columns.map((column) => Array.from(rows, (row) => table.cell(row, column)));
  const isVoid = (cell: string): boolean => isMissing(cell) || PLACEHOLDER.test(cell);
  const mostlyFilled = [...columns.keys()].filter((each) => cells[each].filter(isVoid).length < rows.length / 3);
  const isTechnology = cells.map((column) => column.some((cell) => TECHNOLOGY.test(cell)));
  for (const [at, row] of rows.entries()) {
    const floor = columns.findIndex((column, each) => isBelowAnyLevel(table.names[column], cells[each][at]));
    const voids = values[row] === values[row - 1] ? mostlyFilled.filter((each) => isVoid(cells[each][at])) : [];
    const found = floor >= 0 ? floor : voids.length > 1 ? voids[0] : voids.find((each) => isTechnology[each]);
    if (found !== undefined) return [[columns[found], cells[found][at]]];
  }
  return [];
}

/** The rows with no value whose time has none either, and that lie between rows with values unless `atEnds`. */
function blankRows({ table, values, placed }: Account, atEnds: boolean): Uint32Array {
  const has = (value: number): boolean => !Number.isNaN(value);
  const [first, last] = atEnds ? [-1, values.length] : [values.findIndex(has), values.findLastIndex(has)];
  const times = placed?.clock.times;
  const covered = new Uint8Array(values.length);
  for (let start = 0, end = 1; times && start < values.length; start = end++) {
    while (times[end] === times[start]) end++;
    if (end > start + 1 && values.subarray(start, end).some(has)) covered.fill(1, start, end);
  }
  return indicesWhere(
    table.rowCount,
    (row) => row > first && row < last && !has(values[row]) && !covered[row] && has(times?.[row] ?? 0),
  );
}

/** Doubts rows that may have had no service, but were read as if they had. */
export function checkService(account: Account, notes: Notes): void {
  const { table, column, values, outages, holds } = account;
  const name = quote(table.names[column]);
  const isSignal = holdsSignal(account);
  const doubt = (mark: Mark, finding: string): void =>
    notes.doubt(
      nameOf(table, mark[0]),
      'outage',
      `${table.origin}: ${finding}. If those rows had no service, give ${outageFlag(table, mark)}.`,
    );
  const where = ([marking, value]: Mark): string => `column ${quote(table.names[marking])} is ${quote(value)}`;

  const isLive = (row: number): boolean => !outages?.[row] && (values[row] !== 0 || holds === 'snrDb');
  const stated = (holds === 'sizes' ? [] : [...statedMarks(table), ...(isSignal ? staleMarks(account) : [])]).filter(
    (mark) => table.findRow((row) => isLive(row) && bears(table, row, mark)) >= 0,
  );
  for (const mark of stated) doubt(mark, `${where(mark)} in some rows, which were read like any other`);

  const isUnexplained = (row: number): boolean => !stated.some((mark) => bears(table, row, mark));
  const blank = blankRows(account, isSignal || holds === 'load').filter(isUnexplained);
  const sound = indicesWhere(
    table.rowCount,
    (row) => !outages?.[row] && !Number.isNaN(values[row]) && isUnexplained(row),
  );
  const blankMark = markOf(account, blank, sound);
  if (blankMark)
    doubt(blankMark, `column ${name} has no value where ${where(blankMark)}, and the value before was held`);
  // A load's day is counted from its first value, so even one blank before that moves it.
  else if ((blank.length > table.rowCount / 10 && holds !== 'sizes') || (holds === 'load' && blank[0] === 0)) {
    const count = `${grouped(blank.length)} of ${grouped(table.rowCount)} rows`;
    doubt(
      [column, '-'],
      `${count} have no value in column ${name}. They were skipped: the value before holds, and any at either end shorten the log`,
    );
  }
  if (holds !== 'snrDb') return;
  const filled = sound.find((row) => values[row] <= -99 && NO_SNR.test(table.cell(row, column)));
  if (filled !== undefined)
    doubt(
      [column, table.cell(filled, column)],
      `column ${name} is ${values[filled]} in some rows, which was read as dB`,
    );
  // 0 dB is a usable signal, but it is also what loggers write when they have none.
  const [zeros, others] = [sound.filter((row) => values[row] === 0), sound.filter((row) => values[row] !== 0)];
  const zeroMark = markOf(account, zeros, others);
  if (zeroMark) doubt(zeroMark, `column ${name} is 0 where ${where(zeroMark)}, and was read as 0 dB`);
}
