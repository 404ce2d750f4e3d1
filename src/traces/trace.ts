import type { DateOrder } from '../io/date-text.js';
import { InputError } from '../io/input-error.js';
import type { Warn } from '../io/read-text.js';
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

export const INTERVALS = ['starting', 'ending'] as const;

/** Keeps only the rows with these values in these columns, such as `{ square_id: 4159 }`. */
export type Where = Readonly<Record<string, string | number>>;

export interface TraceOptions {
  /** The column of rates, or of sizes. */
  readonly column?: string;
  readonly unit?: TraceUnit;
  readonly timeColumn?: string;
  readonly timeUnit?: TimeUnit;
  /** How long a row lasts, in a file with no clock. */
  readonly stepSeconds?: number;
  /** Whether a row's rate covers the interval that starts or ends at its time. */
  readonly interval?: (typeof INTERVALS)[number];
  readonly dateOrder?: DateOrder;
  /** Multiplies every rate. */
  readonly scale?: number;
  /** The column that says how long each row lasts. */
  readonly durationColumn?: string;
  readonly where?: Where;
}

export type ClockOptions = Pick<TraceOptions, 'timeColumn' | 'timeUnit' | 'dateOrder'>;

/** What a reader has to say aloud, gathered as it reads. A warning names its file, and an assumption does not. */
export interface Notes {
  readonly assumptions: string[];
  readonly warnings: string[];
}

export function tellNotes(path: string, notes: Pick<Required<Reading>, keyof Notes>, warn: Warn): void {
  for (const assumption of notes.assumptions) warn(`${path}: ${assumption}.`);
  for (const warning of notes.warnings) warn(warning);
}

/** The mend for something that cannot be known from the file. */
export function giveOption(key: keyof TraceOptions): string {
  const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return `Give ${flag} (${key} in a scenario)`;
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

/** Collects steps one after another. */
export class SeriesBuilder {
  skipped = 0;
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

  build(origin: string): Series {
    checkCoversTime(origin, this.end);
    return { ends: firstOf(this.ends, this.steps), values: firstOf(this.values, this.steps) };
  }
}

/** A view saves a copy, but its whole buffer travels with it to worker threads; so a small part is copied. */
export function firstOf(values: Float64Array, count: number): Float64Array {
  return count < values.length / 2 ? values.slice(0, count) : values.subarray(0, count);
}
