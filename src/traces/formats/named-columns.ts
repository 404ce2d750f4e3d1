import { InputError, quote } from '../../io/input-error.js';
import { columnsWhere, hasColumns, namedColumn, plainName, type Table } from '../../io/table.js';
import { holdsRanges, readClock, readDurations } from '../clock.js';
import { findClock, findDurations, passedOver } from '../find-clock.js';
import { severalSessions } from '../sessions.js';
import { lastingFor, type TimedRows } from '../timed-rows.js';
import { giveOption, meanOf, type Notes, type Reading, type TraceOptions } from '../trace.js';
import { isSizeUnit, perTimeIn, timeUnitIn } from '../units.js';
import { megabitColumn, placeByClock, ruleOf } from './clocked-rows.js';
import { checkSizes, findRateColumn, unitOfColumn } from './rate-column.js';
import { divideByTime, findTransferTimes, placeTransfers } from './transfers.js';

/** A header's unit is doubted if no rate reaches the first, or if the mean lies outside the other two. */
const PLAUSIBLE = { peakMbps: 0.1, leastMeanMbps: 0.01, mostMeanMbps: 4000 };

type Timed = TimedRows & Pick<Reading, 'rule'> & { readonly format?: string };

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
  notes.warnings.push(
    `${table.place(restart)}: ${table.names[column]} restarts here, so the file holds several runs. They are played one after another. Pick one with --where COLUMN=VALUE (where in a scenario), or split the file.`,
  );
}

interface Columns {
  /** −1 where there is none, as for `durations`. */
  readonly clock: number;
  readonly durations: number;
  readonly values: Float64Array;
  readonly sizes: boolean;
}

function byClock(table: Table, columns: Columns, options: TraceOptions, notes: Notes): Timed {
  const { clock, durations, values } = columns;
  const rule = `the clock is column ${table.names[clock]}`;
  if (durations >= 0) {
    const timed = placeTransfers(table, columns, options, notes);
    return { ...timed, rule: `${rule}; ${timed.rule}` };
  }
  const placing = { sizes: columns.sizes, ending: options.interval === 'ending' };
  const times = readClock(table, clock, options, notes);
  return { rule: `${rule}; ${ruleOf(placing)}`, ...placeByClock(table, times, values, placing, notes) };
}

function byDurations(table: Table, { durations, values, sizes }: Columns, options: TraceOptions, notes: Notes): Timed {
  const name = table.names[durations];
  const seconds = readDurations(table, durations, options.timeUnit ?? timeUnitIn(name), notes);
  if (sizes) divideByTime(values, (row) => seconds[row]);
  if (options.durationColumn === undefined && !/duration|next/i.test(name) && !holdsRanges(table, durations))
    notes.assumptions.push(`no clock: assumed that each row lasts its ${name}, with no pause before the next`);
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
  if (!stepSeconds) notes.assumptions.push('no clock: assumed that a row lasts 1 s, as in the 5Gophers set');
  if (!stepSeconds) noteNewCount(table, notes);
  if (sizes) divideByTime(values, () => step);
  return {
    ...(gophers && { format: '5gophers' }),
    rule: `each row lasts ${step} s`,
    ...lastingFor(table, () => step, values),
  };
}

/** What an option names: a column, −1 for `none`, or nothing if it was not given. */
function chosenColumn(table: Table, name: string | undefined): number | undefined {
  if (name === undefined) return undefined;
  return name === 'none' && !hasColumns(table, name) ? -1 : namedColumn(table, name);
}

/** Any other table with a column of rates or sizes, and a clock, a column of durations or a fixed step. */
export function readNamedColumns(table: Table, options: TraceOptions, notes: Notes): Reading {
  const { stepSeconds } = options;
  let named = chosenColumn(table, options.durationColumn);
  const namedClock = stepSeconds ? -1 : chosenColumn(table, options.timeColumn);
  let clock = namedClock ?? findClock(table, options, notes, named);
  if (clock >= 0 && holdsRanges(table, clock)) [clock, named] = [-1, clock];
  const column = findRateColumn(table, [clock, named ?? -1], options);
  const name = table.names[column];
  const perTime = options.unit ? undefined : perTimeIn(name);
  const readAs = perTime?.unit ?? unitOfColumn(table, column, options, notes);
  const unit = perTime?.label ?? readAs;
  const values = megabitColumn(table, column, readAs);
  if (perTime) for (let row = 0; row < values.length; row++) values[row] /= perTime.seconds;
  const sizes = isSizeUnit(readAs);
  if (sizes) checkSizes(table, column, values, options.unit !== undefined, notes);
  if (!sizes && clock >= 0 && named !== undefined && named >= 0) {
    // A rate lasts either its duration or until the next time, so only one of the two can count.
    const unused = table.names[namedClock === undefined ? clock : named];
    notes.assumptions.push(
      `column ${unused} is not used, since a rate lasts either its duration or until the next time`,
    );
    if (namedClock === undefined) clock = -1;
    else named = -1;
  }
  const findLengths = (): number =>
    clock < 0 ? findDurations(table) : sizes ? findTransferTimes(table, clock, column, notes) : -1;
  const durations = stepSeconds ? -1 : (named ?? findLengths());
  const columns = { clock, durations: durations === clock ? -1 : durations, values, sizes };
  const timed = (clock >= 0 ? byClock : durations >= 0 ? byDurations : byStep)(table, columns, options, notes);

  const sessions = severalSessions(table, { clock, measured: column });
  if (sessions) notes.warnings.push(sessions);
  else if (!sizes && timed.rowsMerged >= table.rowCount / 2) {
    notes.warnings.push(
      `${table.origin}: most times occur more than once, and their rows were averaged. If they are of several devices, pick one with --where COLUMN=VALUE (where in a scenario).`,
    );
  }
  const mean = meanOf(timed.series);
  const tooLow = mean < PLAUSIBLE.leastMeanMbps || timed.series.values.every((mbps) => mbps < PLAUSIBLE.peakMbps);
  if (!options.unit && mean > 0 && (tooLow || mean > PLAUSIBLE.mostMeanMbps)) {
    const doubt = tooLow
      ? `is very little. Is it in a larger unit${unit === 'kbit/s' ? ', such as Mbit/s' : ''}?`
      : 'is beyond any mobile link. Is it in a smaller unit?';
    notes.warnings.push(
      `${table.origin}: column ${quote(name)}, read as ${unit}, has a mean of ${Number(mean.toPrecision(3))} Mbit/s, which ${doubt} ${giveOption('unit')}.`,
    );
  }
  return { format: 'csv', unit, column: name, rows: table.rowCount, ...timed };
}
