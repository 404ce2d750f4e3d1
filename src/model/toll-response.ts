import type { SharingLimits } from './network.js';
import type { Sharing } from './sharing.js';

/**
 * How each lender's gifts, summed over the regions, fall as its tolls rise: a square matrix for each lender. Once it is
 * summed, applying it costs nothing for each region.
 */
export class TollResponse {
  /** At `(lender * operators + to) * operators + other`. */
  private readonly matrices: Float64Array;
  private readonly borrowers: Int32Array;

  constructor(private readonly limits: SharingLimits) {
    this.matrices = new Float64Array(limits.operators ** 3);
    this.borrowers = new Int32Array(limits.operators);
  }

  /** A gift above 0 falls with its own toll. In a full row, what it frees goes in equal parts to all such gifts. */
  sum(sharing: Sharing, rowIsFull: Uint8Array): void {
    const { matrices, borrowers } = this;
    const { operators } = this.limits;
    matrices.fill(0);
    for (let row = 0; row < rowIsFull.length; row++) {
      let count = 0;
      for (let to = 0; to < operators; to++) if (sharing[row * operators + to] !== 0) borrowers[count++] = to;
      const part = 1 / count;
      for (let k = 0; k < count; k++) {
        const line = ((row % operators) * operators + borrowers[k]) * operators;
        matrices[line + borrowers[k]] += 1;
        if (rowIsFull[row]) for (let other = 0; other < count; other++) matrices[line + borrowers[other]] -= part;
      }
    }
  }

  /** How fast what `from` gives `to` falls along `tolls`, which is laid out as one region of S. */
  fall(tolls: Float64Array, from: number, to: number): number {
    const { operators } = this.limits;
    const line = (from * operators + to) * operators;
    let total = 0;
    for (let other = 0; other < operators; other++)
      total += this.matrices[line + other] * tolls[from * operators + other];
    return total;
  }
}
