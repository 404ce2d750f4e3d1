import type { TimedOptions } from '../trace.js';

/** Rows over which the clock does not fall. */
interface Stretch {
  readonly row: number;
  readonly first: number;
  last: number;
}

/** The median rise among the first rows. */
function usualRise(times: Float64Array): number {
  const head = times.subarray(0, 2000).filter((time) => !Number.isNaN(time));
  const rises = head.map((time, row) => time - head[row - 1]).filter((step) => step > 0);
  return rises.sort()[(rises.length - 1) >> 1] ?? 0;
}

function* stretchesOf(times: Float64Array): Generator<Stretch> {
  let stretch: Stretch | undefined;
  for (let row = 0; row < times.length; row++) {
    const time = times[row];
    if (Number.isNaN(time)) continue;
    if (stretch && time >= stretch.last) stretch.last = time;
    else {
      if (stretch) yield stretch;
      stretch = { row, first: time, last: time };
    }
  }
  if (stretch) yield stretch;
}

type Span = Pick<Stretch, 'first' | 'last'>;

/** Whether a stretch goes over a run's times again from their start, rather than being a few rows out of place. */
function startsAgain({ first, last }: Span, run: Span, step: number): boolean {
  const reach = run.last - run.first;
  const isShort = reach < 3 * step;
  if (reach === 0 || (isShort && last - first > 5 * reach)) return false;
  if (Math.abs(first - run.first) <= reach / 10) return last > first || first === run.first;
  return !isShort && first < run.first && last >= run.first + reach / 2;
}

/** Moves each run, which starts at one of these rows, to a step after the end of the run before it. */
function queueRuns(times: Float64Array, rows: readonly number[], step: number): void {
  let free: number | undefined;
  for (const [index, row] of rows.entries()) {
    const run = times.subarray(row, rows[index + 1]);
    const extreme = (pick: typeof Math.min): number =>
      run.reduce((found, time) => (Number.isNaN(time) ? found : pick(found, time)));
    const shift = free === undefined ? 0 : free - extreme(Math.min);
    for (let at = 0; at < run.length; at++) run[at] += shift;
    free = extreme(Math.max) + step;
  }
}

/** How the rows were put in order of time. */
export interface Ordering {
  /** The clock's times, with each run moved to follow the one before. */
  readonly times: Float64Array;
  /** The rows at which the clock starts again. */
  readonly restarts: readonly number[];
  /** The furthest that the clock falls otherwise, so that rows have to be sorted. */
  readonly fall?: { readonly row: number; readonly seconds: number; readonly isDeep: boolean };
}

/** Where the clock goes back to its start, a new run begins. At any other fall, the rows are left to be sorted. */
export function unrollRestarts(times: Float64Array, order: TimedOptions['order'], findsRuns = true): Ordering {
  if (order === 'time') return { times, restarts: [] };
  // A clock that never rises is a log written newest first.
  const step = usualRise(times);
  const runRows: number[] = [];
  let [start, latest, span, stretches] = [0, 0, 0, 0];
  let deepest = { row: 0, seconds: 0 };
  for (const { row, first, last } of stretchesOf(times)) {
    const restarts = findsRuns && step > 0 && startsAgain({ first, last }, { first: start, last: latest }, step);
    if (stretches++ === 0 || order || restarts) {
      runRows.push(row);
      [start, latest] = [first, last];
    } else if (latest - first > deepest.seconds) deepest = { row, seconds: latest - first };
    latest = Math.max(latest, last);
    span = Math.max(span, latest - Math.min(start, first));
  }
  const otherFalls = stretches - runRows.length;
  const unrolls = runRows.length > 1 && otherFalls <= times.length / 20;
  const queued = unrolls ? times.slice() : times;
  if (unrolls) queueRuns(queued, runRows, step);
  const isDeep = step > 0 && deepest.seconds > Math.min(20 * step, Math.max(step, span / 3));
  return {
    times: queued,
    restarts: unrolls ? runRows.slice(1) : [],
    fall: otherFalls > 0 ? { ...deepest, isDeep } : undefined,
  };
}
