import { InputError } from '../../io/input-error.js';
import type { Table } from '../../io/tables/table.js';
import { indicesWhere } from '../../io/tables/table.js';
import { giveOption } from '../notes.js';
import { checkCoversTime, durationOf, firstOf, SeriesBuilder, type TimedRows } from '../trace.js';
import { inRisingOrder } from './rising-order.js';

export interface Holding {
  /** What becomes of rows that have the same time; `mean` by default. */
  readonly merge?: 'mean' | 'sum';
  /** How long the last row lasts; the median step by default. */
  readonly lastSeconds?: number;
}

/** Sorts rows by time, merges those of one time, and holds each until the next. */
export function holdEachRow(table: Table, times: Float64Array, values: Float64Array, how: Holding = {}): TimedRows {
  const rows = indicesWhere(times.length, (row) => !Number.isNaN(times[row] + values[row]));
  const present = rows.length;
  const starts = new Float64Array(present);
  const merged = new Float64Array(present);
  let steps = 0;
  let together = 0;
  for (const row of inRisingOrder(rows, times)) {
    if (steps === 0 || starts[steps - 1] !== times[row]) {
      starts[steps++] = times[row];
      together = 0;
    }
    merged[steps - 1] += how.merge === 'sum' ? values[row] : (values[row] - merged[steps - 1]) / ++together;
  }
  const ends = firstOf(starts, steps);
  const lengths = ends.subarray(1).map((start, step) => start - ends[step]);
  const end = ends[steps - 1] + (how.lastSeconds ?? lengths.sort()[(lengths.length - 1) >> 1]);
  const [origin] = ends;
  for (let step = 0; step < steps; step++) ends[step] = (step + 1 < steps ? ends[step + 1] : end) - origin;
  checkCoversTime(table.origin, end - origin);
  return {
    series: { ends, values: firstOf(merged, steps) },
    rowsMerged: present - steps,
    rowsSkipped: times.length - present,
  };
}

/** Rates from megabits a row: those of one time are merged, and spread over the step that starts or ends there. */
export function spreadEachRow(
  table: Table,
  times: Float64Array,
  megabits: Float64Array,
  ending: boolean,
  how: Holding,
): TimedRows {
  const held = holdEachRow(table, times, megabits, how);
  const { ends, values } = held.series;
  const series = ending ? { ends: ends.subarray(0, -1), values: values.subarray(1) } : held.series;
  for (let step = 0; step < series.ends.length; step++) series.values[step] /= durationOf(series, step);
  return { ...held, series };
}

/** Each row covers the interval that ends at its time, and the first only starts the clock. */
export function endAtEachRow(table: Table, times: Float64Array, values: Float64Array): TimedRows {
  const builder = new SeriesBuilder(times.length);
  const first = times.findIndex((time) => !Number.isNaN(time));
  let latest = times[first];
  for (let row = first + 1; row < times.length; row++) {
    if (times[row] < latest) {
      throw new InputError(
        `${table.place(row)}: time runs backward. Sort the rows, and check that the time column is the right one. If the clock restarts here: ${giveOption('order')}: file.`,
      );
    }
    if (times[row] > latest) latest = times[row];
    builder.holdUntil(times[row] - times[first], values[row]);
  }
  const timed = builder.build(table.origin);
  return { ...timed, rowsSkipped: timed.rowsSkipped + first };
}

/** Each row lasts its own seconds, one after another. */
export function lastingFor(table: Table, secondsOfRow: (row: number) => number, values: Float64Array): TimedRows {
  let clock = 0;
  const builder = new SeriesBuilder(values.length);
  for (let row = 0; row < values.length; row++) {
    clock += secondsOfRow(row) || 0;
    builder.holdUntil(clock, values[row]);
  }
  return builder.build(table.origin);
}
