import type { Table } from '../io/table.js';
import type { Notes } from './trace.js';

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

/**
 * Where the clock goes back to its start, a new run begins; the runs' times are changed so that they follow one another.
 * Any other deep fall is only reported, and the rows are left to be sorted.
 */
export function unrollRestarts(table: Table, times: Float64Array, notes: Notes): void {
  const step = usualRise(times);
  // A clock that never rises is a log written newest first.
  if (step === 0) return;
  const runRows: number[] = [];
  let [start, latest, span, stretches] = [0, 0, 0, 0];
  let deepest = { row: 0, seconds: 0 };
  for (const { row, first, last } of stretchesOf(times)) {
    if (stretches++ === 0 || startsAgain({ first, last }, { first: start, last: latest }, step)) {
      runRows.push(row);
      [start, latest] = [first, last];
    } else if (latest - first > deepest.seconds) deepest = { row, seconds: latest - first };
    latest = Math.max(latest, last);
    span = Math.max(span, latest - Math.min(start, first));
  }
  const otherFalls = stretches - runRows.length;
  const unrolls = runRows.length > 1 && otherFalls <= times.length / 20;
  if (unrolls) {
    notes.warnings.push(
      `${table.place(runRows[1])}: the clock restarts here, so the file holds ${runRows.length} runs. They are played one after another. Pick one with --where COLUMN=VALUE (where in a scenario), or split the file.`,
    );
    queueRuns(times, runRows, step);
  }
  if (deepest.seconds > Math.min(20 * step, Math.max(step, span / 3))) {
    notes.warnings.push(
      `${table.place(deepest.row)}: the clock runs backward here, by ${Number(deepest.seconds.toPrecision(4))} s, and the rows were sorted by it. If it restarts, pick one run with --where COLUMN=VALUE (where in a scenario); if the column is no clock, name the right one.`,
    );
  }
}
