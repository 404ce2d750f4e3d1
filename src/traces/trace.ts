import { InputError } from '../io/input-error.js';
import type { DateOrder } from '../io/tables/date-text.js';
import type { TimeUnit, TraceUnit } from './units.js';

/** A step function of time from 0: `values[k]` holds until `ends[k]` seconds. */
export interface Series {
  readonly ends: Float64Array;
  readonly values: Float64Array;
}

/** What a format's reader makes of a file. The series is in Mbit/s. */
export interface Reading {
  readonly format: string;
  /** The unit that the file's rates were in. */
  readonly unit: string;
  readonly column?: string;
  readonly series: Series;
  readonly rows: number;
  /** Rows averaged with another of the same time. */
  readonly rowsMerged: number;
  /** Rows with a missing value, or that last no time. */
  readonly rowsSkipped: number;
  /** The rule by which rows became time. */
  readonly rule: string;
  /** What was taken on convention, because the file does not say. */
  readonly assumptions?: readonly string[];
  readonly warnings?: readonly string[];
}

/** Beyond any mobile link, so more likely kbit/s or bit/s. */
export const SUSPECT_MBPS = 10_000;

export const MEASURED_KINDS = ['throughput', 'signal', 'load', 'frames'] as const;
export type MeasuredKind = (typeof MEASURED_KINDS)[number];

export const INTERVALS = ['starting', 'ending'] as const;

/** Keeps only the rows with these values in these columns, such as `{ square_id: 4159 }`. */
export type Where = Readonly<Record<string, string | number>>;

export const MERGES = ['mean', 'sum'] as const;
export const ORDERS = ['time', 'file'] as const;

/** What every kind of measured file takes. */
export interface TableOptions {
  /** The column of measurements. */
  readonly column?: string;
  readonly where?: Where;
  /** Columns whose doubts have been checked, so that the reading stands as it is. */
  readonly accept?: readonly string[];
  readonly decimalMark?: 'point' | 'comma';
}

/** What a file takes whose rows are laid along a clock. */
export interface TimedOptions extends TableOptions {
  /** One column, or several that add up to the time, such as `Date+Hour`. */
  readonly timeColumn?: string;
  readonly timeUnit?: TimeUnit;
  readonly dateOrder?: DateOrder;
  /** How long a row lasts, in a file with no clock. */
  readonly stepSeconds?: number;
  /** What becomes of rows that have the same time. */
  readonly merge?: (typeof MERGES)[number];
  /** `time` sorts the rows by their clock. `file` keeps their order, and takes a step back for a midnight or a restart. */
  readonly order?: (typeof ORDERS)[number];
  /** Rows with one of these values in one of these columns had no service. */
  readonly outage?: Readonly<Record<string, string | number | readonly (string | number)[]>>;
}

export interface TraceOptions extends TimedOptions {
  readonly unit?: TraceUnit;
  /** Whether a row's rate covers the interval that starts or ends at its time. */
  readonly interval?: (typeof INTERVALS)[number];
  /** Multiplies every rate. */
  readonly scale?: number;
  /** The column that says how long each row lasts. */
  readonly durationColumn?: string;
}

export function secondsOf({ ends }: Series): number {
  return ends[ends.length - 1];
}

export function durationOf({ ends }: Series, step: number): number {
  return ends[step] - (step === 0 ? 0 : ends[step - 1]);
}

export function meanOf(series: Series): number {
  return series.values.reduce((sum, value, step) => sum + value * durationOf(series, step), 0) / secondsOf(series);
}

export function checkCoversTime(origin: string, seconds: number): void {
  if (!(seconds >= 1e-9))
    throw new InputError(`${origin}: covers no time. Give at least two rows with values, at different times.`);
}

export type TimedRows = Pick<Reading, 'series' | 'rowsMerged' | 'rowsSkipped'>;

/** Collects steps one after another. */
export class SeriesBuilder {
  private skipped = 0;
  private readonly ends: Float64Array;
  private readonly values: Float64Array;
  private steps = 0;
  private end = 0;

  constructor(mostSteps: number) {
    this.ends = new Float64Array(mostSteps);
    this.values = new Float64Array(mostSteps);
  }

  /** A step that does not move the clock on is skipped. */
  holdUntil(end: number, value: number): void {
    if (!(end > this.end) || Number.isNaN(value)) {
      this.skipped++;
      return;
    }
    this.ends[this.steps] = end;
    this.values[this.steps++] = value;
    this.end = end;
  }

  holdFor(seconds: number, value: number): void {
    this.holdUntil(this.end + seconds, value);
  }

  build(origin: string): TimedRows {
    checkCoversTime(origin, this.end);
    const series = { ends: firstOf(this.ends, this.steps), values: firstOf(this.values, this.steps) };
    return { series, rowsMerged: 0, rowsSkipped: this.skipped };
  }
}

/** A view saves a copy, but its whole buffer travels with it to worker threads; so a small part is copied. */
export function firstOf(values: Float64Array, count: number): Float64Array {
  return count < values.length / 2 ? values.slice(0, count) : values.subarray(0, count);
}
