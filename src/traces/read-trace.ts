import { parseSource } from '../io/documents/document.js';
import { InputError } from '../io/input-error.js';
import { byteLog } from './formats/byte-log.js';
import { gNetTrack } from './formats/g-nettrack.js';
import { readIntervals } from './formats/iperf/intervals.js';
import { parseIperfJson } from './formats/iperf/json.js';
import { parseIperfCsv, parseIperfText } from './formats/iperf/reports.js';
import { holdsSteps, readJsonSteps } from './formats/json-steps.js';
import { mahimahi } from './formats/mahimahi.js';
import { readNamedColumns } from './formats/named-columns.js';
import { twoColumn } from './formats/two-column.js';
import { jsonIn } from './layouts/json-text.js';
import { giveOption, type NotedReading, Notes } from './notes.js';
import { readMeasuredText, rowsIn } from './rows.js';
import { meanOf, type Reading, SUSPECT_MBPS, type TraceOptions } from './trace.js';
import { parseTraceUnit } from './units.js';

const TABLE_FORMATS = [gNetTrack, mahimahi, twoColumn, byteLog];
/** The highest rate that is accepted, a petabit a second. Its square still fits in a double. */
export const MOST_MBPS = 1e9;

/** iperf 2's CSV is also a plain table, and is read as one if the options ask for more than its rates. */
function wantsIperfRates({ column = '9', stepSeconds, durationColumn, where }: TraceOptions): boolean {
  const byNumber = Object.keys(where ?? {}).some((name) => /^\d+$/.test(name));
  return /^(?:9|speed)$/.test(column) && !stepSeconds && !durationColumn && !byNumber;
}

function recognise(text: string, path: string, options: TraceOptions, notes: Notes): Reading {
  const json = jsonIn(text);
  const log =
    json === undefined
      ? (parseIperfText(text, path) ?? (wantsIperfRates(options) ? parseIperfCsv(text, path) : undefined))
      : parseIperfJson(json, path, notes.warnings);
  if (log) return readIntervals(log, path, options, notes);
  if (json !== undefined && holdsSteps(json)) return readJsonSteps(parseSource(json, path), path, options);
  const table = rowsIn(text, path, options, notes.warnings);
  const format = TABLE_FORMATS.find((candidate) => candidate.recognises(table, options));
  return (format?.read ?? readNamedColumns)(table, options, notes);
}

/** Reads a throughput trace of any known format into Mbit/s against seconds. */
export function readTrace(path: string, options: TraceOptions = {}): NotedReading {
  const notes = new Notes(path, options);
  const unit = options.unit ? parseTraceUnit(options.unit) : undefined;
  const reading = recognise(readMeasuredText(path, notes.warnings), path, { ...options, unit }, notes);
  const { scale = 1 } = options;
  const { values } = reading.series;
  for (let step = 0; step < values.length; step++) values[step] *= scale;
  const absurd = values.find((mbps) => !(mbps >= 0 && mbps <= MOST_MBPS));
  if (absurd !== undefined)
    throw new InputError(`${path}: holds a rate of ${absurd} Mbit/s. Check the unit and the scale.`);
  const mean = meanOf(reading.series);
  if (mean >= SUSPECT_MBPS && !notes.doubts.some(({ option }) => option === 'unit')) {
    notes.doubt(
      notes.keys.column ?? (reading.format === 'two-column' ? '2' : 'rate'),
      'unit',
      `${path}: a mean of ${mean.toPrecision(4)} Mbit/s is beyond any mobile link. Check the unit. ${giveOption('unit')}.`,
    );
  }
  return { ...reading, notes };
}
