import { quote } from '../../io/input-error.js';
import { firstValue, numberColumn } from '../../io/tables/number-column.js';
import { cellFault, columnsWhere, indicesWhere, nameOf, type Table } from '../../io/tables/table.js';
import { epochUnit, holdsDates, readClock, readDurations } from '../clock/clock.js';
import { readTimes } from '../clock/clock-parts.js';
import { findDurations, wavers } from '../clock/find-clock.js';
import type { Placed } from '../clock/placing.js';
import { unrollRestarts } from '../clock/restarts.js';
import { inRisingOrder } from '../clock/rising-order.js';
import { endAtEachRow, holdEachRow } from '../clock/timed-rows.js';
import { mayBeLength, namesEnd, namesStart } from '../column-names.js';
import { giveOption, type Notes } from '../notes.js';
import type { TraceOptions } from '../trace.js';
import { TIME_UNITS, type TimeUnit, timeUnitIn } from '../units.js';

/** Turns megabits into rates, in place. Those that took no time still arrived, so they count toward the next row, or the last. */
export function divideByTime(megabits: Float64Array, secondsOfRow: (row: number) => number): void {
  let carried = 0;
  for (let row = 0; row < megabits.length; row++) {
    const seconds = secondsOfRow(row);
    const total = megabits[row] + carried;
    megabits[row] = seconds > 0 ? total / seconds : Number.NaN;
    carried = seconds === 0 ? total || carried : 0;
  }
  const last = megabits.findLastIndex((mbps) => !Number.isNaN(mbps));
  if (last >= 0) megabits[last] += carried / secondsOfRow(last);
}

/** Beside a clock, the column that says how long each size took, or when it ended; −1 if there is none. */
export function findTransferTimes(table: Table, parts: readonly number[], measured: number, notes: Notes): number {
  const [clock] = parts;
  const found = findDurations(table, clock);
  if (found >= 0) return found;
  const others = columnsWhere(table, (_, column) => !parts.includes(column) && column !== measured);
  const ends = others.filter((column) => namesEnd(table.names[column]));
  if (ends.length === 1 && namesStart(table.names[clock])) return ends[0];
  const lengths = others.filter((column) => mayBeLength(table.names[column]) && wavers(table, column));
  const elapsed = lengths.find((column) => /elapsed/i.test(table.names[column]));
  if (elapsed !== undefined) {
    notes.assume(`column ${table.names[elapsed]} does not advance: assumed that it is how long each row took`);
    return elapsed;
  }
  const unused = [...new Set([...ends, ...lengths])].map((column) => nameOf(table, column));
  if (unused.length > 0) {
    notes.doubt(
      unused,
      'durationColumn',
      `${table.origin}: sizes were spread from one time to the next, with no use of ${unused.map(quote).join(' or ')}. Does that say how long a row took? ${giveOption('durationColumn')}: its name, or none.`,
      { durationColumn: 'none' },
    );
  }
  return -1;
}

/** The unit of time that a column shows by its name or, as Unix time, by its size. */
function ownUnit(table: Table, column: number): TimeUnit | undefined {
  return timeUnitIn(table.names[column]) ?? epochUnit(Number(firstValue(table, column)));
}

function secondsUntil(table: Table, clock: number, end: number, options: TraceOptions): Float64Array {
  const instants = (column: number): Float64Array => {
    if (holdsDates(table, column)) return readClock(table, column, options).times;
    const unit = options.timeUnit ?? ownUnit(table, column) ?? ownUnit(table, clock) ?? 's';
    return numberColumn(table, column).map((time) => time * TIME_UNITS[unit]);
  };
  const starts = instants(clock);
  const seconds = instants(end).map((time, row) => time - starts[row]);
  const early = seconds.findIndex((length) => length < 0);
  if (early >= 0) throw cellFault(table, early, end, "is before its row's start. Correct or remove the row.");
  return seconds;
}

/** Moves the sizes of one time into its first row, which then lasts as long as the longest. Returns the rows emptied. */
function poolEqualTimes(times: Float64Array, megabits: Float64Array, seconds: Float64Array): number {
  const rows = indicesWhere(times.length, (row) => !Number.isNaN(times[row] + megabits[row] + seconds[row]));
  let [first, pooled] = [-1, 0];
  for (const row of inRisingOrder(rows, times)) {
    if (first < 0 || times[row] !== times[first]) {
      first = row;
      continue;
    }
    megabits[first] += megabits[row];
    seconds[first] = Math.max(seconds[first], seconds[row]);
    megabits[row] = seconds[row] = 0;
    pooled++;
  }
  return pooled;
}

/** Sizes that each have a time and a duration: the rate that they reached holds from one time to the next. */
export function placeTransfers(
  table: Table,
  { parts, durations, values }: { parts: readonly number[]; durations: number; values: Float64Array },
  options: TraceOptions,
  notes: Notes,
): Placed & { readonly rule: string } {
  const name = table.names[durations];
  const isEnd = namesEnd(name);
  const unit = timeUnitIn(name);
  // `timeUnit` applies to whichever of the two columns has no unit of its own.
  const clockOptions = !isEnd && !unit && ownUnit(table, parts[0]) ? { ...options, timeUnit: undefined } : options;
  const clock = readTimes(table, parts, clockOptions, notes);
  const seconds = isEnd
    ? secondsUntil(table, parts[0], durations, options)
    : readDurations(table, durations, unit ?? options.timeUnit, notes);
  const ending = options.interval === 'ending';
  const ordering = unrollRestarts(clock.times, ending ? (options.order ?? 'time') : options.order);
  const { times } = ordering;
  const { merge = 'sum' } = options;
  const pooled = merge === 'sum' ? poolEqualTimes(times, values, seconds) : 0;
  if (pooled > 0 && !options.merge) {
    notes.assume(
      'some rows have the same time: assumed that they ran side by side, so their sizes are added up over the longest duration (if they ran in turn, give --time-column none)',
      { merge },
    );
  }
  divideByTime(values, (row) => seconds[row]);
  const timed = (ending ? endAtEachRow : holdEachRow)(table, times, values);
  const held = ending
    ? 'covers the interval that ends at its time'
    : 'holds until the next; the last lasts the median step';
  return {
    clock,
    ordering,
    merge,
    series: timed.series,
    rowsMerged: timed.rowsMerged + pooled,
    rowsSkipped: timed.rowsSkipped - pooled,
    rule: `a row's rate is its size over ${isEnd ? 'the time until ' : ''}its ${name}, and ${held}`,
  };
}
