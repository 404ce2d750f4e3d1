import { InputError, quote } from '../../io/input-error.js';
import { dateColumn } from '../../io/tables/date-column.js';
import { COMPACT_DATE, parseMoment, weekdayOf } from '../../io/tables/date-text.js';
import {
  amountColumn,
  firstValue,
  isMissing,
  looksLikeNumber,
  numberColumn,
  unitInCell,
} from '../../io/tables/number-column.js';
import { cellFault, columnsWhere, hasColumns, nameOf, type Table } from '../../io/tables/table.js';
import { giveOption, type Notes } from '../notes.js';
import type { TimedOptions } from '../trace.js';
import { TIME_UNITS, type TimeUnit, timeUnitIn, wordsOf } from '../units.js';
import { DAY_SECONDS, unwrapCycles } from './clock-cycles.js';

/** When each row happened, and where that came from. */
export interface Clock {
  readonly columns: readonly number[];
  /** In seconds, NaN where missing. */
  readonly times: Float64Array;
  /** The first row at which the clock went round, as at midnight, and was made to run on. */
  readonly wrappedAt?: number;
}

export interface ClockOptions extends TimedOptions {
  /** What the first part of a time such as `6:30` counts, where neither the file nor `timeUnit` says. */
  readonly shortTimes?: TimeUnit;
}

/** `6:30`, `6:30.5`, `6 am`, `Mon 6:30`, or the start of `06:00-07:00`. */
const SHORT_TIME =
  /^(?:([a-z]{3,9}),? )?(\d{1,4})(?::([0-5]\d)([.,]\d+)?|(?= ?[ap]))(?: ?([ap])\.?m\.?)?(?: ?[-–] ?\d\d?:\d\d)?$/i;

/** Unix time between 2001 and 2096 shows its unit by its size. */
export function epochUnit(value: number): TimeUnit | undefined {
  return (['s', 'ms', 'us', 'ns'] as const).find(
    (unit) => value * TIME_UNITS[unit] > 1e9 && value * TIME_UNITS[unit] < 4e9,
  );
}

function namesDay(name: string): boolean {
  return wordsOf(name).some((word) => /^(?:date|datum|day)$/.test(word));
}

/** Whether a column holds dates or times of day, rather than a count of seconds or of another unit. */
export function holdsDates(table: Table, column: number): boolean {
  const isDate = (text: string): boolean => !looksLikeNumber(text) || COMPACT_DATE.test(text);
  const first = firstValue(table, column);
  if (/^(?:19|20)\d\d[01]\d[0-3]\d$/.test(first) && namesDay(table.names[column])) return true;
  if (first === '' || !isDate(first)) return false;
  // A count of nanoseconds may start out looking like a date, but it does not go on so.
  const head = table.head(100);
  return !looksLikeNumber(first) || head.findRow((row) => !isDate(head.cell(row, column))) < 0;
}

/** Whether a column holds dates with no time of day. */
export function holdsDays(table: Table, column: number): boolean {
  const first = firstValue(table.head(100), column);
  if (/^\d{1,4}([-/. ])\w+\1\d{2,4}$/.test(first)) return true;
  return (
    namesDay(table.names[column]) && /\d{6}|\d\D+\d|\d.*[a-z]{3}|[a-z]{3}.*\d/i.test(first) && !first.includes(':')
  );
}

/** The column of dates that goes with a column of times of day, if there is one. */
export function dayColumnFor(table: Table, column: number): number | undefined {
  if (!/^\d{1,2}:\d\d(?! ?[-–] ?\d\d?:\d\d$)/.test(firstValue(table, column))) return undefined;
  return columnsWhere(table, (_, place) => place !== column && holdsDays(table, place))[0];
}

/** The logs of ns-3 head their seconds with a bare `Time` or `start`. Its older logs in milliseconds have whole numbers. */
function isNs3Clock(table: Table, times: Float64Array): boolean {
  if (hasColumns(table, 'start', 'end', 'cellid', 'imsi')) return true;
  return hasColumns(table, 'time', 'cellid', 'rnti') && times.some((time) => time % 1 > 0);
}

function unknownUnit(table: Table, column: number, example: string): InputError {
  return new InputError(
    `${table.origin}: column ${quote(table.names[column])} does not say its unit of time. ${giveOption('timeUnit')}: ${Object.keys(TIME_UNITS).join(', ')}; or name it ${example}.`,
  );
}

function secondsInUnit(unit: string): number | undefined {
  const known = timeUnitIn(unit);
  return known && TIME_UNITS[known];
}

/** Times in two parts, which are hours and minutes or minutes and seconds, and the seconds after which they go round. */
function readShortTimes(table: Table, column: number, options: ClockOptions): [Float64Array, number] {
  const [, weekday, , , fraction, half] = SHORT_TIME.exec(firstValue(table, column)) ?? [];
  const name = table.names[column];
  const saysHours = weekday || half || /hh?:mm|hour|day/i.test(name);
  const shown = saysHours ? 'h' : fraction || /mm?:ss/i.test(name) ? 'min' : undefined;
  const unit = options.timeUnit ?? shown ?? options.shortTimes;
  if (unit !== 'h' && unit !== 'min') {
    const row = table.findRow((each) => !isMissing(table.cell(each, column)));
    const message = `may be hours and minutes, or minutes and seconds. ${giveOption('timeUnit')}: h or min.`;
    throw cellFault(table, row, column, message);
  }
  const times = new Float64Array(table.rowCount).map((_, row) => {
    const cell = table.cell(row, column);
    if (isMissing(cell)) return Number.NaN;
    const [, day, first, second = '0', rest = '', ofDay] = SHORT_TIME.exec(cell) ?? [];
    if (!first || (weekday ? weekdayOf(day ?? '') < 0 : day))
      throw cellFault(table, row, column, 'is not a time like those above it. Correct or remove the row.');
    const whole = ofDay ? (Number(first) % 12) + (/p/i.test(ofDay) ? 12 : 0) : Number(first);
    return (
      (day ? weekdayOf(day) * DAY_SECONDS : 0) +
      (whole * 60 + Number(second + rest.replace(',', '.'))) * (TIME_UNITS[unit] / 60)
    );
  });
  return [times, weekday ? 7 * DAY_SECONDS : unit === 'h' ? DAY_SECONDS : TIME_UNITS.h];
}

/** A column of dates or times of day in seconds, and the seconds after which it goes round, if it does. */
export function readMoments(
  table: Table,
  column: number,
  options: ClockOptions,
  notes?: Notes,
): [Float64Array, number?] {
  const first = firstValue(table, column);
  const dayColumn = dayColumnFor(table, column);
  if (dayColumn === undefined && SHORT_TIME.test(first)) return readShortTimes(table, column, options);
  if (secondsInUnit(unitInCell(first) ?? '')) return [numberColumn(table, column, { factorOf: secondsInUnit })];
  const times = dateColumn(table, column, {
    order: options.dateOrder,
    dayColumn,
    assume: (assumption) => notes?.assume(assumption, nameOf(table, column)),
  });
  return dayColumn === undefined && parseMoment(first).date === '' ? [times, DAY_SECONDS] : [times];
}

/** The clock that one column holds. */
export function readClock(table: Table, column: number, options: ClockOptions, notes?: Notes): Clock {
  const isCount =
    looksLikeNumber(firstValue(table, column)) &&
    /^[nu]s$/.test(options.timeUnit ?? timeUnitIn(table.names[column]) ?? '');
  if (isCount || !holdsDates(table, column))
    return { columns: [column], times: readCount(table, column, options, notes) };
  const [times, cycle] = readMoments(table, column, options, notes);
  return { columns: [column], times, wrappedAt: cycle && unwrapCycles(times, cycle, options.order) };
}

/** A column of plain numbers, in seconds from its first. */
function readCount(table: Table, column: number, options: ClockOptions, notes?: Notes): Float64Array {
  const name = table.names[column];
  const times = numberColumn(table, column);
  const start = times.find((time) => !Number.isNaN(time)) ?? 0;
  const bySize = epochUnit(start);
  const stated = options.timeUnit ?? timeUnitIn(name) ?? bySize;
  if (!stated && !isNs3Clock(table, times)) throw unknownUnit(table, column, 'time_s');
  if (!stated) notes?.assume(`column ${name} has no unit: assumed seconds, as in the logs of ns-3`, { timeUnit: 's' });
  const unit = stated ?? 's';
  if (!options.timeUnit && bySize && TIME_UNITS[bySize] < TIME_UNITS[unit]) {
    throw new InputError(
      `${table.origin}: column ${quote(name)} is named for ${unit}, but its values look like Unix time in ${bySize}. ${giveOption('timeUnit')}.`,
    );
  }
  if (!options.timeUnit && bySize && TIME_UNITS[bySize] > TIME_UNITS[unit]) {
    notes?.doubt(
      nameOf(table, column),
      'timeUnit',
      `${table.origin}: column ${quote(name)} was read as ${unit}, as it is named, but its values could be Unix time in ${bySize}. ${giveOption('timeUnit')}.`,
      { timeUnit: unit },
    );
  }
  if (bySize && /^\d[.,]?\d{0,7}e/i.test(table.cell(0, column))) {
    throw cellFault(
      table,
      0,
      column,
      'has lost its last digits, as in a spreadsheet. Save the times with all of their digits.',
    );
  }
  for (let row = 0; row < times.length; row++) times[row] = (times[row] - start) * TIME_UNITS[unit];
  return times;
}

const RANGE = /^(\d+(?:\.\d+)?) ?[-–] ?(\d+(?:\.\d+)?)(?: ?s(?:ec)?)?$/;

/** Whether a column gives each row's start and end, such as `0.00-1.00`. */
export function holdsRanges(table: Table, column: number): boolean {
  const [, start, end] = RANGE.exec(firstValue(table, column)) ?? [];
  return Number(start) < Number(end);
}

function rangeLengths(table: Table, column: number, unit: TimeUnit): Float64Array {
  let reached: number | undefined;
  return new Float64Array(table.rowCount).map((_, row) => {
    const [, start, end] = (RANGE.exec(table.cell(row, column)) ?? []).map(Number);
    if (!(end >= start) || start !== (reached ?? start)) {
      const message =
        'is not an interval that starts where the one before it ends. Remove summaries, or pick one stream with --where COLUMN=VALUE (where in a scenario).';
      throw cellFault(table, row, column, message);
    }
    reached = end;
    return (end - start) * TIME_UNITS[unit];
  });
}

/** A column of durations in seconds, NaN where missing. */
export function readDurations(table: Table, column: number, unit: TimeUnit | undefined, notes?: Notes): Float64Array {
  if (holdsRanges(table, column)) {
    if (!unit)
      notes?.assume(`column ${table.names[column]} has no unit: assumed seconds, as iperf prints them`, {
        timeUnit: 's',
      });
    return rangeLengths(table, column, unit ?? 's');
  }
  if (!unit) throw unknownUnit(table, column, 'duration_s');
  const durations = amountColumn(table, column);
  for (let row = 0; row < durations.length; row++) durations[row] *= TIME_UNITS[unit];
  return durations;
}
