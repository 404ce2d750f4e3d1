import { parseSource } from '../io/document.js';
import { InputError } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { parseTable } from '../io/parse-table.js';
import { readText } from '../io/read-text.js';
import { byteLog } from './formats/byte-log.js';
import { gNetTrack } from './formats/g-nettrack.js';
import { readIntervals } from './formats/iperf/intervals.js';
import { parseIperfJson } from './formats/iperf/json.js';
import { parseIperfCsv, parseIperfText } from './formats/iperf/reports.js';
import { readJsonSteps } from './formats/json-steps.js';
import { mahimahi } from './formats/mahimahi.js';
import { readNamedColumns } from './formats/named-columns.js';
import { twoColumn } from './formats/two-column.js';
import { giveOption, meanOf, type Notes, type Reading, type TraceOptions } from './trace.js';
import { parseTraceUnit } from './units.js';
import { rowsWhere } from './where.js';

const TABLE_FORMATS = [gNetTrack, mahimahi, twoColumn, byteLog];
/** A petabit a second: no measurement, and squares of it still fit in a double. */
export const MOST_MBPS = 1e9;
/** Beyond any mobile link, so more likely kbit/s or bit/s. */
export const SUSPECT_MBPS = 10_000;

/** iperf 2's CSV is also a plain table, and is read as one if the options ask for more than its rates. */
function wantsIperfRates({ column = '9', stepSeconds, durationColumn, where }: TraceOptions): boolean {
  const byNumber = Object.keys(where ?? {}).some((name) => /^\d+$/.test(name));
  return /^(?:9|speed)$/.test(column) && !stepSeconds && !durationColumn && !byNumber;
}

function recognise(text: string, path: string, options: TraceOptions, notes: Notes): Reading {
  // JSON may have a few lines of title above it. They are blanked, which keeps the line numbers.
  const title = /^((?:[^\n]*\n){0,9}?)[ \t]*(?:\{|\[\s*[{\]])/.exec(text.slice(0, 10_000))?.[1];
  // After an odd number of quotation marks, the bracket is inside a table's quoted cell.
  if (title !== undefined && title.split('"').length % 2 === 1) {
    const json = title.replace(/[^\n]/g, '') + text.slice(title.length);
    const log = parseIperfJson(json, path, notes.warnings);
    return log ? readIntervals(log, path, options, notes) : readJsonSteps(parseSource(json, path), path, options);
  }
  const log = parseIperfText(text, path) ?? (wantsIperfRates(options) ? parseIperfCsv(text, path) : undefined);
  if (log) return readIntervals(log, path, options, notes);
  const table = rowsWhere(parseTable(text, path), options.where);
  const format = TABLE_FORMATS.find((candidate) => candidate.recognises(table, options));
  return (format?.read ?? readNamedColumns)(table, options, notes);
}

/** Reads a throughput trace of any known format into Mbit/s against seconds. */
export function readTrace(
  path: string,
  options: TraceOptions = {},
): Required<Omit<Reading, 'column'>> & Pick<Reading, 'column'> {
  const notes: Notes = { assumptions: [], warnings: [] };
  const unit = options.unit ? parseTraceUnit(options.unit) : undefined;
  const text = readText(path, (warning) => notes.warnings.push(warning), LIMITS.tableBytes);
  const reading = recognise(text, path, { ...options, unit }, notes);
  const { scale = 1 } = options;
  const { values } = reading.series;
  for (let step = 0; step < values.length; step++) values[step] *= scale;
  const absurd = values.find((mbps) => !(mbps >= 0 && mbps <= MOST_MBPS));
  if (absurd !== undefined)
    throw new InputError(`${path}: holds a rate of ${absurd} Mbit/s. Check the unit and the scale.`);
  const mean = meanOf(reading.series);
  if (mean >= SUSPECT_MBPS && !notes.warnings.some((warning) => warning.includes(giveOption('unit')))) {
    notes.warnings.push(
      `${path}: a mean of ${mean.toPrecision(4)} Mbit/s is beyond any mobile link. Check the unit. ${giveOption('unit')}.`,
    );
  }
  return { ...reading, ...notes };
}
