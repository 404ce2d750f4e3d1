import { dateColumn } from '../io/date-column.js';
import { COMPACT_DATE } from '../io/date-text.js';
import { InputError, quote } from '../io/input-error.js';
import { amountColumn, firstValue, looksLikeNumber, numberColumn } from '../io/number-column.js';
import { cellFault, columnsWhere, hasColumns, type Table } from '../io/table.js';
import { type ClockOptions, giveOption, type Notes } from './trace.js';
import { TIME_UNITS, type TimeUnit, timeUnitIn, wordsOf } from './units.js';

/** Unix time between 2001 and 2096 shows its unit by its size. */
export function epochUnit(value: number): TimeUnit | undefined {
  return (['s', 'ms', 'us', 'ns'] as const).find(
    (unit) => value * TIME_UNITS[unit] > 1e9 && value * TIME_UNITS[unit] < 4e9,
  );
}

/** Whether a column holds dates or times of day, rather than a count of seconds or of another unit. */
export function holdsDates(table: Table, column: number): boolean {
  const isDate = (text: string): boolean => !looksLikeNumber(text) || COMPACT_DATE.test(text);
  const first = firstValue(table, column);
  if (first === '' || !isDate(first)) return false;
  // A count of nanoseconds may start out looking like a date, but it does not go on so.
  const head = table.head(100);
  return !looksLikeNumber(first) || head.findRow((row) => !isDate(head.cell(row, column))) < 0;
}

/** The column of dates that goes with a column of times of day, if there is one. */
function dayColumnFor(table: Table, column: number): number | undefined {
  if (!/^\d{1,2}:\d\d/.test(firstValue(table, column))) return undefined;
  const isDate = (name: string, place: number): boolean =>
    /^\d{1,4}([-/. ])\w+\1\d{2,4}$/.test(firstValue(table.head(100), place)) ||
    wordsOf(name).some((word) => /^(?:date|datum|day)$/.test(word));
  return columnsWhere(table, (name, place) => place !== column && isDate(name, place))[0];
}

/** The logs of ns-3 head their seconds with a bare `Time`. Its older logs in milliseconds have whole numbers. */
function isNs3Clock(table: Table, times: Float64Array): boolean {
  return hasColumns(table, 'time', 'cellid', 'rnti') && times.some((time) => time % 1 > 0);
}

function unknownUnit(table: Table, column: number, example: string): InputError {
  return new InputError(
    `${table.origin}: column ${quote(table.names[column])} does not say its unit of time. ${giveOption('timeUnit')}: ${Object.keys(TIME_UNITS).join(', ')}; or name it ${example}.`,
  );
}

/** A time column in seconds, NaN where missing. */
export function readClock(table: Table, column: number, options: ClockOptions, notes?: Notes): Float64Array {
  const name = table.names[column];
  const isCount =
    looksLikeNumber(firstValue(table, column)) && /^[nu]s$/.test(options.timeUnit ?? timeUnitIn(name) ?? '');
  if (!isCount && holdsDates(table, column)) {
    return dateColumn(table, column, {
      order: options.dateOrder,
      dayColumn: dayColumnFor(table, column),
      assume: (assumption) => notes?.assumptions.push(assumption),
    });
  }
  const times = numberColumn(table, column);
  const start = times.find((time) => !Number.isNaN(time)) ?? 0;
  const bySize = epochUnit(start);
  const stated = options.timeUnit ?? timeUnitIn(name) ?? bySize;
  if (!stated && !isNs3Clock(table, times)) throw unknownUnit(table, column, 'time_s');
  if (!stated) notes?.assumptions.push(`column ${name} has no unit: assumed seconds, as in the logs of ns-3`);
  const unit = stated ?? 's';
  if (!options.timeUnit && bySize && TIME_UNITS[bySize] < TIME_UNITS[unit]) {
    throw new InputError(
      `${table.origin}: column ${quote(name)} is named for ${unit}, but its values look like Unix time in ${bySize}. ${giveOption('timeUnit')}.`,
    );
  }
  if (!options.timeUnit && bySize && TIME_UNITS[bySize] > TIME_UNITS[unit]) {
    notes?.warnings.push(
      `${table.origin}: column ${quote(name)} was read as ${unit}, as it is named, but its values could be Unix time in ${bySize}. ${giveOption('timeUnit')}.`,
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
      notes?.assumptions.push(`column ${table.names[column]} has no unit: assumed seconds, as iperf prints them`);
    return rangeLengths(table, column, unit ?? 's');
  }
  if (!unit) throw unknownUnit(table, column, 'duration_s');
  const durations = amountColumn(table, column);
  for (let row = 0; row < durations.length; row++) durations[row] *= TIME_UNITS[unit];
  return durations;
}
