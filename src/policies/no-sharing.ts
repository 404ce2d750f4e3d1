import { DebtScheduler } from './debt-scheduler.js';
import type { PolicyContext } from './policy.js';

/** The paper's baseline: each operator keeps its slots and maximises QoE, with no guarantee. */
export class NoSharing extends DebtScheduler {
  constructor({ network }: PolicyContext) {
    super(network, 1);
  }

  /** With no guarantee, nobody runs up a debt. */
  override readonly observe = (): void => {};
}
