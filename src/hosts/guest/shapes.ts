import { distance } from 'fastest-levenshtein';
import { InputError } from '../../io/input-error.js';
import type { SharingLimits } from '../../model/network.js';
import { type Sharing, sharingSize } from '../../model/sharing.js';
import type { CellPeriod, Policy, PolicyParts, RunningPolicy, SharingInput } from '../../policies/policy.js';

/** The key of `previewPeriod` on a guest. A symbol, so that no member of a user's own can be taken for it. */
export const PREVIEW = Symbol('previewPeriod');

export interface Previewing {
  readonly [PREVIEW]?: RunningPolicy['previewPeriod'];
}

export const POLICY_MEMBERS: readonly (keyof Policy)[] = [
  'initialSharing',
  'hyperperiod',
  'balancesInLongRun',
  'renegotiate',
  'allocatorClaim',
  'observe',
];

export const PART_NAMES: readonly (keyof PolicyParts)[] = [...POLICY_MEMBERS, 'exchange', 'allocate', 'debts'];

/** Refuses a name that is one letter away from a member's, since it would silently go unused. */
export function checkSpelling(policy: object, members: readonly string[], values: readonly string[]): void {
  for (const name of [policy, Object.getPrototypeOf(policy) ?? {}].flatMap(Object.getOwnPropertyNames)) {
    const meant = members.find(
      (member) => !(member in policy) && distance(name.toLowerCase(), member.toLowerCase()) <= 1,
    );
    if (meant && (typeof Reflect.get(policy, name) === 'function' || values.includes(meant)))
      throw new InputError(`it has ${name}, which is never used; ${meant} may be meant`);
  }
}

export function checkHyperperiod(hyperperiod = 1): void {
  if (!Number.isInteger(hyperperiod) || hyperperiod < 1)
    throw new InputError('hyperperiod must be a whole number above 0');
}

/** A flat copy of a user's sharing. Throws unless it holds the right count of finite numbers. */
export function checkedShape(limits: SharingLimits, sharing: SharingInput): Sharing {
  const values = Array.from((sharing ?? []) as ArrayLike<unknown>).flat(2) as number[];
  if (values.length === sharingSize(limits) && values.every(Number.isFinite)) return Float64Array.from(values);
  const broken = values.length === sharingSize(limits) ? values.find((value) => !Number.isFinite(value)) : undefined;
  throw new InputError(
    `a sharing must be [region][from][to], ${limits.regions} × ${limits.operators} × ${limits.operators} finite numbers${broken === undefined ? '' : `, and this one holds ${broken}`}`,
  );
}

export function checkSlots({ index, slots }: CellPeriod, returned: unknown): void {
  if (Array.isArray(returned) && slots.every((given) => given === 0))
    throw new InputError('it returned a list, but must write to cell.slots');
  for (let client = 0; client < slots.length; client++) {
    if (!Number.isFinite(slots[client]))
      throw new InputError(`it gave ${slots[client]} slots to client ${client} of cell ${index}`);
  }
}
