import { KEPT } from './layout.js';

const BINS_PER_OCTAVE = 8;
const BINS = 24 * BINS_PER_OCTAVE;

/** The kinds of pair, each a variable and its multiplier. */
export const Pairs = { packets: 0, clients: 1, sharing: 2, tolls: 3 } as const;
const KINDS = 4;

/** A variable after a step. One that would reach 0 stops short, and the next Newton step makes up the difference. */
export function moved(value: number, change: number): number {
  return value + change > KEPT * value ? value + change : KEPT * value;
}

/**
 * How far a Newton direction may be followed. Among millions of pairs some are always about to reach 0, and waiting for
 * them would stall the method. So this counts pairs by the step that each allows, and lets a few be cut short.
 */
export class Reach {
  /** By kind and bin; bin 0 allows a whole step. */
  private readonly counts = new Float64Array(KINDS * BINS);

  note(kind: number, value: number, change: number, dual: number, dualChange: number): void {
    const isFree = change > (KEPT - 1) * value && dualChange > (KEPT - 1) * dual;
    this.noteLoss(kind, isFree ? 0 : Math.max(-change / value, -dualChange / dual));
  }

  /** `loss` is the share of itself that one of the pair would lose in a whole step. */
  noteLoss(kind: number, loss: number): void {
    const bin = loss <= 1 - KEPT ? 0 : Math.ceil(BINS_PER_OCTAVE * Math.log2(loss / (1 - KEPT)));
    this.counts[kind * BINS + (bin < BINS ? bin : BINS - 1)]++;
  }

  /** The longest step, up to 1, that cuts short at most `share` of each kind. */
  step(share: number): number {
    let worst = 0;
    for (let kind = 0; kind < KINDS; kind++) {
      const counts = this.counts.subarray(kind * BINS, (kind + 1) * BINS);
      let spared = share * counts.reduce((sum, count) => sum + count, 0);
      let bin = BINS - 1;
      for (; bin > worst && spared >= counts[bin]; bin--) spared -= counts[bin];
      worst = bin;
    }
    return 2 ** (-worst / BINS_PER_OCTAVE);
  }
}
