import type { SharingTable } from '../model/sharing.js';
import { DebtScheduler } from './debt-scheduler.js';
import type { PolicyContext } from './policy.js';

/** ABS's allocator and debts under a sharing that is agreed once. */
export class FixedSharing extends DebtScheduler {
  readonly initialSharing: SharingTable | undefined;

  constructor({ network, settings: { 'fixed-sharing': settings } }: PolicyContext) {
    super(network, settings.v);
    this.initialSharing = settings.sharing;
  }
}
