import { type Preview, previewOf } from './preview.js';
import { readTrace } from './read-trace.js';
import { SeriesPlayer } from './series-player.js';
import { percentiles } from './statistics.js';
import { durationOf, meanOf, type Series, secondsOf, type TraceOptions } from './trace.js';

export interface TraceDescription extends Preview {
  readonly seconds: number;
  /** Weighted by time, as are the percentiles. */
  readonly meanMbps: number;
  readonly percentilesMbps: { readonly p5: number; readonly p50: number; readonly p95: number };
  readonly maxMbps: number;
  /** Time at a rate of 0. */
  readonly outageSeconds: number;
  readonly longestStepSeconds: number;
  /** Steps at more than ten times the 95th percentile. They are kept. */
  readonly spikes: readonly { readonly atSeconds: number; readonly mbps: number }[];
}

const SPIKE_FACTOR = 10;
const MOST_SECONDS_AVERAGED = 1e6;

/** Averages by the second. In a trace of single packets, a millisecond's rate is either 0 or at least 12 Mbit/s. */
function bySecond(series: Series): Series {
  const seconds = secondsOf(series);
  const width = Math.max(1, seconds / MOST_SECONDS_AVERAGED);
  const player = new SeriesPlayer(series);
  const ends = Float64Array.from({ length: Math.ceil(seconds / width) }, (_, step) =>
    Math.min(seconds, (step + 1) * width),
  );
  return { ends, values: ends.map((end, step) => player.meanOver(step * width, end - step * width)) };
}

export function describeThroughput(file: string, options: TraceOptions): TraceDescription {
  const reading = readTrace(file, options);
  const { series: exact } = reading;
  const series = reading.format === 'mahimahi' ? bySecond(exact) : exact;
  const percentilesMbps = percentiles(series);
  const { p95 } = percentilesMbps;
  const preview = previewOf('throughput', reading, series);
  const spikes: { atSeconds: number; mbps: number }[] = [];
  let outageSeconds = 0;
  let longestStepSeconds = 0;
  let spikeMegabits = 0;
  for (const [step, mbps] of series.values.entries()) {
    const duration = durationOf(series, step);
    longestStepSeconds = Math.max(longestStepSeconds, duration);
    if (mbps === 0) outageSeconds += duration;
    if (p95 === 0 || mbps <= SPIKE_FACTOR * p95) continue;
    spikes.push({ atSeconds: series.ends[step] - duration, mbps });
    spikeMegabits += mbps * duration;
  }
  const seconds = secondsOf(exact);
  const meanMbps = meanOf(exact);
  const maxMbps = series.values.reduce((most, mbps) => Math.max(most, mbps), 0);
  const found: string[] = [];
  if (spikes.length > 0) {
    const share = ((100 * spikeMegabits) / (meanMbps * seconds)).toFixed(0);
    found.push(
      `${file}: ${spikes.length} suspicious spike(s), up to ${maxMbps.toPrecision(4)} Mbit/s, carry ${share}% of the data. They are kept; remove them if they are errors.`,
    );
  }
  const toldOfGap = preview.warnings.some((warning) => warning.includes('long gap')) || options.accept !== undefined;
  if (!toldOfGap && series.ends.length > 20 && longestStepSeconds > seconds / 2) {
    found.push(
      `${file}: one row lasts ${longestStepSeconds.toPrecision(4)} s, over half of the trace. Check for a gap or a wrong time.`,
    );
  }
  return {
    ...preview,
    seconds,
    meanMbps,
    percentilesMbps,
    maxMbps,
    outageSeconds,
    longestStepSeconds,
    spikes,
    warnings: [...preview.warnings, ...found],
  };
}
