import { dateColumn } from '../io/date-column.js';
import { InputError, quote } from '../io/input-error.js';
import { isMissing, looksLikeNumber, numberColumn } from '../io/number-column.js';
import { cellFault, namedColumn, type Table } from '../io/table.js';
import { giveOption, type Series, SeriesBuilder, type TraceOptions } from './trace.js';
import { rateUnitIn, TIME_UNITS, type TimeUnit, timeUnitIn, wordsOf } from './units.js';

const CLOCK_WORD = /^(?:t|ts|time|timestamp|times|date|datetime|elapsed|epoch|clock|zeit|timems|timesec)$/;

function holdsNumbers(table: Table, column: number): boolean {
  return looksLikeNumber(table.rows.find((row) => !isMissing(row[column]))?.[column] ?? '0');
}

/** The column that the user named, else the one whose header best says that it is a clock; −1 if there is none. */
export function findTimeColumn(table: Table, options: TraceOptions): number {
  if (options.timeColumn !== undefined) return namedColumn(table, options.timeColumn);
  const ranks: number[] = (table.header ?? []).map((name, column) => {
    const words = wordsOf(name);
    if (rateUnitIn(name) || name.includes('/s')) return 0;
    if (!words.some((word) => CLOCK_WORD.test(word))) return words.length === 1 && timeUnitIn(name) ? 1 : 0;
    if (holdsNumbers(table, column)) return timeUnitIn(name) ? 4 : 2;
    return /\d[:_T]\d|\s\d/.test(table.rows[0][column] ?? '') ? 4 : 3;
  });
  const best = Math.max(0, ...ranks);
  return best === 0 ? -1 : ranks.indexOf(best);
}

/** Unix time between 2001 and 2096 shows its unit by its size. */
function epochUnit(value: number): TimeUnit | undefined {
  return (['s', 'ms', 'us', 'ns'] as const).find(
    (unit) => value * TIME_UNITS[unit] > 1e9 && value * TIME_UNITS[unit] < 4e9,
  );
}

/** A time of day with no date is joined to the table's column of dates, if it has one. */
function withDates(table: Table, column: number): Table {
  const firstOf = (place: number): string => table.rows.find((row) => !isMissing(row[place]))?.[place] ?? '';
  if (!/^\d{1,2}:\d\d/.test(firstOf(column))) return table;
  const isDate = (name: string, place: number): boolean =>
    /^\d{1,4}([-/. ])\w+\1\d{2,4}$/.test(firstOf(place)) ||
    wordsOf(name).some((word) => /^(?:date|datum|day)$/.test(word));
  const dates = (table.header ?? []).findIndex((name, place) => place !== column && isDate(name, place));
  if (dates < 0) return table;
  return {
    ...table,
    rows: table.rows.map((row) => (isMissing(row[column]) ? row : row.with(column, `${row[dates]} ${row[column]}`))),
  };
}

/** A time column in seconds, NaN where missing. */
export function readClock(table: Table, column: number, options: TraceOptions): Float64Array {
  if (!holdsNumbers(table, column)) return dateColumn(withDates(table, column), column, options.dateOrder);
  const times = numberColumn(table, column);
  const name = table.header?.[column] ?? String(column + 1);
  const start = times.find((time) => !Number.isNaN(time)) ?? 0;
  const unit = options.timeUnit ?? timeUnitIn(name) ?? epochUnit(start);
  if (!unit) {
    const units = Object.keys(TIME_UNITS).join(', ');
    throw new InputError(
      `${table.origin}: column ${quote(name)} does not say its unit of time. ${giveOption('timeUnit')}: ${units}; or name it time_s.`,
    );
  }
  const bySize = epochUnit(start);
  if (!options.timeUnit && bySize && TIME_UNITS[bySize] < TIME_UNITS[unit]) {
    throw new InputError(
      `${table.origin}: column ${quote(name)} is named for ${unit}, but its values look like Unix time in ${bySize}. ${giveOption('timeUnit')}.`,
    );
  }
  if (bySize && /^\d[.,]?\d{0,7}e/i.test(table.rows[0][column] ?? '')) {
    throw cellFault(
      table,
      0,
      column,
      'has lost its last digits, as in a spreadsheet. Save the times with all of their digits.',
    );
  }
  return times.map((time) => (time - start) * TIME_UNITS[unit]);
}

export interface TimedRows {
  readonly series: Series;
  readonly rowsMerged: number;
  readonly rowsSkipped: number;
}

/** Sorts rows by time, averages those of one time, and holds each until the next. The last lasts the median step unless told. */
export function holdEachRow(
  origin: string,
  times: Float64Array,
  values: Float64Array,
  lastSeconds?: number,
): TimedRows {
  const order = Array.from(times.keys()).filter((row) => !Number.isNaN(times[row] + values[row]));
  order.sort((a, b) => times[a] - times[b]);
  const starts: number[] = [];
  const means: number[] = [];
  let together = 0;
  for (const row of order) {
    if (starts.at(-1) !== times[row]) {
      starts.push(times[row]);
      means.push(0);
      together = 0;
    }
    means[means.length - 1] += (values[row] - means[means.length - 1]) / ++together;
  }
  const steps = Float64Array.from(starts.slice(1), (start, step) => start - starts[step]).sort();
  const end = starts[starts.length - 1] + (lastSeconds ?? steps[(steps.length - 1) >> 1]);
  const builder = new SeriesBuilder();
  for (const [step, mean] of means.entries()) builder.holdUntil((starts[step + 1] ?? end) - starts[0], mean);
  return {
    series: builder.build(origin),
    rowsMerged: order.length - starts.length,
    rowsSkipped: times.length - order.length,
  };
}

/** Each row covers the interval that ends at its time, and the first only starts the clock. */
export function endAtEachRow(table: Table, times: Float64Array, values: Float64Array): TimedRows {
  const builder = new SeriesBuilder();
  const first = times.findIndex((time) => !Number.isNaN(time));
  let latest = times[first];
  for (let row = first + 1; row < times.length; row++) {
    if (times[row] < latest) {
      throw new InputError(
        `${table.origin}:${table.lines[row]}: time runs backward. Sort the rows, and check that the time column is the right one.`,
      );
    }
    if (times[row] > latest) latest = times[row];
    builder.holdUntil(times[row] - times[first], values[row]);
  }
  return { series: builder.build(table.origin), rowsMerged: 0, rowsSkipped: builder.skipped + first };
}
