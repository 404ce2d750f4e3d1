import { InputError } from '../io/input-error.js';
import { amountColumn } from '../io/number-column.js';
import type { Warn } from '../io/read-text.js';
import { namedColumn } from '../io/table.js';
import { readClock } from './clock.js';
import { findClock, passedOver } from './find-clock.js';
import { severalSessions } from './sessions.js';
import { holdEachRow, noteGaps } from './timed-rows.js';
import { type ClockOptions, giveOption, type Notes, type Series, type TraceOptions, tellNotes } from './trace.js';
import { readRows } from './where.js';

export type LoadCurveOptions = ClockOptions & Pick<TraceOptions, 'column' | 'where'>;

/** A curve of load against time in any unit, scaled so that its peak is 1. */
export function readLoadCurve(path: string, options: LoadCurveOptions, warn: Warn): Series {
  const table = readRows(path, options.where, warn);
  const notes: Notes = { assumptions: [], warnings: [] };
  const clock = !table.header && !options.timeColumn ? 0 : findClock(table, options, notes);
  if (clock < 0)
    throw new InputError(`${path}: ${passedOver(table) ?? 'no column is a clock'}. ${giveOption('timeColumn')}.`);
  if (options.column === undefined && table.width !== 2) {
    throw new InputError(
      `${path}: it is not clear which column holds the load. Give column: ${table.header?.join(', ') ?? 'its number'}.`,
    );
  }
  const column = options.column === undefined ? 1 - clock : namedColumn(table, options.column);
  // Once a place is picked, its rows for one time are parts of its load, such as one for each country that was called.
  const picked = Object.keys(options.where ?? {}).length > 0;
  const times = readClock(table, clock, options, notes);
  const { series, rowsMerged } = holdEachRow(table, times, amountColumn(table, column), {
    merge: picked ? 'sum' : 'mean',
  });
  if (!picked && rowsMerged >= series.ends.length / 2) {
    throw new InputError(
      `${path}: times repeat, so it seems to hold several curves. Pick one with where: { COLUMN: VALUE }.`,
    );
  }
  const peak = series.values.reduce((most, load) => Math.max(most, load), 0);
  if (peak === 0) throw new InputError(`${path}: the load is 0 throughout. Choose another column.`);
  const sessions = picked ? undefined : severalSessions(table, { clock, measured: column, what: 'curves' });
  if (sessions) notes.warnings.push(sessions);
  noteGaps(path, series, notes);
  tellNotes(path, notes, warn);
  return { ends: series.ends, values: series.values.map((load) => load / peak) };
}
