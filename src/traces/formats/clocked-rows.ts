import { amountColumn } from '../../io/number-column.js';
import type { Table } from '../../io/table.js';
import { unrollRestarts } from '../restarts.js';
import { endAtEachRow, holdEachRow, noteGaps, spreadEachRow, type TimedRows } from '../timed-rows.js';
import type { Notes } from '../trace.js';
import { TRACE_UNITS, type TraceUnit } from '../units.js';

/** A column of rates in Mbit/s, or of sizes in megabits. */
export function megabitColumn(table: Table, column: number, unit: TraceUnit): Float64Array {
  const values = amountColumn(table, column);
  for (let row = 0; row < values.length; row++) values[row] *= TRACE_UNITS[unit];
  return values;
}

export interface Placing {
  /** Whether the values are megabits a row, not rates. */
  readonly sizes: boolean;
  /** Whether a row covers the interval that ends at its time. */
  readonly ending: boolean;
  readonly lastSeconds?: number;
}

/** Lays rows along their clock, and reports its restarts and gaps. */
export function placeByClock(
  table: Table,
  times: Float64Array,
  values: Float64Array,
  { sizes, ending, lastSeconds }: Placing,
  notes: Notes,
): TimedRows {
  if (sizes || !ending) unrollRestarts(table, times, notes);
  const timed = sizes
    ? spreadEachRow(table, times, values, ending)
    : ending
      ? endAtEachRow(table, times, values)
      : holdEachRow(table, times, values, { lastSeconds });
  noteGaps(table.origin, timed.series, notes, sizes ? '' : 'Mbit/s');
  return timed;
}

export function ruleOf({ sizes, ending }: Placing): string {
  if (sizes) {
    const step = ending ? 'since the time before' : 'until the next time; the last lasts the median step';
    return `sizes are added up where times are equal and spread over the interval ${step}`;
  }
  return ending
    ? 'a rate covers the interval that ends at its time'
    : 'rows are sorted by it, averaged where times are equal and held until the next; the last lasts the median step';
}
