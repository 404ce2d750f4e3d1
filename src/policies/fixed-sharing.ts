import type { CellBlock } from '../engine/cell-block.js';
import type { SharingTable } from '../model/sharing.js';
import { DebtScheduler } from './debt-scheduler.js';
import type { RunContext } from './policy.js';

/** ABS's allocator and debts under a sharing that is agreed once. */
export class FixedSharing extends DebtScheduler {
  static readonly description = "ABS's scheduler under a sharing that is agreed once";

  readonly initialSharing: SharingTable | undefined;

  constructor({ network, settings: { 'fixed-sharing': settings } }: RunContext) {
    super(network, settings.v);
    this.initialSharing = settings.sharing;
  }

  playBlock(block: CellBlock, periods: number, budget: number): void {
    block.playRa(periods, budget, this.v, this.debt);
  }
}
