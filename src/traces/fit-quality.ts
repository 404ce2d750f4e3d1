import { InputError, quote } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { amountColumn, numberColumn } from '../io/number-column.js';
import { readText, type Warn } from '../io/read-text.js';
import { namedColumn, parseTable, type Table } from '../io/table.js';
import { type LogQuality, PAPER_QUALITY } from '../model/quality.js';
import { mean } from '../statistics/student.js';
import { RATE_UNITS, type RateUnit, rateUnitIn } from './units.js';

export interface FitOptions {
  /** The column of scores. */
  readonly column?: string;
  readonly rateColumn?: string;
  readonly unit?: RateUnit;
  /** Held at this value, the paper's by default; or `free` to fit it too. */
  readonly offsetMbps?: number | 'free';
  readonly onWarning?: Warn;
}

export interface QualityFit {
  readonly version: 1;
  readonly file: string;
  readonly column: string;
  readonly points: number;
  /** Ready for a scenario's `quality`. */
  readonly quality: LogQuality;
  /** In the units of the scores. */
  readonly rmsError: number;
  readonly maxError: number;
}

type Sample = readonly [mbps: number, score: number];

/** Least squares for score = slope · ln(rate + offset) + intercept. */
function fitLine(
  samples: readonly Sample[],
  offset: number,
): { slope: number; intercept: number; errors: number[]; rms: number } {
  const xs = samples.map(([mbps]) => Math.log(mbps + offset));
  const [meanX, meanY] = [mean(xs), mean(samples.map(([, score]) => score))];
  const slope = mean(xs.map((x, k) => (x - meanX) * (samples[k][1] - meanY))) / mean(xs.map((x) => (x - meanX) ** 2));
  const errors = xs.map((x, k) => Math.abs(meanY + slope * (x - meanX) - samples[k][1]));
  return {
    slope,
    intercept: meanY - slope * meanX,
    errors,
    rms: Math.sqrt(mean(errors.map((error) => error * error))),
  };
}

/** Searches offsets from 1 kbit/s to 100 Mbit/s on ever finer logarithmic grids. */
function bestOffset(samples: readonly Sample[]): number {
  let best = 10 ** -0.5;
  for (let step = 0.25; step > 1e-6; step /= 10) {
    const candidates = Array.from({ length: 21 }, (_, k) =>
      Math.min(100, Math.max(1e-3, best * 10 ** ((k - 10) * step))),
    );
    const errors = candidates.map((offset) => fitLine(samples, offset).rms);
    best = candidates[errors.indexOf(Math.min(...errors))] ?? best;
  }
  return best;
}

function findColumn(
  table: Table,
  named: string | undefined,
  flag: string,
  suits: (name: string, column: number) => boolean,
): number {
  if (named !== undefined) return namedColumn(table, named);
  const found = (table.header ?? []).flatMap((name, column) => (suits(name, column) ? [column] : []));
  if (found.length === 1) return found[0];
  throw new InputError(
    `${table.origin}: it is not clear which column to use. Give ${flag}: ${table.header?.join(', ') ?? 'its number, from 1'}.`,
  );
}

/** Fits the log model to a table of bitrate against MOS, VMAF, PSNR or any score that rises with it. */
export function fitQuality(file: string, options: FitOptions = {}): QualityFit {
  const { offsetMbps = PAPER_QUALITY.offsetMbps, onWarning = (): void => {} } = options;
  if (offsetMbps !== 'free' && !(offsetMbps >= 1e-9 && offsetMbps <= 1e9))
    throw new InputError(`--offset: ${quote(offsetMbps)} is out of range. Give Mbit/s above 0, or free.`);
  const table = parseTable(readText(file, onWarning, LIMITS.tableBytes), file);
  const rateColumn = findColumn(
    table,
    options.rateColumn,
    '--rate-column',
    (name) => /bit\s*rate|^rate/i.test(name) || rateUnitIn(name) !== undefined,
  );
  const column = findColumn(
    table,
    options.column,
    '--column',
    (name, place) => place !== rateColumn && (table.width === 2 || /mos|vmaf|psnr|ssim|score|quality/i.test(name)),
  );
  const unit = options.unit ?? rateUnitIn(table.header?.[rateColumn] ?? '');
  if (!unit)
    throw new InputError(
      `${file}: the bitrate column does not make its unit clear. Give --unit: ${Object.keys(RATE_UNITS).join(', ')}.`,
    );
  const scores = numberColumn(table, column);
  const samples = Array.from(
    amountColumn(table, rateColumn),
    (rate, row): Sample => [rate * RATE_UNITS[unit], scores[row]],
  ).filter(([mbps, score]) => !Number.isNaN(mbps + score));
  if (samples.length < table.rows.length)
    onWarning(`${file}: ${table.rows.length - samples.length} row(s) with a missing value were left out.`);
  if (new Set(samples.map(([mbps]) => mbps)).size < 3)
    throw new InputError(
      `${file}: has fewer than three different bitrates, which leaves no error to measure. Add rows.`,
    );
  const offset = offsetMbps === 'free' ? bestOffset(samples) : offsetMbps;
  const { slope, intercept, errors, rms } = fitLine(samples, offset);
  if (!(slope > 0))
    throw new InputError(
      `${file}: the score does not rise with bitrate, so no increasing concave curve fits. If it is a distortion, negate it.`,
    );
  const quality: LogQuality = {
    model: 'log',
    gamma: 1 / slope,
    offsetMbps: offset,
    scaleMbps: Math.exp(-intercept / slope),
  };
  if (!(quality.scaleMbps >= 1e-9 && quality.scaleMbps <= 1e9 && quality.gamma >= 1e-6 && quality.gamma <= 1e6)) {
    throw new InputError(
      `${file}: the scores lie too far from 0 for how little they change. Subtract a constant from them, and from minQuality.`,
    );
  }
  const maxError = errors.reduce((most, error) => Math.max(most, error), 0);
  return {
    version: 1,
    file,
    column: table.header?.[column] ?? String(column + 1),
    points: samples.length,
    quality,
    rmsError: rms,
    maxError,
  };
}
