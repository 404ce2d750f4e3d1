import { InputError, quote } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { numberColumn } from '../io/number-column.js';
import type { Warn } from '../io/read-text.js';
import { cellFault, columnsWhere, hasColumns, namedColumn, type Table } from '../io/table.js';
import { readClock } from './clock.js';
import { findClock, passedOver } from './find-clock.js';
import { unrollRestarts } from './restarts.js';
import { severalSessions } from './sessions.js';
import { holdEachRow, noteGaps } from './timed-rows.js';
import { type ClockOptions, type Notes, type Series, type TraceOptions, tellNotes } from './trace.js';
import { wordsOf } from './units.js';
import { readRows } from './where.js';

export type SignalKind = 'cqi' | 'snrDb';
export const SNR_UNITS = ['dB', 'linear'] as const;
type SnrUnit = (typeof SNR_UNITS)[number];

export interface SignalOptions extends ClockOptions, Pick<TraceOptions, 'column' | 'where' | 'stepSeconds'> {
  /** Of an SNR, where the header does not say. */
  readonly unit?: SnrUnit;
}

const KINDS = {
  cqi: { title: 'CQI', word: /^(?:wb|dl)?cqi$/ },
  snrDb: { title: 'SNR', word: /^(?:rs|ss|dl)?si?nr(?:db)?$/ },
} as const;
/** What Android reports for a value that it does not have. */
const UNAVAILABLE = 2 ** 31 - 1;
/** `usual` is as high as phones report, and a median under `leastMedian` is a received power. No SNR is beyond `most`. */
const DB = { usual: 50, leastMedian: -40, most: 200 };

function findSignalColumn(table: Table, kind: SignalKind, clock: number, named: string | undefined): number {
  if (named !== undefined) return namedColumn(table, named);
  const others = columnsWhere(table, (_, column) => column !== clock);
  const found = table.header
    ? others.filter((column) => wordsOf(table.names[column]).some((word) => KINDS[kind].word.test(word)))
    : others;
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : others).slice(0, 30).map((column) => table.names[column]);
  throw new InputError(
    `${table.origin}: it is not clear which column holds the ${KINDS[kind].title}. Give column: ${names.join(', ')}.`,
  );
}

/** A ratio of 20 is 13 dB, so a wrong guess here is a wrong channel. */
function snrUnitOf(table: Table, column: number, values: Float64Array, notes: Notes): SnrUnit {
  const name = table.names[column];
  const words = wordsOf(name.replace(/dB/g, ' db '));
  if (words.some((word) => /^lin(?:ear)?$/.test(word))) return 'linear';
  const gNetTrack = hasColumns(table, 'timestamp', 'dlbitrate');
  if (words.some((word) => word.endsWith('db')) || gNetTrack || values.some((value) => value < 0)) return 'dB';
  const ns3 = hasColumns(table, 'cellid', 'imsi');
  if (ns3 || values.some((value) => value > DB.usual)) {
    const reason = ns3 ? "ns-3's LTE logs give a plain ratio" : `it is never negative and goes above ${DB.usual}`;
    throw new InputError(
      `${table.origin}: column ${quote(name)} may not be in dB: ${reason}. Give unit: linear for a ratio of powers, or unit: dB.`,
    );
  }
  notes.assumptions.push(
    `column ${name} has no unit: assumed dB. Give unit: dB, or unit: linear for a ratio of powers`,
  );
  return 'dB';
}

function toDecibels(table: Table, column: number, values: Float64Array, unit: SnrUnit): void {
  const linear = unit === 'linear';
  const stray = values.findIndex((value) => (linear ? value < 0 : Math.abs(value) > DB.most));
  if (stray >= 0) {
    const message = linear
      ? 'is negative, so it is no ratio of powers. Give unit: dB.'
      : 'is no SNR in dB. Check the column and its unit, or write - if it is missing.';
    throw cellFault(table, stray, column, message);
  }
  if (linear) {
    for (let row = 0; row < values.length; row++) values[row] = Math.max(-DB.most, 10 * Math.log10(values[row]));
  } else if (values.reduce((lead, value) => lead + (Math.sign(DB.leastMedian - value) || 0), 0) > 0) {
    throw new InputError(
      `${table.origin}: column ${quote(table.names[column])} is mostly below ${DB.leastMedian}, like a received power in dBm. Choose a column of SNRs.`,
    );
  }
}

function readValues(
  table: Table,
  column: number,
  kind: SignalKind,
  unit: SnrUnit | undefined,
  notes: Notes,
): Float64Array {
  const values = numberColumn(table, column).map((value) => (value === UNAVAILABLE ? Number.NaN : value));
  const name = quote(table.names[column]);
  const missing = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (missing === values.length)
    throw new InputError(`${table.origin}: every value in column ${name} is missing. Choose another column or file.`);
  if (missing > values.length / 10) {
    notes.warnings.push(
      `${table.origin}: ${grouped(missing)} of ${grouped(values.length)} rows have no value in column ${name}. They were skipped: the value before holds, and any at either end shorten the log.`,
    );
  }
  if (kind === 'snrDb') toDecibels(table, column, values, unit ?? snrUnitOf(table, column, values, notes));
  else {
    if (unit) throw new InputError(`${table.origin}: a CQI has no unit. Remove unit, or read an SNR.`);
    const stray = values.findIndex((value) => value < 0 || value > 15);
    if (stray >= 0)
      throw cellFault(
        table,
        stray,
        column,
        'is no CQI, which lies from 0 to 15. Check the column, or write - if it is missing.',
      );
  }
  return values;
}

/** A measured column of whole CQIs from 0 to 15, or of SNRs in dB, against seconds. */
export function readSignal(path: string, kind: SignalKind, options: SignalOptions, warn: Warn): Series {
  const table = readRows(path, options.where, warn);
  const notes: Notes = { assumptions: [], warnings: [] };
  const { stepSeconds } = options;
  const bare = !table.header && table.width === 2 && options.timeColumn === undefined && options.column !== '1';
  const clock = stepSeconds ? -1 : bare ? 0 : findClock(table, options, notes);
  if (!stepSeconds && clock < 0) {
    throw new InputError(
      `${path}: ${passedOver(table) ?? 'no column is a clock'}. Give timeColumn, or stepSeconds for how long a row lasts.`,
    );
  }
  const column = findSignalColumn(table, kind, clock, options.column);
  const values = readValues(table, column, kind, options.unit, notes);
  const times = stepSeconds ? values.map((_, row) => row * stepSeconds) : readClock(table, clock, options, notes);
  unrollRestarts(table, times, notes);
  const { series } = holdEachRow(table, times, values, { lastSeconds: stepSeconds });
  const sessions = severalSessions(table, { clock, measured: column });
  if (sessions) notes.warnings.push(sessions);
  noteGaps(path, series, notes);
  tellNotes(path, notes, warn);
  return kind === 'cqi' ? { ends: series.ends, values: series.values.map(Math.round) } : series;
}
