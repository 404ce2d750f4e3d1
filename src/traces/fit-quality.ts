import type { Warn } from '../io/files/read-text.js';
import { InputError, quote } from '../io/input-error.js';
import { amountColumn, isMissing, numberColumn } from '../io/tables/number-column.js';
import { columnsWhere, namedColumn, plainName, type Table } from '../io/tables/table.js';
import { type LogQuality, PAPER_QUALITY } from '../model/quality.js';
import { listValues } from './check/check-reading.js';
import { readRows } from './rows.js';
import type { Where } from './trace.js';
import { RATE_UNITS, type RateUnit, rateUnitIn, rateUnitOfColumn } from './units.js';

export interface FitOptions {
  /** The column of scores. */
  readonly column?: string;
  readonly rateColumn?: string;
  readonly unit?: RateUnit;
  /** Held at this value, the paper's by default; or `free` to fit it too. */
  readonly offsetMbps?: number | 'free';
  readonly onWarning?: Warn;
  readonly where?: Where;
  readonly decimalMark?: 'point' | 'comma';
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
  /** Present only if no curve could reach the scores themselves: `quality` then gives each score less this. */
  readonly subtracted?: number;
}

/** Columns that tell one video or encoder from another, each of which has a curve of its own. */
const LADDER = /^(?:video|clip|seq|sequence|src|source|content|title|codec|encoder|preset)(?:id|name)?$/;
/** The scales that a scenario takes. Scores far from 0 for how little they change, as SSIM's are, need tiny ones. */
const SCALE_MBPS = { least: 1e-300, most: 1e9 };

interface Samples {
  readonly mbps: Float64Array;
  readonly scores: Float64Array;
}

/** Least squares for score = slope · ln(rate + offset) + intercept. */
function fitLine(
  { mbps, scores }: Samples,
  offset: number,
): { slope: number; intercept: number; rms: number; maxError: number } {
  const meanOf = (term: (k: number) => number): number =>
    scores.reduce((sum, _, k) => sum + term(k), 0) / scores.length;
  const xs = mbps.map((rate) => Math.log(rate + offset));
  const [meanX, meanY] = [meanOf((k) => xs[k]), meanOf((k) => scores[k])];
  const slope = meanOf((k) => (xs[k] - meanX) * (scores[k] - meanY)) / meanOf((k) => (xs[k] - meanX) ** 2);
  const errorAt = (k: number): number => Math.abs(meanY + slope * (xs[k] - meanX) - scores[k]);
  return {
    slope,
    intercept: meanY - slope * meanX,
    rms: Math.sqrt(meanOf((k) => errorAt(k) * errorAt(k))),
    maxError: scores.reduce((most, _, k) => Math.max(most, errorAt(k)), 0),
  };
}

/** Searches offsets from 1 kbit/s to 100 Mbit/s on ever finer logarithmic grids. */
function bestOffset(samples: Samples): number {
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
  const found = table.header ? columnsWhere(table, suits) : [];
  if (found.length === 1) return found[0];
  throw new InputError(
    `${table.origin}: it is not clear which column to use. Give ${flag}: ${table.header?.join(', ') ?? 'its number, from 1'}.`,
  );
}

/** The columns that are named for a video or an encoder, and whose values recur. */
function ladderKeys(table: Table, scores: number): { column: number; values: string[] }[] {
  return columnsWhere(table, (name, column) => column !== scores && LADDER.test(plainName(name)))
    .map((column) => {
      const cells = Array.from({ length: table.rowCount }, (_, row) => table.cell(row, column));
      return { column, values: [...new Set(cells)].filter((value) => !isMissing(value)) };
    })
    .filter(({ values }) => values.length > 1 && values.length <= 0.75 * table.rowCount);
}

/** Fits the log model to a table of bitrate against MOS, VMAF, PSNR, SSIM or any score that rises with it. */
export function fitQuality(file: string, options: FitOptions = {}): QualityFit {
  const { offsetMbps = PAPER_QUALITY.offsetMbps, onWarning = (): void => {} } = options;
  if (offsetMbps !== 'free' && !(offsetMbps >= 1e-9 && offsetMbps <= 1e9))
    throw new InputError(`--offset: ${quote(offsetMbps)} is out of range. Give Mbit/s above 0, or free.`);
  const warnings: string[] = [];
  const table = readRows(file, options, warnings);
  for (const warning of warnings) onWarning(warning);
  const isRate = (name: string): boolean =>
    /bit[\s_-]*rate|^rate|^[km]bits?$/i.test(name) || rateUnitIn(name) !== undefined;
  const rateColumn = findColumn(table, options.rateColumn, '--rate-column', isRate);
  const isScore = (name: string, place: number): boolean =>
    place !== rateColumn && (table.width === 2 || /mos|vmaf|psnr|ssim|score|quality/i.test(name));
  const column = findColumn(table, options.column, '--column', isScore);
  const unit = options.unit ?? rateUnitOfColumn(`rate ${table.names[rateColumn]}`);
  if (!unit)
    throw new InputError(
      `${file}: the bitrate column does not make its unit clear. Give --unit: ${Object.keys(RATE_UNITS).join(', ')}.`,
    );
  const [scores, mbps] = [numberColumn(table, column), amountColumn(table, rateColumn)];
  let points = 0;
  for (let row = 0; row < table.rowCount; row++) {
    if (Number.isNaN(mbps[row] + scores[row])) continue;
    mbps[points] = mbps[row] * RATE_UNITS[unit];
    scores[points++] = scores[row];
  }
  const samples = { mbps: mbps.subarray(0, points), scores: scores.subarray(0, points) };
  if (points < table.rowCount)
    onWarning(`${file}: ${table.rowCount - points} row(s) with a missing value were left out.`);
  const [ladders, flags] = listValues(table, ladderKeys(table, column));
  if (ladders)
    onWarning(`${file}: seems to hold several ladders, which were read as one: ${ladders}. Pick one with ${flags}.`);
  const rates = new Set<number>();
  if (!samples.mbps.some((rate) => rates.add(rate).size === 3))
    throw new InputError(
      `${file}: has fewer than three different bitrates, which leaves no error to measure. Add rows.`,
    );
  const offset = offsetMbps === 'free' ? bestOffset(samples) : offsetMbps;
  const { slope, intercept, rms, maxError } = fitLine(samples, offset);
  if (!(slope > 0))
    throw new InputError(
      `${file}: the score does not rise with bitrate, so no increasing concave curve fits. If it is a distortion, negate it.`,
    );
  if (!(slope >= 1e-6 && slope <= 1e6))
    throw new InputError(
      `${file}: the scores change too little or too much to compute with. Multiply them by a constant.`,
    );
  const scale = Math.exp(-intercept / slope);
  const inRange = scale >= SCALE_MBPS.least && scale <= SCALE_MBPS.most;
  // The constant is rounded at the size of the slope, to be easy to subtract from minQuality.
  const decimals = Math.max(0, Math.ceil(-Math.log10(slope)));
  const subtracted = inRange ? 0 : Number(intercept.toFixed(decimals));
  if (!inRange) {
    onWarning(
      `${file}: the scores lie too far from 0 for how little they change, so the curve gives each score less ${subtracted}. Subtract that from minQuality too.`,
    );
  }
  return {
    version: 1,
    file,
    column: table.names[column],
    points,
    quality: {
      model: 'log',
      gamma: 1 / slope,
      offsetMbps: offset,
      scaleMbps: Math.exp(-(intercept - subtracted) / slope),
    },
    rmsError: rms,
    maxError,
    ...(!inRange && { subtracted }),
  };
}
