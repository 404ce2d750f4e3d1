import type { CellBlock } from '../engine/cell-block.js';
import { DebtScheduler } from './debt-scheduler.js';
import type { RunContext } from './policy.js';

/** The paper's baseline: each operator keeps its slots and maximises QoE, with no guarantee. */
export class NoSharing extends DebtScheduler {
  static readonly description = 'no sharing; the best QoE, with no guarantee';

  constructor({ network }: RunContext) {
    super(network, 1);
  }

  /** With no guarantee, nobody runs up a debt. */
  override readonly observe = (): void => {};

  playBlock(block: CellBlock, periods: number, budget: number): void {
    block.playRa(periods, budget, this.v);
  }
}
