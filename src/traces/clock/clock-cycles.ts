import type { TimedOptions } from '../trace.js';

export const DAY_SECONDS = 86_400;

/** A step against the clock's direction that is under this share of its cycle is only a row out of place. */
const SLIGHT = 1 / 100;

/** Whether the times, once sorted, are all different and evenly spaced: one cycle's rows in some other order. */
function isOneEvenCycle(times: Float64Array): boolean {
  const sorted = times.slice().sort();
  const step = sorted[1] - sorted[0];
  return step > 0 && sorted.every((time, row) => row === 0 || Math.abs(time - sorted[row - 1] - step) < step / 100);
}

/** 1 if the rows run forward through the cycle, −1 if they run backward, and 0 if they are in no order. */
function directionOf(column: Float64Array, cycle: number): number {
  const times = column.filter((time) => !Number.isNaN(time));
  const steps = times.subarray(1).map((time, row) => time - times[row]);
  const count = (test: (step: number) => boolean): number => steps.reduce((sum, step) => sum + Number(test(step)), 0);
  const [rises, falls] = [count((step) => step > 0), count((step) => step < 0)];
  const direction = falls > Math.max(1, rises) ? -1 : 1;
  const turns = count((step) => direction * step < -cycle / 2);
  const contrary = count((step) => direction * step < -SLIGHT * cycle) - turns;
  const span = direction * (times[times.length - 1] - times[0]) + turns * cycle;
  if (turns === 0 || contrary > times.length / 20) return 0;
  return span > cycle && isOneEvenCycle(times) ? 0 : direction;
}

/**
 * Makes a clock that goes round, such as a time of day, run on. Returns the first row at which it went round, if it did.
 * Rows in no order are taken to be of one cycle.
 */
export function unwrapCycles(times: Float64Array, cycle: number, order: TimedOptions['order']): number | undefined {
  if (order === 'time') return undefined;
  const direction = order ? 1 : directionOf(times, cycle);
  const leastFall = order ? 0 : cycle / 2;
  let [turns, before] = [0, Number.NaN];
  let first: number | undefined;
  for (let row = 0; row < times.length && direction !== 0; row++) {
    if (Number.isNaN(times[row])) continue;
    if (direction * (before - times[row]) > leastFall) {
      turns += direction;
      first ??= row;
    }
    before = times[row];
    times[row] += turns * cycle;
  }
  return first;
}
