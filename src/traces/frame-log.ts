import { InputError } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { amountColumn, firstValue, looksLikeNumber, numberColumn } from '../io/number-column.js';
import type { Warn } from '../io/read-text.js';
import { columnsWhere, namedColumn, type Table } from '../io/table.js';
import { epochUnit, holdsDates, readClock, readDurations } from './clock.js';
import { namesSize, timeKindOf } from './column-names.js';
import { findClock } from './find-clock.js';
import { severalSessions } from './sessions.js';
import type { Series, TraceOptions } from './trace.js';
import { SIZE_UNITS, sizeUnitIn, timeUnitIn } from './units.js';
import { readRows } from './where.js';

export type FrameLogOptions = Pick<TraceOptions, 'column' | 'where'>;

/** Columns that tell video from audio, or one session from another. Frames' types take turns too, but are no sessions. */
const STREAM =
  /^(?:(?:session|run|device|ue|user|client|flow|stream|ssrc|video|clip)(?:id|no|num|name|index)?|(?:codec|media)type)$/;

function numericColumns(table: Table): number[] {
  return columnsWhere(table, (_, column) => looksLikeNumber(firstValue(table.head(100), column)));
}

/** With no header, sizes are whole numbers that go both up and down, unlike a frame's number or its time. */
function bareSizeColumns(table: Table): number[] {
  const valuesOf = (column: number): Float64Array => numberColumn(table.head(1000), column);
  const whole = numericColumns(table).filter((column) => !valuesOf(column).some((value) => value % 1 > 0 || value < 0));
  if (whole.length < 2) return whole;
  return whole.filter((column) => valuesOf(column).some((value, row, values) => value < values[row - 1]));
}

function findSizeColumn(table: Table, named: string | undefined): number {
  if (named !== undefined) return namedColumn(table, named);
  if (table.width === 1) return 0;
  const found = table.header
    ? columnsWhere(table, (name) => sizeUnitIn(name) || namesSize(name))
    : bareSizeColumns(table);
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : numericColumns(table)).slice(0, 30).map((column) => table.names[column]);
  throw new InputError(
    `${table.origin}: it is not clear which column holds the frames' sizes. Give column: ${names.join(', ')}.`,
  );
}

function runningTotal(gaps: Float64Array): Float64Array {
  let total = 0;
  return gaps.map((gap) => (total += gap));
}

/** A frame ends when the next starts. Frames stored in decoding order have their times out of order, so those are sorted. */
function endsFromStarts(starts: Float64Array): Float64Array {
  const gaps = starts.sort().map((start, frame) => starts[frame + 1] - start);
  gaps[gaps.length - 1] = gaps.slice(0, -1).sort()[(gaps.length - 2) >> 1];
  return runningTotal(gaps);
}

/** Seconds at which each row ends, if the log says so in a known unit. */
function endsOfRows(table: Table, sizes: number): Float64Array | undefined {
  if (!table.header) {
    // Bare fractions are seconds: a clock if they climb, as ffprobe's do, and otherwise the gaps between frames.
    const times = numericColumns(table)
      .filter((column) => column !== sizes && /[.,]/.test(firstValue(table, column)))
      .map((column) => numberColumn(table, column))[0];
    if (!times) return undefined;
    const [least, most] = [Math.min, Math.max].map((pick) => times.reduce((a, b) => pick(a, b)));
    const climbs = least <= 0 || most - least > 1 || times.every((time, row) => !(time <= times[row - 1]));
    return climbs ? endsFromStarts(times) : runningTotal(times);
  }
  const clock = findClock(table, {});
  if (clock >= 0) {
    const hasUnit = timeUnitIn(table.names[clock]) ?? epochUnit(Number(firstValue(table, clock)));
    if (hasUnit || holdsDates(table, clock)) return endsFromStarts(readClock(table, clock, {}));
  }
  const [gaps] = columnsWhere(table, (name) => timeKindOf(name) === 'duration' && timeUnitIn(name));
  return gaps === undefined ? undefined : runningTotal(readDurations(table, gaps, timeUnitIn(table.names[gaps])));
}

/** Each frame's size in bytes, in the file's order, and when it ends: in seconds, or 1, 2, 3... if no clock says so. */
export function readFrameLog(path: string, options: FrameLogOptions, warn: Warn): Series {
  const rows = readRows(path, options.where, warn);
  const column = findSizeColumn(rows, options.column);
  const bytesInUnit = SIZE_UNITS[sizeUnitIn(rows.names[column]) ?? 'B/row'] / SIZE_UNITS['B/row'];
  const sizes = amountColumn(rows, column);
  const table = rows.filter((row) => sizes[row] > 0);
  if (table.rowCount === 0) throw new InputError(`${path}: holds no frame with a size above 0. Choose another column.`);
  if (table.rowCount < rows.rowCount)
    warn(`${path}: ${grouped(rows.rowCount - table.rowCount)} row(s) with a size that is 0 or missing were left out.`);
  const streams = severalSessions(table, { measured: column, names: STREAM, what: 'streams' });
  if (streams) warn(streams);
  const values = new Float64Array(table.rowCount);
  let frames = 0;
  for (const size of sizes) if (size > 0) values[frames++] = size * bytesInUnit;
  const ends = endsOfRows(table, column);
  const timed = ends?.every((end, frame) => end >= (ends[frame - 1] ?? 0)) && ends[frames - 1] > 0;
  return { ends: ends && timed ? ends : values.map((_, frame) => frame + 1), values };
}
