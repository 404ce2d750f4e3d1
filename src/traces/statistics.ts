import { inRisingOrder } from './clock/rising-order.js';
import { SeriesPlayer } from './series-player.js';
import { durationOf, type Series, secondsOf } from './trace.js';

const BARS = '▁▂▃▄▅▆▇█';
const MOST_BARS = 60;

/** Weighted by time. */
export function percentiles(series: Series): { p5: number; p50: number; p95: number } {
  const steps = new Uint32Array(series.values.length).map((_, step) => step);
  const order = inRisingOrder(steps, series.values);
  const [p5, p50, p95] = [0.05, 0.5, 0.95].map((share) => {
    let left = share * secondsOf(series);
    let rank = 0;
    for (; rank < order.length - 1; rank++) {
      left -= durationOf(series, order[rank]);
      if (left <= 0) break;
    }
    return series.values[order[rank]];
  });
  return { p5, p50, p95 };
}

/** The means over equal stretches of time, as bars that rise from 0, or from the lowest if that is negative. */
export function sparkline(series: Series): string {
  const count = Math.min(MOST_BARS, series.ends.length);
  const width = secondsOf(series) / count;
  const player = new SeriesPlayer(series);
  const means = Array.from({ length: count }, (_, bar) => player.meanOver(bar * width, width));
  const [least, most] = [Math.min(0, ...means), Math.max(...means)];
  // Rounding errors must not tip a mean that lies halfway between two bars.
  return means
    .map((mean) => BARS[Math.round(1e-6 + ((BARS.length - 1) * (mean - least)) / (most - least || 1))])
    .join('');
}
