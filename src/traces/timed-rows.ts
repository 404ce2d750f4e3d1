import { InputError } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import type { Table } from '../io/table.js';
import { inRisingOrder } from './rising-order.js';
import { checkCoversTime, durationOf, firstOf, type Notes, type Series, SeriesBuilder, secondsOf } from './trace.js';

export interface TimedRows {
  readonly series: Series;
  readonly rowsMerged: number;
  readonly rowsSkipped: number;
}

export interface Holding {
  /** What becomes of rows that have the same time; `mean` by default. */
  readonly merge?: 'mean' | 'sum';
  /** How long the last row lasts; the median step by default. */
  readonly lastSeconds?: number;
}

/** A step is a gap if it is this many times the median, lasts a second, and is either long or matters to the whole. */
const GAP = { steps: 20, leastSeconds: 1, longSeconds: 120, share: 0.1 };

/** Sorts rows by time, merges those of one time, and holds each until the next. */
export function holdEachRow(table: Table, times: Float64Array, values: Float64Array, how: Holding = {}): TimedRows {
  const rows = new Uint32Array(times.length);
  let present = 0;
  for (let row = 0; row < times.length; row++) if (!Number.isNaN(times[row] + values[row])) rows[present++] = row;
  const starts = new Float64Array(present);
  const merged = new Float64Array(present);
  let steps = 0;
  let together = 0;
  for (const row of inRisingOrder(rows.subarray(0, present), times)) {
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

/** Rates from megabits a row: those of one time are added up, and spread over the step that starts or ends there. */
export function spreadEachRow(table: Table, times: Float64Array, megabits: Float64Array, ending: boolean): TimedRows {
  const held = holdEachRow(table, times, megabits, { merge: 'sum' });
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
        `${table.place(row)}: time runs backward. If the clock restarts here, split the file; if not, sort the rows, and check that the time column is the right one.`,
      );
    }
    if (times[row] > latest) latest = times[row];
    builder.holdUntil(times[row] - times[first], values[row]);
  }
  return { series: builder.build(table.origin), rowsMerged: 0, rowsSkipped: builder.skipped + first };
}

/** Each row lasts its own seconds, one after another. */
export function lastingFor(table: Table, secondsOfRow: (row: number) => number, values: Float64Array): TimedRows {
  let clock = 0;
  const builder = new SeriesBuilder(values.length);
  for (let row = 0; row < values.length; row++) {
    clock += secondsOfRow(row) || 0;
    builder.holdUntil(clock, values[row]);
  }
  return { series: builder.build(table.origin), rowsMerged: 0, rowsSkipped: builder.skipped };
}

/** Warns where a logger seems to have stopped, since one row then stands for all of that time. */
export function noteGaps(origin: string, series: Series, notes: Notes, unit = ''): void {
  const { ends, values } = series;
  const stride = Math.ceil(ends.length / 10_000);
  const some = Float64Array.from({ length: Math.floor(ends.length / stride) }, (_, k) =>
    durationOf(series, k * stride),
  );
  const usual = some.sort()[(some.length - 1) >> 1];
  let [gaps, seconds, longest, total] = [0, 0, 0, 0];
  for (let step = 0; step < ends.length; step++) {
    const duration = durationOf(series, step);
    total += values[step];
    if (duration > durationOf(series, longest)) longest = step;
    if (duration < Math.max(GAP.steps * usual, GAP.leastSeconds)) continue;
    gaps++;
    seconds += duration;
  }
  const most = durationOf(series, longest);
  if (gaps === 0 || (most < GAP.longSeconds && seconds < GAP.share * secondsOf(series))) return;
  const short = (value: number): string =>
    value >= 1000 ? grouped(Math.round(value)) : `${Number(value.toPrecision(3))}`;
  const average = unit && ` Unweighted, the samples average ${short(total / ends.length)} ${unit}.`;
  notes.warnings.push(
    `${origin}: has ${gaps} long gap(s), ${short((100 * seconds) / secondsOf(series))}% of its length, and one row stands for each. The longest is ${short(most)} s, from ${short(ends[longest] - most)} s on, where a usual step is ${short(usual)} s.${average} If the log was paused, split the file there.`,
  );
}
