import type { Sharing } from '../../model/sharing.js';
import type { Inspector } from '../../simulation/simulation.js';

/** Notes whether a policy's S ever changes inside a block of this many periods, counted from period 0. */
export class BlockWatcher implements Inspector {
  /** The H of the policy's ceiling: the blocks' length, or 1 once S has changed inside one. */
  hyperperiod: number;
  readonly allowsBlocks = true;
  private inForce: Sharing = new Float64Array();

  constructor(length: number) {
    this.hyperperiod = length;
  }

  sawSharing(period: number, sharing: Sharing): void {
    if (this.hyperperiod === 1) return;
    if (period % this.hyperperiod === 0) this.inForce = sharing.slice();
    else if (sharing.some((slots, route) => slots !== this.inForce[route])) this.hyperperiod = 1;
  }
}
