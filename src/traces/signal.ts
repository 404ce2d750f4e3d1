import { InputError, quote, unlessInputError } from '../io/input-error.js';
import { firstValue, isMissing, numberColumn } from '../io/tables/number-column.js';
import { cellFault, columnsWhere, hasColumns, namedColumn, nameOf, type Table } from '../io/tables/table.js';
import { checkReading } from './check/check-reading.js';
import { namesUplink } from './check/roles.js';
import { outageRows } from './check/service.js';
import { isGNetTrack } from './column-names.js';
import { readLevels, requireClock } from './levels.js';
import { giveOption, type NotedReading, Notes } from './notes.js';
import { readRows, unclearColumn } from './rows.js';
import type { TimedOptions } from './trace.js';
import { wordsOf } from './units.js';

export const SIGNAL_KINDS = ['cqi', 'snrDb'] as const;
export type SignalKind = (typeof SIGNAL_KINDS)[number];
export const SNR_UNITS = ['dB', 'linear'] as const;
type SnrUnit = (typeof SNR_UNITS)[number];

export interface SignalOptions extends TimedOptions {
  /** Of an SNR, where the header does not say. */
  readonly unit?: SnrUnit;
}

const KINDS = {
  cqi: { title: 'CQI', word: /^(?:wb|dl|ul)?cqi$/ },
  snrDb: { title: 'SNR', word: /^(?:rs|ss|dl|ul)?si?nr(?:db)?$/ },
} as const;
/** What Android reports for a value that it does not have. */
const UNAVAILABLE = 2 ** 31 - 1;
/** What modems report for an SNR that they do not have. Among SNRs that phones can report, these are missing values. */
const UNKNOWN_SNRS = [99, 127, 255];
/** `usual` is as high as phones report, and a median under `leastMedian` is a received power. No SNR is beyond `most`. */
const DB = { usual: 50, leastMedian: -40, most: 200 };
/** Well below the least SNR at which anything is decoded. */
const NO_SERVICE_DB = -30;

function namesKind(name: string, kind: SignalKind): boolean {
  return wordsOf(name).some((word) => KINDS[kind].word.test(word));
}

/** For a preview, where no scenario says which is wanted: the downlink's CQI if there is one, else its SNR. */
function findKind(table: Table, { column, unit }: SignalOptions, notes: Notes): SignalKind {
  if (unit) return 'snrDb';
  const columns =
    column === undefined
      ? columnsWhere(table, (_, each) => !isMissing(firstValue(table, each)))
      : [namedColumn(table, column)];
  const names = columns.map((each) => table.names[each]);
  for (const some of [names.filter((name) => !namesUplink(name)), names]) {
    const kind = SIGNAL_KINDS.find((each) => some.some((name) => namesKind(name, each)));
    if (kind) return kind;
  }
  const values = unlessInputError(() => numberColumn(table, columns[columns.length - 1]));
  if (!values || values.some((value) => value < 0 || value > 15 || value % 1 > 0)) return 'snrDb';
  notes.assume('the values are whole numbers from 0 to 15: assumed that they are CQIs. Give --signal snrDb if not');
  return 'cqi';
}

function findSignalColumn(table: Table, kind: SignalKind, clock: readonly number[], named: string | undefined): number {
  if (named !== undefined) return namedColumn(table, named);
  const others = columnsWhere(table, (_, column) => !clock.includes(column));
  const found = table.header ? others.filter((column) => namesKind(table.names[column], kind)) : others;
  if (found.length === 1) return found[0];
  throw unclearColumn(table, KINDS[kind].title, found.length > 0 ? found : others);
}

/** A ratio of 20 is 13 dB, so a wrong guess here is a wrong channel. */
function snrUnitOf(table: Table, column: number, values: Float64Array, notes: Notes): SnrUnit {
  const name = table.names[column];
  const words = wordsOf(name.replace(/dB/g, ' db '));
  if (words.some((word) => /^lin(?:ear)?$/.test(word))) return 'linear';
  const saysDb = words.some((word) => word.endsWith('db')) || /db$/i.test(firstValue(table, column));
  if (saysDb || isGNetTrack(table) || values.some((value) => value < 0)) return 'dB';
  const ns3 = hasColumns(table, 'cellid', 'imsi');
  if (ns3 || values.some((value) => value > DB.usual)) {
    const reason = ns3 ? "ns-3's LTE logs give a plain ratio" : `it is never negative and goes above ${DB.usual}`;
    throw new InputError(
      `${table.origin}: column ${quote(name)} may not be in dB: ${reason}. Give unit: linear for a ratio of powers, or unit: dB.`,
    );
  }
  notes.assume(`column ${name} has no unit: assumed dB. Give unit: dB, or unit: linear for a ratio of powers`);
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
  options: SignalOptions,
  notes: Notes,
): { values: Float64Array; outages: Uint8Array | undefined } {
  const outages = outageRows(table, column, true, options, notes);
  const factorOf = (unit: string): number | undefined => (kind === 'snrDb' && /^db$/i.test(unit) ? 1 : undefined);
  let values = numberColumn(table, column, { factorOf, skipped: outages }).map((value) =>
    value === UNAVAILABLE ? Number.NaN : value,
  );
  if (values.every((value, row) => Number.isNaN(value) && !outages?.[row]))
    throw new InputError(
      `${table.origin}: every value in column ${quote(table.names[column])} is missing. Choose another column or file.`,
    );
  if (kind === 'snrDb') {
    const unit = options.unit ?? snrUnitOf(table, column, values, notes);
    const known = values.map((value) => (UNKNOWN_SNRS.includes(value) ? Number.NaN : value));
    if (unit === 'dB' && known.some((value) => value <= DB.usual) && !known.some((value) => value > DB.usual))
      values = known;
    toDecibels(table, column, values, unit);
    notes.pin({ unit });
  } else {
    if (options.unit) throw new InputError(`${table.origin}: a CQI has no unit. Remove unit, or read an SNR.`);
    const stray = values.findIndex((value) => value < 0 || value > 15);
    if (stray >= 0) {
      const message = `is no CQI, which lies from 0 to 15. Check the column, or write - if it is missing. If it marks no service: ${giveOption('outage')}.`;
      throw cellFault(table, stray, column, message);
    }
  }
  const none = kind === 'cqi' ? 0 : NO_SERVICE_DB;
  return { values: outages ? values.map((value, row) => (outages[row] ? none : value)) : values, outages };
}

/** A measured column of whole CQIs from 0 to 15, or of SNRs in dB, against seconds. Without `wanted`, whichever the file has. */
export function readSignal(path: string, wanted: SignalKind | undefined, options: SignalOptions): NotedReading {
  const notes = new Notes(path, options);
  const table = readRows(path, options, notes.warnings);
  const kind = wanted ?? findKind(table, options, notes);
  const clock = requireClock(table, table.width === 2, options, notes);
  const column = findSignalColumn(table, kind, clock, options.column);
  const measured = readValues(table, column, kind, options, notes);
  const { placed, ...reading } = readLevels(table, clock, measured.values, options, notes);
  notes.pin({ column: nameOf(table, column) });
  checkReading({ table, holds: kind, column, ...measured, placed }, options, notes);
  const { ends, values } = reading.series;
  const series = kind === 'cqi' ? { ends, values: values.map((cqi) => Math.min(15, Math.round(cqi))) } : reading.series;
  return { ...reading, series, column: table.names[column], unit: kind === 'cqi' ? 'CQI' : 'dB', notes };
}
