// How long a case runs at each turn, and what is kept of it. The code's own stalls recur in every slice that holds
// enough calls, while the machine's interruptions fall on few slices of so short a length. The median over slices of
// each slice's mean (a median of means), or of its tail, therefore keeps the first and sheds the second.
import { median, quantile } from '../../statistics/order.js';
import { mean } from '../../statistics/student.js';
import { batchFor } from './batches.js';

export const SLICES = 5;
export const SLICE_MS = 0.6;
/** A stall of one call in 1,000 then falls in every slice, or in six of seven if it comes at random. */
export const CALLS_FOR_STALLS = 2000;
/** The time for one slice of every case together; and the longest slice of the quickest case, which may exceed that. */
const TURN_MS = 80;
const LONGEST_SLICE_MS = 500;
const WIDEST_TAIL = 0.1;

export interface SlicePlan {
  readonly milliseconds: number;
  /** The tail is the time that this share of the batches exceeds: one batch for every `CALLS_FOR_STALLS` calls. */
  readonly tailShare: number;
}

export function shortSlice(callNs: number): SlicePlan {
  return { milliseconds: SLICE_MS, tailShare: Math.min(WIDEST_TAIL, batchFor(callNs) / CALLS_FOR_STALLS) };
}

/** Gives `CALLS_FOR_STALLS` calls a slice to as many cases as a turn has time for, the quickest first. */
export function planSlices(callNs: ReadonlyMap<string, number>): Map<string, SlicePlan> {
  let left = TURN_MS;
  const quickestFirst = [...callNs].sort(([, a], [, b]) => a - b);
  return new Map(
    quickestFirst.map(([name, ns], place) => {
      const wanted = Math.max(SLICE_MS, (CALLS_FOR_STALLS * ns) / 1e6);
      const granted = place === 0 ? Math.min(wanted, LONGEST_SLICE_MS) : wanted <= left ? wanted : SLICE_MS;
      left -= granted;
      return [name, { ...shortSlice(ns), milliseconds: granted }];
    }),
  );
}

/** Nanoseconds per call. */
export interface Times {
  readonly median: number;
  readonly mean: number;
  readonly tail: number;
}

export function timesOf(samples: readonly number[], { tailShare }: SlicePlan): Times {
  return { median: median(samples), mean: mean(samples), tail: quantile(samples, 1 - tailShare) };
}

export function overSlices(slices: readonly Times[], statistic: keyof Times): number {
  return median(slices.map((times) => times[statistic]));
}

/** How far the mean or the tail lies above the median, as a factor. */
export function excess(slices: readonly Times[], statistic: keyof Times): number {
  return median(slices.map((times) => times[statistic] / times.median));
}
