import { InputError, oneOf } from '../io/input-error.js';
import { DECIMAL_MARKS } from '../io/tables/table.js';
import { describeThroughput, type TraceDescription } from './describe-throughput.js';
import { readFrameLog } from './frame-log.js';
import { readLoadCurve } from './load-curve.js';
import { flagOf, type NotedReading, type ReadingKeys } from './notes.js';
import { type Preview, previewOf } from './preview.js';
import { readSignal, SIGNAL_KINDS, type SignalKind, SNR_UNITS } from './signal.js';
import { percentiles } from './statistics.js';
import { MEASURED_KINDS, MERGES, type MeasuredKind, meanOf, ORDERS, secondsOf, type TraceOptions } from './trace.js';

export interface PreviewOptions extends ReadingKeys {
  /** What the file holds; `throughput` by default. */
  readonly as?: MeasuredKind;
  /** Which signal to read. By default it is the CQI, or the SNR if there is none. */
  readonly signal?: SignalKind;
}

/** A signal, a load or frames, in `unit`. */
export interface MeasuredDescription extends Preview {
  /** Absent for frames, which are played one to a packet. */
  readonly seconds?: number;
  readonly frames?: number;
  /** Weighted by time, as are the percentiles; frames count alike. */
  readonly mean: number;
  readonly percentiles: { readonly p5: number; readonly p50: number; readonly p95: number };
  readonly min: number;
  readonly max: number;
}

const TABLE_KEYS = ['column', 'where', 'accept', 'decimalMark'] as const;
const CLOCK_KEYS = ['timeColumn', 'timeUnit', 'dateOrder', 'stepSeconds'] as const;
const TIMED_KEYS = [...TABLE_KEYS, ...CLOCK_KEYS, 'merge', 'order', 'outage'] as const;
/** The options that each kind takes, which are its keys in a scenario too. */
const KEYS: Record<MeasuredKind, readonly (keyof ReadingKeys)[]> = {
  throughput: [...TIMED_KEYS, 'unit', 'interval', 'scale', 'durationColumn'],
  signal: [...TIMED_KEYS, 'unit'],
  load: TIMED_KEYS,
  frames: TABLE_KEYS,
};
const CHOICES = { merge: MERGES, order: ORDERS, decimalMark: DECIMAL_MARKS, signal: SIGNAL_KINDS } as const;

function keysFor(as: MeasuredKind, options: PreviewOptions): ReadingKeys {
  // A caller's options may hold an AbortSignal for other functions.
  const signal = typeof options.signal === 'string' ? (['signal'] as const) : [];
  const given = [...KEYS.throughput, ...signal].filter((key) => (options[key] ?? undefined) !== undefined);
  for (const key of given) {
    if (key === 'signal' ? as !== 'signal' : !KEYS[as].includes(key))
      throw new InputError(`${flagOf(key)} does not go with --as ${as}. Leave it out.`);
    if (key in CHOICES) oneOf(key, String(options[key]), CHOICES[key as keyof typeof CHOICES]);
  }
  return Object.fromEntries(given.filter((key) => key !== 'signal').map((key) => [key, options[key]]));
}

function describeValues(as: MeasuredKind, reading: NotedReading): MeasuredDescription {
  const { values } = reading.series;
  const series = as === 'frames' ? { ends: values.map((_, frame) => frame + 1), values } : reading.series;
  const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const length = as === 'frames' ? { frames: values.length } : { seconds: secondsOf(series) };
  return {
    ...previewOf(as, reading, series),
    ...length,
    mean: meanOf(series),
    percentiles: percentiles(series),
    min,
    max,
  };
}

/** What `bandshare trace` reports: what was read from a file, and how. */
export function describeTrace(
  file: string,
  options: PreviewOptions & { readonly as: 'signal' | 'load' | 'frames' },
): MeasuredDescription;
export function describeTrace(file: string, options: TraceOptions & { readonly as: 'throughput' }): TraceDescription;
export function describeTrace(
  file: string,
  options: PreviewOptions & { readonly as: MeasuredKind },
): TraceDescription | MeasuredDescription;
export function describeTrace(file: string, options?: TraceOptions): TraceDescription;
export function describeTrace(file: string, options: PreviewOptions = {}): TraceDescription | MeasuredDescription {
  const as = oneOf('kind of file', options.as ?? 'throughput', MEASURED_KINDS);
  const keys = keysFor(as, options);
  if (as === 'throughput') return describeThroughput(file, keys as TraceOptions);
  if (as !== 'signal') return describeValues(as, (as === 'load' ? readLoadCurve : readFrameLog)(file, keys));
  const unit = keys.unit === undefined ? undefined : oneOf('unit', keys.unit.replace(/^db$/i, 'dB'), SNR_UNITS);
  return describeValues(as, readSignal(file, options.signal, { ...keys, unit }));
}
