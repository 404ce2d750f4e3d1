import { InputError } from '../../io/input-error.js';
import type { Sharing } from '../../model/sharing.js';
import {
  blankCellPeriod,
  type CellPeriod,
  closeAfterFailure,
  type Policy,
  type PolicyContext,
  type PolicyDefinition,
  type RunContext,
  type RunningPolicy,
  type SharingInput,
} from '../../policies/policy.js';
import { customSettingsFor } from '../../policies/settings.js';
import { withoutVariants } from '../../policies/variants.js';
import { trapExit } from './exit-trap.js';
import { Guard } from './guard.js';
import { Heir, playablePolicy } from './heir.js';
import {
  checkedShape,
  checkHyperperiod,
  checkSlots,
  checkSpelling,
  POLICY_MEMBERS,
  PREVIEW,
  type Previewing,
} from './shapes.js';
import { toolsFor } from './tools.js';

function copyCell(from: CellPeriod, to: CellPeriod & { count: number }): void {
  to.count = from.count;
  to.packets.set(from.packets);
  to.mbps.set(from.mbps);
}

function checkGuest(policy: Policy): void {
  if (typeof policy?.allocate !== 'function') {
    throw new InputError(
      "it must return an object with allocate(cell, budget), or take one from a built-in policy, as in context.inherit('abs', { exchange })",
    );
  }
  checkSpelling(policy, POLICY_MEMBERS, ['initialSharing', 'balancesInLongRun']);
  checkHyperperiod(policy.hyperperiod);
}

function hostGuest(guest: RunningPolicy & Previewing, { network }: RunContext, guard: Guard): RunningPolicy {
  const flat = (sharing: SharingInput | undefined | null): Sharing | undefined =>
    sharing === undefined || sharing === null ? undefined : checkedShape(network, sharing);
  const copies = network.cells.map(({ clients }, index) => blankCellPeriod(index, clients));
  const { allocatorClaim, debts, [PREVIEW]: preview } = guest;
  return {
    initialSharing: guard.run('initialSharing', () => flat(guest.initialSharing)),
    hyperperiod: guest.hyperperiod,
    balancesInLongRun: Boolean(guest.balancesInLongRun),
    inheritsScheduler: guest.inheritsScheduler === true,
    renegotiate(period, cells) {
      guard.period = period;
      for (const cell of cells) copyCell(cell, copies[cell.index]);
      const sharing = guard.run('renegotiate', () => guest.renegotiate?.(period, copies));
      return sharing === undefined ? undefined : guard.run('renegotiate', () => flat(sharing));
    },
    previewPeriod: preview && ((_cells, budgets) => preview(copies, budgets)),
    allocate(cell, budget) {
      const copy = copies[cell.index];
      copy.slots.fill(0);
      guard.run('allocate', () => {
        const returned: unknown = guest.allocate(copy, budget);
        checkSlots(copy, returned);
        cell.slots.set(copy.slots);
        return returned;
      });
    },
    allocatorClaim:
      allocatorClaim && ((cell) => guard.run('allocatorClaim', () => allocatorClaim.call(guest, copies[cell.index]))),
    observe(cell) {
      copies[cell.index].quality.set(cell.quality);
      guard.run('observe', () => guest.observe?.(copies[cell.index]));
    },
    debts: typeof debts === 'function' ? () => guard.run('debts', () => debts.call(guest)) : undefined,
  };
}

/**
 * Runs a user's policy on copies of its inputs, so that writing to them cannot change its score, and turns whatever
 * it throws into a message that names it.
 */
export function hostPolicy(definition: PolicyDefinition, run: RunContext): RunningPolicy {
  const guard = new Guard(definition.name);
  const custom = customSettingsFor(definition, run.settings.custom);
  const closers: (() => void)[] = [];
  const close = (): void => {
    const action = closers.pop();
    try {
      if (action) guard.run('onClose', action);
    } finally {
      if (closers.length > 0) close();
    }
  };
  const own = { ...run, settings: structuredClone({ ...withoutVariants(run.settings), custom }) };
  const context: PolicyContext = {
    ...own,
    ...toolsFor(own),
    inherit: (base, parts = {}, settings = {}) => new Heir(base, parts, settings, own, guard).handOut(),
    onClose: (action) => void closers.push(action),
  };
  closers.push(trapExit());
  try {
    const made = guard.run('create', () => definition.create(context));
    const { guest, ...blocks } = guard.run('create', () => playablePolicy(made, context.inherit, definition.name));
    guard.run('create', () => checkGuest(guest));
    return { ...hostGuest(guest, run, guard), ...blocks, close };
  } catch (error) {
    closeAfterFailure({ close });
    throw error;
  }
}
