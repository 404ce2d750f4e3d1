import { parseSource } from '../io/document.js';
import { InputError } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { readText } from '../io/read-text.js';
import { parseTable } from '../io/table.js';
import { byteLog } from './formats/byte-log.js';
import { gNetTrack } from './formats/g-nettrack.js';
import { readJsonSteps } from './formats/json-steps.js';
import { mahimahi } from './formats/mahimahi.js';
import { readNamedColumns } from './formats/named-columns.js';
import { twoColumn } from './formats/two-column.js';
import { giveOption, meanOf, type Reading, type TraceOptions } from './trace.js';

const TABLE_FORMATS = [gNetTrack, mahimahi, twoColumn, byteLog];
/** A petabit a second: no measurement, and squares of it still fit in a double. */
export const MOST_MBPS = 1e9;
/** Beyond any mobile link, so more likely kbit/s or bit/s. */
export const SUSPECT_MBPS = 10_000;

function recognise(text: string, path: string, options: TraceOptions): Reading {
  // JSON may have a few lines of title above it. They are blanked, which keeps the line numbers.
  const title = /^((?:[^\n]*\n){0,9}?)[ \t]*(?:\{|\[\s*[{\]])/.exec(text.slice(0, 10_000))?.[1];
  if (title !== undefined) {
    return readJsonSteps(parseSource(title.replace(/[^\n]/g, '') + text.slice(title.length), path), path, options);
  }
  const table = parseTable(text, path);
  const format = TABLE_FORMATS.find((candidate) => candidate.recognises(table, options));
  return format ? format.read(table, options) : readNamedColumns(table, options);
}

/** Reads a throughput trace of any known format into Mbit/s against seconds. */
export function readTrace(
  path: string,
  options: TraceOptions = {},
): Required<Omit<Reading, 'column'>> & Pick<Reading, 'column'> {
  const warnings: string[] = [];
  const reading = recognise(
    readText(path, (warning) => warnings.push(warning), LIMITS.tableBytes),
    path,
    options,
  );
  const { scale = 1 } = options;
  const values = reading.series.values.map((mbps) => mbps * scale);
  const absurd = values.find((mbps) => !(mbps >= 0 && mbps <= MOST_MBPS));
  if (absurd !== undefined)
    throw new InputError(`${path}: holds a rate of ${absurd} Mbit/s. Check the unit and the scale.`);
  const mean = meanOf({ ends: reading.series.ends, values });
  if (mean >= SUSPECT_MBPS && !reading.warnings?.length) {
    warnings.push(
      `${path}: a mean of ${mean.toPrecision(4)} Mbit/s is beyond any mobile link. Check the unit. ${giveOption('unit')}.`,
    );
  }
  if (reading.format === 'csv' && reading.rowsMerged >= reading.rows / 2) {
    warnings.push(
      `${path}: most times occur more than once, and their rows were averaged. If they are of several devices, give each a file.`,
    );
  }
  return {
    ...reading,
    series: { ends: reading.series.ends, values },
    assumptions: reading.assumptions ?? [],
    warnings: [...warnings, ...(reading.warnings ?? [])],
  };
}
