import { LEAST_SHARE } from './layout.js';

const BINS_PER_OCTAVE = 8;
const BINS = 24 * BINS_PER_OCTAVE;

/** The kinds of product, each a variable times its multiplier. Rounds count with their packets. */
export const Products = { packets: 0, clients: 1, sharing: 2, tolls: 3 } as const;
const KINDS = 4;

/** A variable after a step, clipped to stay positive. The next Newton step removes the residual that this leaves. */
export function stepped(value: number, change: number): number {
  return value + change > LEAST_SHARE * value ? value + change : LEAST_SHARE * value;
}

/**
 * Finds the step length. Among millions of products some are always about to reach 0, and the shortest step that any
 * allows would stall the method. So this keeps a histogram of their ratios, and lets a few be clipped.
 */
export class RatioTest {
  /** By kind and bin; bin 0 allows a full step. */
  private readonly counts = new Float64Array(KINDS * BINS);

  note(kind: number, value: number, change: number, dual: number, dualChange: number): void {
    const isFree = change > (LEAST_SHARE - 1) * value && dualChange > (LEAST_SHARE - 1) * dual;
    this.noteRatio(kind, isFree ? 0 : Math.max(-change / value, -dualChange / dual));
  }

  /** `ratio` is the larger of −change / value for the variable and for its multiplier. */
  noteRatio(kind: number, ratio: number): void {
    const bin = ratio <= 1 - LEAST_SHARE ? 0 : Math.ceil(BINS_PER_OCTAVE * Math.log2(ratio / (1 - LEAST_SHARE)));
    this.counts[kind * BINS + (bin < BINS ? bin : BINS - 1)]++;
  }

  /** The longest step, up to 1, that clips at most `share` of each kind. */
  stepLength(share: number): number {
    let worst = 0;
    for (let kind = 0; kind < KINDS; kind++) {
      const counts = this.counts.subarray(kind * BINS, (kind + 1) * BINS);
      let clippable = share * counts.reduce((sum, count) => sum + count, 0);
      let bin = BINS - 1;
      for (; bin > worst && clippable >= counts[bin]; bin--) clippable -= counts[bin];
      worst = bin;
    }
    return 2 ** (-worst / BINS_PER_OCTAVE);
  }
}
