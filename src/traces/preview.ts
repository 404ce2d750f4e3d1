import { isRecord } from '../io/documents/document.js';
import type { Doubt, NotedReading, ReadingKeys } from './notes.js';
import type { SignalKind } from './signal.js';
import { sparkline } from './statistics.js';
import type { MeasuredKind, Reading, Series } from './trace.js';

/** What `trace` reports of every kind of file. */
export interface Preview extends Omit<Reading, 'series' | 'assumptions' | 'warnings'> {
  readonly version: 1;
  readonly file: string;
  readonly as: MeasuredKind;
  readonly sparkline: string;
  /** The keys that give this reading in a scenario, and settle its assumptions and doubts. */
  readonly keys: ReadingKeys;
  /** Those keys as a line of a scenario's cell. */
  readonly paste: string;
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
  /** The warnings that an option settles. */
  readonly doubts: readonly Doubt[];
}

/** YAML on one line. A string is quoted unless it is a plain word that YAML takes for nothing else. */
function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (isRecord(value))
    return `{ ${Object.entries(value)
      .map(([key, each]) => `${inline(key)}: ${inline(each)}`)
      .join(', ')} }`;
  const isPlain =
    typeof value === 'string' && /^[a-z/][\w./+-]*$/i.test(value) && !/^(?:true|false|null)$/i.test(value);
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return isPlain ? value : JSON.stringify(value).replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);
}

/** The carrier, the peak and the length of a day are not in the file, so they are examples. */
function cellKeys(as: MeasuredKind, file: string, keys: ReadingKeys, signal: SignalKind): [string, object] {
  if (as === 'load') return ['arrivals', { model: 'load', file, ...keys, peak: 0.9, periodsPerDay: 3000 }];
  if (as === 'signal')
    return ['channel', { model: 'nr', bandwidthMhz: 20, subcarrierKhz: 30, [signal]: { files: file, ...keys } }];
  return [as === 'frames' ? 'frames' : 'channel', { model: 'trace', files: file, ...keys }];
}

/** What `trace` reports of a reading. `drawn` is the series that the sparkline shows. */
export function previewOf(as: MeasuredKind, reading: NotedReading, drawn: Series): Preview {
  const { format, unit, column, rows, rule, rowsMerged, rowsSkipped, notes } = reading;
  const { origin: file, assumptions, warnings, doubts } = notes;
  const keys = Object.fromEntries(Object.entries(notes.keys).filter(([, value]) => value !== undefined));
  const [holder, model] = cellKeys(as, file, keys, unit === 'CQI' ? 'cqi' : 'snrDb');
  const read = { format, unit, ...(column !== undefined && { column }), rows, rule, rowsMerged, rowsSkipped };
  return {
    version: 1,
    file,
    as,
    ...read,
    sparkline: sparkline(drawn),
    keys,
    paste: `${holder}: ${inline(model)}`,
    assumptions,
    warnings,
    doubts,
  };
}
