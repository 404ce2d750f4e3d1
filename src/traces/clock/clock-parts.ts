import { InputError, quote, unlessInputError } from '../../io/input-error.js';
import { weekdayOf } from '../../io/tables/date-text.js';
import { firstValue, isMissing, looksLikeNumber, numberColumn } from '../../io/tables/number-column.js';
import {
  cellFault,
  columnsNamed,
  columnsWhere,
  namedColumn,
  nameOf,
  plainName,
  type Table,
} from '../../io/tables/table.js';
import { timeKindOf } from '../column-names.js';
import { giveOption, type Notes } from '../notes.js';
import { TIME_UNITS, timeUnitIn } from '../units.js';
import { type Clock, type ClockOptions, dayColumnFor, holdsDates, holdsDays, readClock, readMoments } from './clock.js';
import { DAY_SECONDS, unwrapCycles } from './clock-cycles.js';
import { findClock, findStarts } from './find-clock.js';

interface Part {
  readonly name: RegExp;
  /** A year and a month have no fixed length, so theirs only put them in order. */
  readonly seconds: number;
  /** The highest value that it has beside a coarser part. */
  readonly most: number;
}

const YEAR: Part = { name: /^(?:year|yr|yyyy)$/, seconds: 366 * DAY_SECONDS, most: 9999 };
const MONTH: Part = { name: /^(?:month|mon)$/, seconds: 31 * DAY_SECONDS, most: 12 };
const DAY: Part = {
  name: /^(?:day(?:of(?:month|year)|no|num|number|index)?|dd|doy)$/,
  seconds: DAY_SECONDS,
  most: 1e5,
};
const WEEKDAY: Part = { name: /^(?:weekday|dayofweek|dow|wday)$/, seconds: DAY_SECONDS, most: 7 };
const HOUR: Part = {
  name: /^(?:start)?(?:hours?|hr|hh?|hod)(?:ofday|utc|local|id|index|start|ending)?$/,
  seconds: 3600,
  most: 24,
};
const MINUTE: Part = { name: /^(?:minutes?|mins?|mm)(?:ofhour)?$/, seconds: 60, most: 59 };
const SECOND: Part = { name: /^(?:tv|ts|time|stamp)?(?:seconds?|secs?|ss?)$/, seconds: 1, most: 60 };
/** The parts in which a time may be split over columns, from coarse to fine. */
const PARTS: readonly Part[] = [
  YEAR,
  MONTH,
  DAY,
  WEEKDAY,
  HOUR,
  MINUTE,
  SECOND,
  { name: /^(?:tv|ts|time|stamp)?(?:ms|msecs?|millis(?:econds?)?)$/, seconds: 1e-3, most: 999 },
  { name: /^(?:tv|ts|time|stamp)?(?:us|usecs?|micros(?:econds?)?)$/, seconds: 1e-6, most: 1e6 - 1 },
  { name: /^(?:tv|ts|time|stamp)?(?:ns|nsecs?|nanosec|nanos(?:econds?)?)$/, seconds: 1e-9, most: 1e9 - 1 },
];
const JUDGED_ROWS = 5000;

/** The part of a time that a column holds, if it holds one. */
function partIn(table: Table, column: number): Part | undefined {
  const first = firstValue(table.head(100), column);
  if (weekdayOf(first) >= 0) return WEEKDAY;
  const name = plainName(table.names[column]);
  return looksLikeNumber(first) && !holdsDates(table, column) ? PARTS.find((part) => part.name.test(name)) : undefined;
}

function partValues(table: Table, column: number): Float64Array {
  if (weekdayOf(firstValue(table, column)) < 0) return numberColumn(table, column);
  return new Float64Array(table.rowCount).map((_, row) => {
    const cell = table.cell(row, column);
    if (weekdayOf(cell) >= 0) return weekdayOf(cell);
    if (isMissing(cell)) return Number.NaN;
    throw cellFault(table, row, column, 'is not a day of the week. Correct or remove the row.');
  });
}

/** The sum of several columns, in seconds, and the seconds after which it goes round, if it does. */
function addParts(
  table: Table,
  columns: readonly number[],
  options: ClockOptions,
  notes?: Notes,
): [Float64Array, number?] {
  const parts = columns.map((column) => partIn(table, column));
  const [years, months] = [YEAR, MONTH].map(
    (part) => parts.includes(part) && partValues(table, columns[parts.indexOf(part)]),
  );
  const times = new Float64Array(table.rowCount);
  if (months)
    for (let row = 0; row < times.length; row++)
      times[row] = Date.UTC(years ? years[row] : 2001, months[row] - 1) / 1000;
  for (const [at, column] of columns.entries()) {
    if (parts[at] === YEAR || parts[at] === MONTH) continue;
    const isMoment = !parts[at] && holdsDates(table, column);
    const unit = timeUnitIn(table.names[column]) ?? (Number(firstValue(table, column)) > 1e9 ? 's' : options.timeUnit);
    const seconds = isMoment ? 1 : (parts[at]?.seconds ?? (unit && TIME_UNITS[unit]));
    if (!seconds)
      throw new InputError(
        `${table.origin}: column ${quote(table.names[column])} does not say its unit of time. ${giveOption('timeUnit')}.`,
      );
    const values = isMoment
      ? readMoments(table, column, { ...options, timeUnit: undefined, shortTimes: 'h' }, notes)[0]
      : partValues(table, column);
    // Unix time has no digits to spare for nanoseconds, so the coarsest part counts from its first value.
    const origin = at === 0 ? (values.find((value) => !Number.isNaN(value)) ?? 0) : 0;
    for (let row = 0; row < times.length; row++) times[row] += (values[row] - origin) * seconds;
  }
  return [times, parts[0] === WEEKDAY ? 7 * DAY_SECONDS : parts[0] === HOUR ? DAY_SECONDS : undefined];
}

/** The clock that one column holds, or that several hold between them. */
export function readTimes(table: Table, columns: readonly number[], options: ClockOptions, notes?: Notes): Clock {
  if (columns.length === 1) return readClock(table, columns[0], options, notes);
  const [times, cycle] = addParts(table, columns, options, notes);
  return { columns, times, wrappedAt: cycle && unwrapCycles(times, cycle, options.order) };
}

function holdsTimesOfDay(table: Table, column: number): boolean {
  const isLength = /duration|latency/.test(timeKindOf(table.names[column]) ?? '');
  return !isLength && /^\d\d?(?::\d\d| ?[ap]m$)/i.test(firstValue(table, column));
}

/** The column that holds a part of the time, with every value in its range; −1 if there is none. */
function columnOf(head: Table, part: Part): number {
  const inRange = (column: number): boolean | undefined =>
    unlessInputError(() => !partValues(head, column).some((value) => value < 0 || value > part.most));
  return columnsWhere(head, (_, column) => partIn(head, column) === part && inRange(column))[0] ?? -1;
}

/** The parts that may come just before this one: a day before an hour, a month before a day. */
function partsAbove(part: Part | undefined): Part[] {
  if (part === HOUR) return [DAY, WEEKDAY];
  return !part || part === WEEKDAY || part === YEAR ? [] : [PARTS[PARTS.indexOf(part) - 1]];
}

/** The columns that say in which minute, hour, day, month and year a column's time lies, from the coarsest. */
function coarserParts(head: Table, start: number): number[] {
  const own = partIn(head, start);
  const isTimeOfDay = holdsTimesOfDay(head, start) && dayColumnFor(head, start) === undefined;
  const part = isTimeOfDay ? HOUR : own && columnOf(head, own) === start ? own : undefined;
  const [date = -1] = part === HOUR ? columnsWhere(head, (_, column) => holdsDays(head, column)) : [];
  const next = [date, ...partsAbove(part).map((each) => columnOf(head, each))].find((column) => column >= 0);
  return next === undefined ? [] : [...coarserParts(head, next), next];
}

/** Whether a column says when within the hour, minute or second each row happened, where the others stop short of that. */
function refines(head: Table, columns: readonly number[], part: Part, column: number, options: ClockOptions): boolean {
  const [coarse, fine] = [columns, [...columns, column]].map(
    (some) => unlessInputError(() => addParts(head, some, options))?.[0],
  );
  const whole = part === HOUR ? DAY_SECONDS : part.seconds >= 1 ? 60 * part.seconds : 1;
  if (!coarse || !fine || coarse.some((time) => time % whole !== 0 && !Number.isNaN(time))) return false;
  // `hour` and `ss` are parts of a time, but `hours`, `min` and `ms` may be measurements, so they must put rows in order.
  if (part.seconds >= 1 && !/^(?:\w+[^s]s|min|sec|[hs])$/i.test(head.names[column])) return true;
  const falls = part.seconds < 1 && fine.some((time, row) => coarse[row] === coarse[row - 1] && time < fine[row - 1]);
  const follows =
    part.seconds >= 1 &&
    columns.length > 1 &&
    partIn(head, columns[columns.length - 1]) === PARTS[PARTS.indexOf(part) - 1];
  return !falls && (follows || new Set(fine).size > new Set(coarse).size);
}

/** The clock's column among those that hold coarser and finer parts of the same time, such as a date and an hour. */
function withOtherParts(table: Table, clock: number, options: ClockOptions): number[] {
  const head = table.head(JUDGED_ROWS);
  const [timeOfDay] =
    clock < 0 || holdsDays(head, clock) ? columnsWhere(head, (_, column) => holdsTimesOfDay(head, column)) : [];
  const start = timeOfDay ?? (clock >= 0 ? clock : columnOf(head, HOUR));
  if (start < 0) return [];
  const columns = [...coarserParts(head, start), start];
  for (const part of PARTS.slice(PARTS.indexOf(HOUR))) {
    const column = columnOf(head, part);
    if (column >= 0 && !columns.includes(column) && refines(head, columns, part, column, options)) columns.push(column);
  }
  const isClock = clock >= 0 || columns.length > 1 || (options.shortTimes && timeOfDay !== undefined);
  return isClock ? columns : [];
}

export function clockName(table: Table, columns: readonly number[]): string {
  return columns.map((column) => nameOf(table, column)).join('+');
}

/** The columns of the clock: those that the user named, else those that are found; none if there is no clock. */
export function chooseClock(table: Table, options: ClockOptions, notes?: Notes, taken = -1): number[] {
  const { timeColumn, stepSeconds } = options;
  if (stepSeconds) return [];
  if (timeColumn === undefined) {
    const clock = findClock(table, options, notes, taken);
    return withOtherParts(table, clock < 0 && taken < 0 ? findStarts(table) : clock, options);
  }
  if (timeColumn === 'none' && columnsNamed(table, timeColumn).length === 0) return [];
  const names = table.names.includes(timeColumn) ? [timeColumn] : timeColumn.split('+').map((name) => name.trim());
  const isJoined =
    names.every((name) => columnsNamed(table, name).length > 0) || columnsNamed(table, timeColumn).length === 0;
  return (isJoined ? names : [timeColumn]).map((name) => namedColumn(table, name));
}
