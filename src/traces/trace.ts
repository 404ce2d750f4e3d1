import type { DateOrder } from '../io/date-column.js';
import { InputError } from '../io/input-error.js';
import type { RateUnit, TimeUnit } from './units.js';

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

export interface TraceOptions {
  /** The column of rates. */
  readonly column?: string;
  readonly unit?: RateUnit;
  readonly timeColumn?: string;
  readonly timeUnit?: TimeUnit;
  /** How long a row lasts, in a file with no clock. */
  readonly stepSeconds?: number;
  /** Whether a row's rate covers the interval that starts or ends at its time. */
  readonly interval?: (typeof INTERVALS)[number];
  readonly dateOrder?: DateOrder;
  /** Multiplies every rate. */
  readonly scale?: number;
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

/** Collects steps one after another. */
export class SeriesBuilder {
  skipped = 0;
  private readonly ends: number[] = [];
  private readonly values: number[] = [];
  private end = 0;

  /** A step that does not move the clock on is skipped. */
  holdUntil(end: number, value: number): void {
    if (!(end > this.end) || Number.isNaN(value)) {
      this.skipped++;
      return;
    }
    this.ends.push(end);
    this.values.push(value);
    this.end = end;
  }

  holdFor(seconds: number, value: number): void {
    this.holdUntil(this.end + seconds, value);
  }

  build(origin: string): Series {
    if (this.end < 1e-9)
      throw new InputError(`${origin}: covers no time. Give at least two rows with values, at different times.`);
    return { ends: Float64Array.from(this.ends), values: Float64Array.from(this.values) };
  }
}
