import { InputError, quote, unlessInputError } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { shellWord } from '../io/process/shell-words.js';
import { amountColumn, firstValue, looksLikeNumber, numberColumn } from '../io/tables/number-column.js';
import { columnsWhere, namedColumn, nameOf, type Table } from '../io/tables/table.js';
import { checkReading } from './check/check-reading.js';
import { epochUnit, holdsDates, readClock, readDurations } from './clock/clock.js';
import { findClock } from './clock/find-clock.js';
import { namesSize, timeKindOf } from './column-names.js';
import { type NotedReading, Notes } from './notes.js';
import { readRows, rowsWith, unclearColumn } from './rows.js';
import type { TableOptions } from './trace.js';
import { factorToUnit, SIZE_UNITS, sizeUnitIn, timeUnitIn } from './units.js';

/** Whole numbers that never go above this are flags or the numbers of streams, and no sizes. */
const MOST_FLAG = 15;

/** The rows of video, where a column says that others are of sound or of something else. */
function videoRows(table: Table, options: TableOptions, notes: Notes): Table {
  const head = table.head(2000);
  const isMedia = (column: number): boolean =>
    head.findRow((row) => !/^(?:video|audio|subtitle|data|attachment|)$/i.test(head.cell(row, column))) < 0;
  for (const column of columnsWhere(table, (_, each) => isMedia(each) && !notes.acceptsColumn(table, each))) {
    const first = table.findRow((row) => /^video$/i.test(table.cell(row, column)));
    if (first < 0) continue;
    const [name, video] = [nameOf(table, column), table.cell(first, column)];
    const kept = rowsWith(table, name, video);
    const isRespelled = (row: number): boolean =>
      table.cell(row, column) !== video && /^video$/i.test(table.cell(row, column));
    if (kept.rowCount === table.rowCount || table.findRow(isRespelled) >= 0) continue;
    notes.assume(
      `${grouped(table.rowCount - kept.rowCount)} row(s) are not video: assumed --where ${shellWord(`${name}=${video}`)} (where in a scenario)`,
      { where: { ...options.where, [name]: video } },
    );
    return kept;
  }
  return table;
}

function numericColumns(table: Table): number[] {
  return columnsWhere(table, (_, column) => looksLikeNumber(firstValue(table.head(100), column)));
}

/** With no header, sizes are whole numbers that go both up and down, unlike a frame's number or its time. */
function bareSizeColumns(table: Table): number[] {
  const valuesOf = (column: number): Float64Array => numberColumn(table.head(1000), column);
  const whole = numericColumns(table).filter((column) => !valuesOf(column).some((value) => value % 1 > 0 || value < 0));
  if (whole.length < 2) return whole;
  return whole.filter((column) => {
    const values = valuesOf(column);
    return values.some((value) => value > MOST_FLAG) && values.some((value, row) => value < values[row - 1]);
  });
}

function findSizeColumn(table: Table, named: string | undefined): number {
  if (named !== undefined) return namedColumn(table, named);
  if (table.width === 1) return 0;
  const found = table.header
    ? columnsWhere(table, (name) => sizeUnitIn(name) || namesSize(name))
    : bareSizeColumns(table);
  if (found.length === 1) return found[0];
  throw unclearColumn(table, "frames' sizes", found.length > 0 ? found : numericColumns(table));
}

function runningTotal(gaps: Float64Array): Float64Array {
  let total = 0;
  return gaps.map((gap) => (total += gap));
}

/** A frame ends when the next starts. Frames stored in decoding order have their times out of order, so those are sorted. */
function endsFromStarts(starts: Float64Array): Float64Array {
  const gaps = starts.toSorted().map((start, frame, sorted) => sorted[frame + 1] - start);
  gaps[gaps.length - 1] = gaps.slice(0, -1).sort()[(gaps.length - 2) >> 1];
  return runningTotal(gaps);
}

type Timing = { readonly column: number; readonly starts: Float64Array } | { readonly gaps: Float64Array };

/** The seconds at which each row starts, or those until the next, if the log says so in a known unit. */
function timingOf(table: Table, sizes: number): Timing | undefined {
  if (!table.header) {
    // Bare fractions are seconds: a clock if they climb, as ffprobe's do, and otherwise the gaps between frames.
    const column = numericColumns(table).find((each) => each !== sizes && /[.,]/.test(firstValue(table, each)));
    if (column === undefined) return undefined;
    const times = numberColumn(table, column);
    const [least, most] = [Math.min, Math.max].map((pick) => times.reduce((a, b) => pick(a, b)));
    const climbs = least <= 0 || most - least > 1 || times.every((time, row) => !(time <= times[row - 1]));
    return climbs ? { column, starts: times } : { gaps: times };
  }
  const clock = findClock(table, {});
  if (clock >= 0) {
    const hasUnit = timeUnitIn(table.names[clock]) ?? epochUnit(Number(firstValue(table, clock)));
    if (hasUnit || holdsDates(table, clock)) return { column: clock, starts: readClock(table, clock, {}).times };
  }
  const [gaps] = columnsWhere(table, (name) => timeKindOf(name) === 'duration' && timeUnitIn(name));
  return gaps === undefined ? undefined : { gaps: readDurations(table, gaps, timeUnitIn(table.names[gaps])) };
}

/** Each frame's size in bytes, in the file's order, and when it ends: in seconds, or 1, 2, 3... if no clock says so. */
export function readFrameLog(path: string, options: TableOptions): NotedReading {
  const notes = new Notes(path, options);
  const all = readRows(path, options, notes.warnings);
  const rows = videoRows(all, options, notes);
  const column = findSizeColumn(rows, options.column);
  const unit = sizeUnitIn(rows.names[column]) ?? 'B/row';
  const bytesInUnit = SIZE_UNITS[unit] / SIZE_UNITS['B/row'];
  const sizes = amountColumn(rows, column, { factorOf: (own) => factorToUnit(own, unit) });
  const table = rows.filter((row) => sizes[row] > 0);
  const frames = table.rowCount;
  if (frames === 0) throw new InputError(`${path}: holds no frame with a size above 0. Choose another column.`);
  const name = nameOf(table, column);
  notes.pin({ column: name });
  if (frames < rows.rowCount) {
    notes.doubt(
      name,
      'column',
      `${path}: ${grouped(rows.rowCount - frames)} row(s) with a size that is 0 or missing in column ${quote(name)} were left out.`,
    );
  }
  const values = sizes.filter((size) => size > 0).map((size) => size * bytesInUnit);
  // Frames are played in order, so a clock that cannot be read takes nothing from the reading.
  const timing = unlessInputError(() => timingOf(table, column));
  const frameTimes = timing && 'starts' in timing ? timing : undefined;
  checkReading({ table, holds: 'frames', column, values, frameTimes }, options, notes);
  const ends = timing && ('starts' in timing ? endsFromStarts(timing.starts) : runningTotal(timing.gaps));
  const timed = ends?.every((end, frame) => end >= (ends[frame - 1] ?? 0)) && ends[frames - 1] > 0;
  return {
    format: 'csv',
    unit: 'B',
    column: table.names[column],
    series: { ends: ends && timed ? ends : values.map((_, frame) => frame + 1), values },
    rows: all.rowCount,
    rowsMerged: 0,
    rowsSkipped: all.rowCount - frames,
    rule: "each row is a frame, in the file's order",
    notes,
  };
}
