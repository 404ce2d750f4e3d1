import { InputError, quote } from '../../io/input-error.js';
import { amountColumn } from '../../io/number-column.js';
import { namedColumn, type Table } from '../../io/table.js';
import { endAtEachRow, findTimeColumn, holdEachRow, readClock, type TimedRows } from '../clock.js';
import { giveOption, type Reading, SeriesBuilder, type TraceOptions } from '../trace.js';
import { RATE_UNITS, rateUnitIn, TIME_UNITS, timeUnitIn } from '../units.js';

const RATE_WORD = /rate|throughput|tput|thp|bandwidth|capacity|goodput|download|downlink|b\/s/i;

function findRateColumn(table: Table, timeColumn: number, options: TraceOptions): number {
  if (options.column !== undefined) return namedColumn(table, options.column);
  const nameOf = (column: number): string => table.header?.[column] ?? String(column + 1);
  const others = Array.from({ length: table.width }, (_, column) => column).filter((column) => column !== timeColumn);
  const rates = others.filter((column) => rateUnitIn(nameOf(column)) || RATE_WORD.test(nameOf(column)));
  const candidates = rates.length > 0 ? rates : others;
  if (candidates.length === 1) return candidates[0];
  const names = candidates.slice(0, 20).map(nameOf).join(', ') || 'add a column of rates';
  throw new InputError(
    `${table.origin}: it is not clear which column holds the rate. ${giveOption('column')}: ${names}.`,
  );
}

function lastingFor(table: Table, seconds: ArrayLike<number>, mbps: Float64Array): TimedRows {
  let clock = 0;
  const builder = new SeriesBuilder();
  for (const [row, rate] of mbps.entries()) {
    clock += seconds[row] || 0;
    builder.holdUntil(clock, rate);
  }
  return { series: builder.build(table.origin), rowsMerged: 0, rowsSkipped: builder.skipped };
}

/** Any other table with a column of rates, and a clock, a column of durations or a fixed step. */
export function readNamedColumns(table: Table, options: TraceOptions): Reading {
  const { origin, header = [] } = table;
  const timeColumn = options.stepSeconds ? -1 : findTimeColumn(table, options);
  const column = findRateColumn(table, timeColumn, options);
  const name = header[column] ?? String(column + 1);
  const unit = options.unit ?? rateUnitIn(name);
  if (!unit) {
    throw new InputError(
      `${origin}: column ${quote(name)} does not make its unit clear. ${giveOption('unit')}: ${Object.keys(RATE_UNITS).join(', ')}.`,
    );
  }
  const mbps = amountColumn(table, column).map((rate) => rate * RATE_UNITS[unit]);
  const common = { format: 'csv', unit, column: name, rows: table.rows.length };
  if (timeColumn >= 0) {
    const times = readClock(table, timeColumn, options);
    const clock = `the clock is column ${header[timeColumn] ?? timeColumn + 1}`;
    if (options.interval === 'ending') {
      return {
        ...common,
        rule: `${clock}; a rate covers the interval that ends at its time`,
        ...endAtEachRow(table, times, mbps),
      };
    }
    const rule = `${clock}; rows are sorted by it, averaged where times are equal and held until the next; the last lasts the median step`;
    return { ...common, rule, ...holdEachRow(origin, times, mbps) };
  }
  const durationColumn = options.stepSeconds ? -1 : header.findIndex((each) => /duration/i.test(each));
  const durationUnit = durationColumn < 0 ? undefined : (options.timeUnit ?? timeUnitIn(header[durationColumn]));
  if (durationUnit) {
    const seconds = amountColumn(table, durationColumn).map((duration) => duration * TIME_UNITS[durationUnit]);
    return { ...common, rule: `each row lasts its ${header[durationColumn]}`, ...lastingFor(table, seconds, mbps) };
  }
  // The 5Gophers set has a column for each carrier, sampled once a second.
  const gophers = header.some((each) => /\w[\s_-]*throughput[\s_-]*mbps/i.test(each));
  const step = options.stepSeconds ?? (gophers ? 1 : undefined);
  if (!step)
    throw new InputError(
      `${origin}: no column is a clock. ${giveOption('timeColumn')}, or say how long a row lasts. ${giveOption('stepSeconds')}.`,
    );
  return {
    ...common,
    format: gophers ? '5gophers' : 'csv',
    rule: `each row lasts ${step} s`,
    assumptions: options.stepSeconds ? [] : ['no clock: assumed that a row lasts 1 s, as in the 5Gophers set'],
    ...lastingFor(
      table,
      mbps.map(() => step),
      mbps,
    ),
  };
}
