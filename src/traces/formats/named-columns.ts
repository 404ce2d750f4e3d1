import { InputError, quote } from '../../io/input-error.js';
import {
  columnsNamed,
  columnsWhere,
  hasColumns,
  namedColumn,
  nameOf,
  plainName,
  type Table,
} from '../../io/tables/table.js';
import { checkReading } from '../check/check-reading.js';
import { holdsRanges, readDurations } from '../clock/clock.js';
import { chooseClock, clockName, readTimes } from '../clock/clock-parts.js';
import { findDurations, passedOver } from '../clock/find-clock.js';
import { type Placed, placeByClock, ruleOf } from '../clock/placing.js';
import { lastingFor } from '../clock/timed-rows.js';
import { giveOption, type Notes } from '../notes.js';
import { meanOf, type Reading, SUSPECT_MBPS, type TimedRows, type TraceOptions } from '../trace.js';
import { isSizeUnit, perTimeIn, timeUnitIn } from '../units.js';
import { findRateColumn, readMegabits, unitOfColumn, unitsBeside } from './rate-column.js';
import { divideByTime, findTransferTimes, placeTransfers } from './transfers.js';

/** A header's unit is doubted if no rate reaches the first, or if the mean lies outside the other two. */
const PLAUSIBLE = { peakMbps: 0.1, leastMeanMbps: 0.01, mostMeanMbps: 4000 };

type Timed = (TimedRows | Placed) & Pick<Reading, 'rule'> & { readonly format?: string };

/** The 5Gophers set is sampled once a second, with a column for each carrier or with one beside its test's settings. */
function isGophers(table: Table): boolean {
  const oneCarrier = ['numtcpconn', 'radiotype', 'protocol'].some((name) =>
    hasColumns(table, name, 'seqnum', 'throughputmbps'),
  );
  return oneCarrier || table.names.some((name) => /\w[\s_-]*throughput[\s_-]*mbps/i.test(name));
}

/** The set numbers each run's rows, so a number that falls marks another run. */
function noteNewCount(table: Table, notes: Notes): void {
  const [column] = columnsWhere(table, (name) => plainName(name) === 'seqnum');
  const numberOf = (row: number): number => Number.parseFloat(table.cell(row, column));
  const restart = column === undefined ? -1 : table.findRow((row) => row > 0 && numberOf(row) < numberOf(row - 1));
  if (restart < 0) return;
  notes.doubt(
    nameOf(table, column),
    'where',
    `${table.place(restart)}: ${table.names[column]} restarts here, so the file holds several runs. They are played one after another. Pick one with --where COLUMN=VALUE (where in a scenario), or split the file.`,
  );
}

interface Columns {
  /** The clock's columns, if there is one. */
  readonly parts: readonly number[];
  /** −1 where there is none. */
  readonly durations: number;
  readonly values: Float64Array;
  readonly sizes: boolean;
}

function byClock(table: Table, columns: Columns, options: TraceOptions, notes: Notes): Timed {
  const { parts, durations, values, sizes } = columns;
  const rule = `the clock is column ${clockName(table, parts)}`;
  if (durations >= 0) {
    const timed = placeTransfers(table, columns, options, notes);
    return { ...timed, rule: `${rule}; ${timed.rule}` };
  }
  const { order, merge = sizes ? 'sum' : 'mean' } = options;
  const placing = { sizes, ending: options.interval === 'ending', order, merge };
  const clock = readTimes(table, parts, options, notes);
  return { rule: `${rule}; ${ruleOf(placing)}`, ...placeByClock(table, clock, values, placing) };
}

function byDurations(table: Table, { durations, values, sizes }: Columns, options: TraceOptions, notes: Notes): Timed {
  const name = table.names[durations];
  const seconds = readDurations(table, durations, options.timeUnit ?? timeUnitIn(name), notes);
  if (sizes) divideByTime(values, (row) => seconds[row]);
  if (options.durationColumn === undefined && !/duration|next/i.test(name) && !holdsRanges(table, durations))
    notes.assume(`no clock: assumed that each row lasts its ${name}, with no pause before the next`);
  return { rule: `each row lasts its ${name}`, ...lastingFor(table, (row) => seconds[row], values) };
}

function byStep(table: Table, { values, sizes }: Columns, { stepSeconds }: TraceOptions, notes: Notes): Timed {
  const doubt = passedOver(table);
  const gophers = isGophers(table);
  if (!stepSeconds && (doubt || !gophers)) {
    throw new InputError(
      `${table.origin}: no column is a clock${doubt ? `: ${doubt}` : ''}. ${giveOption('timeColumn')}, or say how long a row lasts. ${giveOption('durationColumn')}. ${giveOption('stepSeconds')}.`,
    );
  }
  const step = stepSeconds ?? 1;
  if (!stepSeconds)
    notes.assume('no clock: assumed that a row lasts 1 s, as in the 5Gophers set', { stepSeconds: step });
  if (!stepSeconds) noteNewCount(table, notes);
  if (sizes) divideByTime(values, () => step);
  const timed = lastingFor(table, () => step, values);
  return { ...(gophers && { format: '5gophers' }), rule: `each row lasts ${step} s`, ...timed };
}

/** What an option names: a column, −1 for `none`, or nothing if it was not given. */
function chosenColumn(table: Table, name: string | undefined): number | undefined {
  if (name === undefined) return undefined;
  return name === 'none' && columnsNamed(table, name).length === 0 ? -1 : namedColumn(table, name);
}

/** Any other table with a column of rates or sizes, and a clock, a column of durations or a fixed step. */
export function readNamedColumns(table: Table, options: TraceOptions, notes: Notes): Reading {
  const { stepSeconds } = options;
  let named = chosenColumn(table, options.durationColumn);
  let parts = chooseClock(table, options, notes, named);
  if (parts.length === 1 && holdsRanges(table, parts[0])) [parts, named] = [[], parts[0]];
  const column = findRateColumn(table, [...parts, named ?? -1], options);
  const name = table.names[column];
  const perTime = options.unit ? undefined : perTimeIn(name);
  const readAs = perTime?.unit ?? unitOfColumn(table, column, options, notes);
  const unit = perTime?.label ?? readAs;
  const { values, outages } = readMegabits(table, column, readAs, options, notes);
  if (perTime) for (let row = 0; row < values.length; row++) values[row] /= perTime.seconds;
  const sizes = isSizeUnit(readAs);
  if (!sizes && parts.length > 0 && named !== undefined && named >= 0) {
    // A rate lasts either its duration or until the next time, so only one of the two can count.
    const unused = options.timeColumn === undefined ? clockName(table, parts) : table.names[named];
    notes.assume(`column ${unused} is not used, since a rate lasts either its duration or until the next time`, {
      durationColumn: undefined,
    });
    if (options.timeColumn === undefined) parts = [];
    else named = -1;
  }
  const findLengths = (): number =>
    parts.length === 0 ? findDurations(table) : sizes ? findTransferTimes(table, parts, column, notes) : -1;
  const lengths = stepSeconds ? -1 : (named ?? findLengths());
  const durations = parts.includes(lengths) ? -1 : lengths;
  // Sizes are turned into rates in place, and the check needs them as they were.
  const columns = { parts, durations, values: sizes ? values.slice() : values, sizes };
  const timed = (parts.length > 0 ? byClock : durations >= 0 ? byDurations : byStep)(table, columns, options, notes);

  notes.pin({ column: nameOf(table, column), unit: perTime ? undefined : readAs });
  if (parts.length > 0 || durations >= 0) notes.pin({ timeColumn: clockName(table, parts) || 'none' });
  if (durations >= 0) notes.pin({ durationColumn: nameOf(table, durations) });
  const placed = 'clock' in timed ? timed : undefined;
  const used = [durations, unitsBeside(table, column)];
  checkReading({ table, holds: sizes ? 'sizes' : 'rates', column, values, outages, used, placed }, options, notes);
  const mean = meanOf(timed.series);
  const tooLow = mean < PLAUSIBLE.leastMeanMbps || timed.series.values.every((mbps) => mbps < PLAUSIBLE.peakMbps);
  if (!options.unit && mean > 0 && (tooLow || mean > PLAUSIBLE.mostMeanMbps)) {
    const doubt = tooLow
      ? `is very little. Is it in a larger unit${unit === 'kbit/s' ? ', such as Mbit/s' : ''}?`
      : 'is beyond any mobile link. Is it in a smaller unit?';
    notes.doubt(
      nameOf(table, column),
      'unit',
      `${table.origin}: column ${quote(name)}, read as ${unit}, has a mean of ${Number(mean.toPrecision(3))} Mbit/s, which ${doubt} ${giveOption('unit')}.`,
      perTime || mean >= SUSPECT_MBPS ? undefined : {},
    );
  }
  return { format: 'csv', unit, column: name, rows: table.rowCount, ...timed };
}
