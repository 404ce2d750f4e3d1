import { InputError } from '../io/input-error.js';
import { amountColumn, firstValue, looksLikeNumber, unitInCell } from '../io/tables/number-column.js';
import { columnsWhere, namedColumn, nameOf, type Table } from '../io/tables/table.js';
import { checkReading } from './check/check-reading.js';
import { roleByName } from './check/roles.js';
import { outageRows } from './check/service.js';
import { timeKindOf } from './column-names.js';
import { readLevels, requireClock } from './levels.js';
import { type NotedReading, Notes } from './notes.js';
import { readRows, unclearColumn } from './rows.js';
import type { TimedOptions } from './trace.js';

/** A share of something, whose rows for one time are samples and cannot be parts. */
const SHARE = /%|percent|pct|util|usage|occupancy|ratio|fraction|share|mean|avg|average/i;

function findLoadColumn(table: Table, clock: readonly number[], named: string | undefined): number {
  if (named !== undefined) return namedColumn(table, named);
  const others = columnsWhere(table, (_, column) => !clock.includes(column));
  const numeric = others.filter((column) => {
    const first = firstValue(table, column);
    return looksLikeNumber(first) || factorOf(unitInCell(first) ?? '');
  });
  const isKey = (name: string): unknown => /source|place/.test(roleByName(name)) || timeKindOf(name);
  const found = [others, numeric, numeric.filter((column) => !isKey(table.names[column]))].find(
    ({ length }) => length === 1,
  );
  if (found) return found[0];
  throw unclearColumn(table, 'load', others, 'add one');
}

/** Only the ratios between loads matter, so of a cell's unit only the prefix does. */
function factorOf(unit: string): number | undefined {
  const [, prefix, binary] = /^([kKMGT]?)(i?)(?:[bB](?:its?|ytes?|ps)?(?:\/s(?:ec)?)?)?$/.exec(unit || '?') ?? [];
  if (unit === '%') return 1;
  return prefix === undefined ? undefined : (binary ? 1024 : 1000) ** ' KMGT'.indexOf(prefix.toUpperCase() || ' ');
}

/** A curve of load against time in any unit, scaled so that its peak is 1. */
export function readLoadCurve(path: string, options: TimedOptions): NotedReading {
  const notes = new Notes(path, options);
  const table = readRows(path, options, notes.warnings);
  // A load is followed through a day, so 6:30 is hours and minutes. Rows that go over its times again are parts of it.
  const clockOptions = { ...options, shortTimes: 'h', findsRuns: false } as const;
  const clock = requireClock(table, true, clockOptions, notes);
  const column = findLoadColumn(table, clock, options.column);
  const outages = outageRows(table, column, false, { outage: options.outage ?? {} }, notes);
  const values = amountColumn(table, column, { factorOf, skipped: outages }).map((load, row) =>
    outages?.[row] ? 0 : load,
  );
  // Once a place is picked, its rows for one time are parts of its load, such as one for each country that was called.
  const isPicked = Object.keys(options.where ?? {}).length > 0;
  const isShare = SHARE.test(table.names[column]) || firstValue(table, column).endsWith('%');
  const { merge = isPicked && !isShare ? 'sum' : 'mean' } = options;
  const { placed, series, ...reading } = readLevels(table, clock, values, { ...clockOptions, merge }, notes);
  const peak = series.values.reduce((most, load) => Math.max(most, load), 0);
  if (peak === 0) throw new InputError(`${path}: the load is 0 throughout. Choose another column.`);
  notes.pin({ column: nameOf(table, column) });
  checkReading({ table, holds: 'load', column, values, outages, placed }, options, notes);
  const scaled = { ends: series.ends, values: series.values.map((load) => load / peak) };
  return { ...reading, series: scaled, column: table.names[column], unit: 'of the peak', notes };
}
