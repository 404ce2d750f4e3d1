import { InputError } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { amountColumn } from '../io/number-column.js';
import { readText, type Warn } from '../io/read-text.js';
import { namedColumn, parseTable } from '../io/table.js';
import { findTimeColumn, holdEachRow, readClock } from './clock.js';
import { giveOption, type Series, type TraceOptions } from './trace.js';
import { rowsWhere } from './where.js';

export interface LoadCurveOptions extends Pick<TraceOptions, 'column' | 'timeColumn' | 'timeUnit' | 'dateOrder'> {
  /** Keeps only the rows with these values, such as `{ square_id: 4159 }`. */
  readonly where?: Readonly<Record<string, string | number>>;
}

/** A curve of load against time in any unit, scaled so that its peak is 1. */
export function readLoadCurve(path: string, options: LoadCurveOptions, warn: Warn): Series {
  const table = rowsWhere(parseTable(readText(path, warn, LIMITS.tableBytes), path), options.where);
  const timeColumn = !table.header && !options.timeColumn ? 0 : findTimeColumn(table, options);
  if (timeColumn < 0) throw new InputError(`${path}: no column is a clock. ${giveOption('timeColumn')}.`);
  if (options.column === undefined && table.width !== 2) {
    throw new InputError(
      `${path}: it is not clear which column holds the load. Give column: ${table.header?.join(', ') ?? 'its number'}.`,
    );
  }
  const loads = amountColumn(table, options.column === undefined ? 1 - timeColumn : namedColumn(table, options.column));
  const { series, rowsMerged } = holdEachRow(path, readClock(table, timeColumn, options), loads);
  if (rowsMerged >= series.ends.length / 2) {
    throw new InputError(
      `${path}: times repeat, so it seems to hold several curves. Pick one with where: { COLUMN: VALUE }.`,
    );
  }
  const peak = series.values.reduce((most, load) => Math.max(most, load), 0);
  if (peak === 0) throw new InputError(`${path}: the load is 0 throughout. Choose another column.`);
  return { ends: series.ends, values: series.values.map((load) => load / peak) };
}
