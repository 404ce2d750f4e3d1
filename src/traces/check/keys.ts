import { isMissing, looksLikeNumber } from '../../io/tables/number-column.js';
import { indicesWhere } from '../../io/tables/table.js';
import { inRisingOrder } from '../clock/rising-order.js';
import { type Account, sampleOf, unusedColumns } from './account.js';
import { type Role, roleByName, roleOf } from './roles.js';

const MOST_VALUES = 10_000;
/** Rows of two devices that are mixed at random change device half of the time, and a handover is far rarer. */
const FREQUENT = 0.35;
/** No phone is handed from mast to mast again and again within this many seconds. */
const BRIEF_SECONDS = 0.5;
const MOST_JOINED = 4;

/** An unused column, over rows that are in order of time. */
export interface Grouping {
  readonly column: number;
  readonly role: Role;
  /** Its different values, in order of appearance. */
  readonly values: readonly string[];
  readonly rows: Uint32Array;
  /** For each of the rows, the place of its value in `values`; −1 where it has none. */
  readonly codes: Int32Array;
}

export interface Keys {
  /** Columns whose values stand for different series, which were read as one. */
  readonly keys: readonly Grouping[];
  /** The columns that between them tell apart rows of one time, whether or not they are keys. */
  readonly apart: readonly Grouping[];
  /** A column that counts up through the rows of each time, as the hour does through those of a date. */
  readonly finer?: number;
}

function groupingOf(name: string, column: number, rows: Uint32Array, cellAt: (at: number) => string): Grouping[] {
  const known = new Map<string, number>();
  const codes = new Int32Array(rows.length).map((_, at) => {
    const cell = cellAt(at);
    const code = known.get(cell);
    if (code !== undefined || known.size === MOST_VALUES || isMissing(cell)) return code ?? -1;
    return known.set(cell, known.size).size - 1;
  });
  const values = [...known.keys()];
  return values.length > 1 ? [{ column, role: roleOf(name, values), values, rows, codes }] : [];
}

/** How a column's value changes as time goes on. */
interface Turns {
  /** Changes of value; of those, the ones back to an earlier value, and the ones that are too quick for a handover. */
  readonly changes: number;
  readonly returns: number;
  readonly quick: number;
  /** Whether the values come round in a fixed order. */
  readonly cyclic: boolean;
}

function turnsOf({ values, rows, codes }: Grouping, times: Float64Array | undefined): Turns {
  const seen = new Uint8Array(values.length);
  let [changes, returns, quick, inCycle, current, since] = [0, 0, 0, 0, -1, Number.NaN];
  for (const [at, code] of codes.entries()) {
    if (code === codes[at - values.length]) inCycle++;
    if (code < 0 || code === current) continue;
    const time = times?.[rows[at]] ?? Number.NaN;
    if (current >= 0) changes++;
    if (time - since < BRIEF_SECONDS) quick++;
    returns += seen[code];
    [seen[code], current, since] = [1, code, time];
  }
  const cyclic = codes.length >= 2 * values.length && inCycle >= 0.9 * (codes.length - values.length);
  return { changes, returns, quick, cyclic };
}

/** Whether a measurement is much nearer to the last one with the same value of the column than to the row before. */
function hasOwnLevels({ values, rows, codes }: Grouping, measured: Float64Array): boolean {
  const last = new Float64Array(values.length).fill(Number.NaN);
  let [within, across] = [0, 0];
  for (const [at, code] of codes.entries()) {
    if (code < 0) continue;
    const value = measured[rows[at]];
    if (!Number.isNaN(last[code]) && code !== codes[at - 1]) {
      within += Math.abs(value - last[code]);
      across += Math.abs(value - measured[rows[at - 1]]);
    }
    last[code] = value;
  }
  return within < across / 3;
}

/** Whether each value's rows come at even steps, though the table's do not. */
function hasOwnClocks({ values, rows, codes }: Grouping, times: Float64Array): boolean {
  const evenShare = (codeAt: (at: number) => number): number => {
    const [last, step] = [0, 1].map(() => new Float64Array(values.length).fill(Number.NaN));
    let [even, judged] = [0, 0];
    for (const [at, row] of rows.entries()) {
      const code = codeAt(at);
      if (code < 0) continue;
      const next = times[row] - last[code];
      judged += Number(!Number.isNaN(step[code]));
      even += Number(Math.abs(next - step[code]) < next / 10);
      [last[code], step[code]] = [times[row], next];
    }
    return even / judged;
  };
  const own = evenShare((at) => codes[at]);
  return own >= 0.8 && evenShare(() => 0) < own - 0.1;
}

/** Whether a column's values alternate in time as a key's do. A column with an uninformative name needs more evidence. */
function interleaves(grouping: Grouping, account: Account, times: Float64Array | undefined): boolean {
  const { role, values, rows } = grouping;
  if (role === 'direction') return true;
  if (role === 'measure' || role === 'state' || values.length > 0.75 * rows.length) return false;
  const { changes, returns, quick, cyclic } = turnsOf(grouping, times);
  if (role === 'source') return returns > 0;
  const frequent = returns >= 2 && changes >= FREQUENT * rows.length;
  const brief = returns >= 3 && quick >= 0.4 * changes;
  if (role === 'place') return frequent || brief;
  const isText = !values.every(looksLikeNumber);
  const addsUp = account.holds === 'sizes' || account.holds === 'frames';
  if (!frequent) return brief && isText && addsUp;
  if (isText && (cyclic || addsUp)) return true;
  if (cyclic && account.holds === 'sizes' && !account.table.header) return true;
  if (times && hasOwnClocks(grouping, times)) return true;
  return (isText || cyclic || values.length <= 4) && hasOwnLevels(grouping, account.values);
}

/** A value that first changes just where the clock goes round suggests a second series over the same hours. */
function changesAt({ role, rows, codes }: Grouping, row: number | undefined): boolean {
  return (
    row !== undefined && role !== 'measure' && role !== 'state' && rows[codes.findIndex((code) => code > 0)] === row
  );
}

type Codes = { readonly codes: Int32Array; readonly count: number };

/** Numbers the different pairs of two lists of codes. */
function paired(first: Int32Array, second: Int32Array): Codes {
  const known = new Map<number, number>();
  const codes = first.map((code, at) => {
    const pair = code * (MOST_VALUES + 1) + second[at] + 1;
    return known.get(pair) ?? known.set(pair, known.size).size - 1;
  });
  return { codes, count: known.size };
}

/** Two columns that are a key between them though neither is alone, as the ends of a link are, where no rows share a time. */
function pairOfKeys(groupings: readonly Grouping[], account: Account, times: Float64Array | undefined): Grouping[] {
  const candidates = groupings
    .filter(({ role, values, rows }) => (role === 'unknown' || role === 'place') && values.length <= rows.length / 4)
    .sort((a, b) => a.values.length - b.values.length)
    .slice(0, 2 * MOST_JOINED);
  const isKey = ([first, second]: readonly Grouping[]): boolean => {
    const { codes, count } = paired(first.codes, second.codes);
    const both = { ...first, codes, values: Array<string>(count).fill('') };
    const { cyclic, changes } = turnsOf(both, times);
    if (!cyclic || changes < FREQUENT * codes.length) return false;
    return (times !== undefined && hasOwnClocks(both, times)) || hasOwnLevels(both, account.values);
  };
  return candidates.flatMap((first, at) => candidates.slice(at + 1).map((second) => [first, second])).find(isKey) ?? [];
}

/** The fewest columns that tell apart the rows of each time, and whether most times have most of their combinations. */
function tellingApart(groupings: readonly Grouping[], rows: Uint32Array, times: Float64Array): [Grouping[], boolean] {
  let timeCount = 0;
  const timeCodes = Int32Array.from(rows, (row, at) =>
    times[row] === times[rows[at - 1]] ? timeCount - 1 : timeCount++,
  );
  const chosen: Grouping[] = [];
  let split: Codes = { codes: timeCodes, count: timeCount };
  let combinations: Codes = { codes: new Int32Array(rows.length), count: 1 };
  const left = (): number => rows.length - split.count;
  // Of columns that do equally well, the one with the fewest values is the likeliest key.
  const candidates = groupings
    .filter(({ role }) => role !== 'measure')
    .sort((a, b) => a.values.length - b.values.length);
  while (left() > (rows.length - timeCount) / 10 && chosen.length < MOST_JOINED) {
    const tried = candidates.map((grouping) => ({ grouping, next: paired(split.codes, grouping.codes) }));
    const worth = ({ grouping, next }: (typeof tried)[number]): number =>
      next.count - split.count > left() / 10 ? next.count / grouping.values.length ** 0.5 : 0;
    const [best] = tried.sort((a, b) => worth(b) - worth(a));
    if (!best || worth(best) === 0) return [[], false];
    chosen.push(best.grouping);
    [split, combinations] = [best.next, paired(combinations.codes, best.grouping.codes)];
  }
  const isGrid = timeCount < 0.75 * rows.length && timeCount > 1 && split.count >= 0.6 * timeCount * combinations.count;
  return left() > (rows.length - timeCount) / 10 ? [[], false] : [chosen, isGrid];
}

function countsWithinTimes({ role, values, rows, codes }: Grouping, times: Float64Array): boolean {
  if (/source|place|direction/.test(role) || values.length < 3) return false;
  const numbers = values.map(Number);
  let [shared, rises, resets] = [0, 0, 0];
  for (let at = 1; at < rows.length; at++) {
    const step = numbers[codes[at]] - numbers[codes[at - 1]];
    if (times[rows[at]] !== times[rows[at - 1]]) resets += Number(step < 0);
    else [shared, rises] = [shared + 1, rises + Number(step > 0)];
  }
  return shared >= rows.length / 2 && rises >= 0.95 * shared && resets >= (rows.length - 1 - shared) / 2;
}

/** Judges every unused column by how its values lie in time; with no clock, by how they lie in the file. */
export function findKeys(account: Account, isOrderGiven: boolean): Keys {
  const { table, values, outages, placed } = account;
  // Unless the user gave the order, the original times are used, so that runs which overlap still show.
  const times = isOrderGiven ? placed?.ordering.times : placed?.clock.times;
  const wrappedAt = isOrderGiven ? undefined : placed?.clock.wrappedAt;
  const unused = unusedColumns(account);
  if (unused.length === 0) return { keys: [], apart: [] };
  const counted = indicesWhere(
    table.rowCount,
    (row) => !outages?.[row] && !Number.isNaN(values[row] + (times?.[row] ?? 0)),
  );
  const rows = times ? inRisingOrder(counted, times) : counted;
  const sample = sampleOf(table, rows);
  const cells = Array.from(sample, (row) => table.cells(row));
  const sampled = unused.flatMap((column) =>
    groupingOf(table.names[column], column, sample, (at) => cells[at][column] ?? ''),
  );
  // A second device may come and go between the stretches of the sample, so columns named for one are read in full.
  const named =
    sample === rows
      ? []
      : unused.filter((column) => /source|direction/.test(roleByName(table.names[column]))).slice(0, MOST_JOINED);
  const whole = named.flatMap((column) =>
    groupingOf(table.names[column], column, rows, (at) => table.cell(rows[at], column)),
  );
  const [apart, isGrid] = times ? tellingApart(sampled, sample, times) : [[], false];
  const found = [
    ...(isGrid ? apart : []),
    ...[...whole, ...sampled].filter((each) => interleaves(each, account, times) || changesAt(each, wrappedAt)),
  ];
  if (found.length === 0) found.push(...pairOfKeys(sampled, account, times));
  const finer = times && sampled.find((each) => countsWithinTimes(each, times))?.column;
  const isNamed = ({ role }: Grouping): boolean => role !== 'unknown' && role !== 'state';
  // Other columns follow a key, as an address follows its device, so those that are named for one stand for the rest.
  const keys = found
    .filter((each) => isNamed(each) || (isGrid && apart.includes(each)) || !(isGrid || found.some(isNamed)))
    .sort((a, b) => Number(isNamed(b)) - Number(isNamed(a)) || a.column - b.column);
  const distinct = keys.filter((each, at) => keys.findIndex(({ column }) => column === each.column) === at);
  return { keys: distinct, apart, finer };
}
