import { InputError } from '../io/input-error.js';
import type { Table } from '../io/tables/table.js';
import type { ClockOptions } from './clock/clock.js';
import { chooseClock, clockName, readTimes } from './clock/clock-parts.js';
import { passedOver } from './clock/find-clock.js';
import { type Placed, type Placing, placeByClock, ruleOf } from './clock/placing.js';
import { holdEachRow } from './clock/timed-rows.js';
import { giveOption, type Notes } from './notes.js';
import type { Reading } from './trace.js';

/** The clock's columns, or none if `stepSeconds` takes its place. With no header, `firstIsClock` says whether to take the first. */
export function requireClock(table: Table, firstIsClock: boolean, options: ClockOptions, notes: Notes): number[] {
  if (options.stepSeconds) return [];
  const isBare = firstIsClock && !table.header && options.timeColumn === undefined && options.column !== '1';
  const columns = isBare ? [0] : chooseClock(table, options, notes);
  if (columns.length > 0) return columns;
  throw new InputError(
    `${table.origin}: ${passedOver(table) ?? 'no column is a clock'}. ${giveOption('timeColumn')}, or say how long a row lasts. ${giveOption('stepSeconds')}.`,
  );
}

/** Lays out values that each hold until the next, as a signal's and a load's do. */
export function readLevels(
  table: Table,
  columns: readonly number[],
  values: Float64Array,
  options: ClockOptions & Pick<Placing, 'findsRuns'>,
  notes: Notes,
): Omit<Reading, 'unit'> & { readonly placed?: Placed } {
  const { stepSeconds, merge = 'mean', order, findsRuns } = options;
  const read = { format: 'csv', rows: table.rowCount };
  if (stepSeconds) {
    const times = values.map((_, row) => row * stepSeconds);
    const timed = holdEachRow(table, times, values, { lastSeconds: stepSeconds });
    return { ...read, rule: `each row lasts ${stepSeconds} s`, ...timed };
  }
  const placed = placeByClock(table, readTimes(table, columns, options, notes), values, { merge, order, findsRuns });
  const timeColumn = clockName(table, columns);
  notes.pin({ timeColumn });
  return { ...read, rule: `the clock is column ${timeColumn}; ${ruleOf({ merge })}`, ...placed, placed };
}
