import { distance } from 'fastest-levenshtein';
import { InputError, isInputError, messageOf } from '../io/input-error.js';
import { sharingSize } from '../model/sharing.js';
import {
  blankCellPeriod,
  type CellPeriod,
  type Policy,
  type PolicyContext,
  type PolicyDefinition,
  type SharingInput,
} from './policy.js';

/** The file and line of the user's code in which an error arose. */
export function whereThrown(error: unknown): string {
  const frames = error instanceof Error ? (error.stack ?? '').split('\n').slice(1) : [];
  const own = frames.find((frame) => !/node:|\/(?:dist|src)\/(?:policies|simulation|allocator|model|io)\//.test(frame));
  const place = own && /([^\s(/\\]+\.[cm]?[jt]s)(?:\?\w+)?:(\d+)/.exec(own);
  return place ? ` (${place[1]}:${place[2]})` : '';
}

const MEMBERS: readonly (keyof Policy)[] = [
  'initialSharing',
  'hyperperiod',
  'balancesInLongRun',
  'renegotiate',
  'allocatorClaim',
  'observe',
];

/** A misspelt member would simply never be used. Other members are the policy's own business. */
function checkSpelling(policy: Policy): void {
  for (const name of [policy, Object.getPrototypeOf(policy) ?? {}].flatMap(Object.getOwnPropertyNames)) {
    const meant = MEMBERS.find(
      (member) => !(member in policy) && distance(name.toLowerCase(), member.toLowerCase()) <= 1,
    );
    const isMethod = typeof policy[name as keyof Policy] === 'function';
    if (meant && (isMethod || ['initialSharing', 'balancesInLongRun'].includes(meant)))
      throw new InputError(`it has ${name}, which is never used; ${meant} may be meant`);
  }
}

function copyCell(from: CellPeriod, to: CellPeriod & { count: number }): CellPeriod {
  to.count = from.count;
  to.packets.set(from.packets);
  to.mbps.set(from.mbps);
  return to;
}

/**
 * Runs a user's policy on copies of its inputs, so that writing to them cannot change its score, and turns whatever
 * it throws into a message that names it.
 */
export function hostPolicy(definition: PolicyDefinition, context: PolicyContext): Policy {
  const { network } = context;
  let period = 0;
  const guarded = <Result>(step: string, action: () => Result): Result => {
    try {
      const result = action();
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new InputError('it returned a promise, but a policy must be synchronous');
      }
      return result;
    } catch (error) {
      const place = isInputError(error) ? '' : whereThrown(error);
      throw new InputError(
        `Policy ${definition.name}: ${step} failed in period ${period}${place}: ${messageOf(error).replace(/\.$/, '')}. Mend the policy.`,
      );
    }
  };
  const flat = (sharing: SharingInput | undefined | null): number[] | undefined => {
    if (sharing === undefined || sharing === null) return undefined;
    const values = Array.from(sharing as ArrayLike<unknown>).flat(2) as number[];
    if (values.length === sharingSize(network) && values.every(Number.isFinite)) return values;
    throw new InputError(
      `a sharing must be [region][from][to], ${network.regions} × ${network.operators} × ${network.operators} finite numbers`,
    );
  };
  const guest = guarded('create', () => {
    const policy = definition.create({ ...context, settings: structuredClone(context.settings) });
    if (policy instanceof Promise) return policy;
    if (typeof policy?.allocate !== 'function')
      throw new InputError('it must return an object with allocate(cell, budget)');
    checkSpelling(policy);
    const { hyperperiod = 1 } = policy;
    if (!Number.isInteger(hyperperiod) || hyperperiod < 1)
      throw new InputError('hyperperiod must be a whole number above 0');
    return policy;
  }) as Policy;
  const copies = network.cells.map(({ clients }, index) => blankCellPeriod(index, clients));
  const { allocatorClaim } = guest;
  return {
    initialSharing: guarded('initialSharing', () => flat(guest.initialSharing)),
    hyperperiod: guest.hyperperiod,
    balancesInLongRun: guest.balancesInLongRun,
    renegotiate(now, cells) {
      period = now;
      for (const cell of cells) copyCell(cell, copies[cell.index]);
      const sharing = guarded('renegotiate', () => guest.renegotiate?.(now, copies));
      return guarded('renegotiate', () => flat(sharing));
    },
    allocate(cell, budget) {
      const copy = copies[cell.index];
      copy.slots.fill(0);
      guarded('allocate', () => {
        const returned: unknown = guest.allocate(copy, budget);
        if (Array.isArray(returned) && copy.slots.every((slots) => slots === 0)) {
          throw new InputError('it returned a list, but must write to cell.slots');
        }
        const broken = copy.slots.findIndex((slots) => !Number.isFinite(slots));
        if (broken >= 0)
          throw new InputError(`it gave ${copy.slots[broken]} slots to client ${broken} of cell ${cell.index}`);
        return returned;
      });
      cell.slots.set(copy.slots);
    },
    allocatorClaim:
      allocatorClaim && ((cell) => guarded('allocatorClaim', () => allocatorClaim.call(guest, copies[cell.index]))),
    observe(cell) {
      copies[cell.index].quality.set(cell.quality);
      guarded('observe', () => guest.observe?.(copies[cell.index]));
    },
    debts: guest.debts?.bind(guest),
  };
}
