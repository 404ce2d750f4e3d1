import type { PlaysBlocks, Policy, PolicyParts, RunContext, RunningPolicy } from '../../policies/policy.js';
import type { Guard } from './guard.js';
import { type Inherited, inheritPolicy } from './inherit.js';
import type { Previewing } from './shapes.js';
import { PART_NAMES } from './shapes.js';
import { callsOwn, warnOfUnused } from './unused-members.js';

/** A spread or `Object.assign` copies this key too, so the object that `create` returns tells what it was made from. */
const HEIR = Symbol('heir');

type Guest = RunningPolicy & Previewing & Pick<PolicyParts, 'exchange'> & { readonly [HEIR]?: Heir };
const METHODS = ['renegotiate', 'allocate', 'observe'] as const;
type Method = (typeof METHODS)[number];
/** The base is constructed from these members, so it is constructed again if they change. */
const FOUNDATIONS = ['exchange', 'hyperperiod', 'initialSharing', 'balancesInLongRun'] as const;

/** The policy's `exchange`, unless it has `renegotiate` or calls `this.exchange` itself as a helper. */
function exchangeOf(guest: Guest, hasRenegotiate: boolean): PolicyParts['exchange'] {
  if (typeof guest.exchange !== 'function' || hasRenegotiate || callsOwn(guest, 'exchange')) return undefined;
  return (report) => guest.exchange?.(report);
}

/** Stands behind the object that `inherit` returns, so that members which a user puts on it later count as parts too. */
export class Heir {
  private inherited: Inherited;
  private readonly given: Guest;
  /** The inherited methods that the policy has called itself. They are then not run for it a second time. */
  private readonly called = new Set<Method>();

  constructor(
    private readonly base: string,
    private readonly parts: PolicyParts,
    private readonly settings: object,
    private readonly context: RunContext,
    private readonly guard: Guard,
  ) {
    this.inherited = inheritPolicy(base, parts, settings, context, guard);
    warnOfUnused(guard.name, parts, { inherits: true, usesExchange: true });
    const {
      running: _running,
      ledger: _ledger,
      playBlock: _playBlock,
      hasOwnSteps: _asked,
      ...policy
    } = this.inherited;
    const reach = (method: Method): Inherited => {
      this.called.add(method);
      return this.inherited;
    };
    this.given = {
      ...policy,
      renegotiate: (period, cells) => reach('renegotiate').renegotiate(period, cells),
      allocate: (cell, budget) => reach('allocate').allocate(cell, budget),
      observe: (cell) => reach('observe').observe(cell),
      allocatorClaim: policy.allocatorClaim && ((cell) => this.inherited.allocatorClaim?.(cell) as never),
      debts: policy.debts && (() => this.inherited.debts?.() as never),
      [HEIR]: this,
    };
  }

  /** What `inherit` returns: a copy that the user may change. */
  handOut(): Policy {
    return { ...this.given };
  }

  /** How the base plays blocks for `guest`, which is never handed one itself. */
  blocksFor(guest: Guest): PlaysBlocks {
    const { playBlock, hasOwnSteps } = this.inherited;
    const isOwn = (method: Method): boolean => guest[method] !== this.given[method];
    return { playBlock, hasOwnSteps: () => METHODS.some(isOwn) || hasOwnSteps?.() === true };
  }

  /** The policy to play, given `guest`: the object from `handOut` with whatever the user changed. */
  adopt(guest: Guest): Guest {
    const { given, called } = this;
    // `Object.assign(this, inherit(...))` hides a class's own methods.
    for (const method of METHODS)
      if (Object.hasOwn(guest, method) && guest[method] === given[method] && Object.getPrototypeOf(guest)?.[method])
        Reflect.deleteProperty(guest, method);
    const isOwn = (member: keyof Guest): boolean => guest[member] !== given[member];
    const exchange = exchangeOf(guest, isOwn('renegotiate') && guest.renegotiate !== undefined);
    warnOfUnused(this.guard.name, guest, { inherits: true, usesExchange: exchange !== undefined, given });
    if (!PART_NAMES.some(isOwn)) return guest;
    this.rebuildWith({
      ...Object.fromEntries(FOUNDATIONS.filter(isOwn).map((member) => [member, guest[member]])),
      exchange,
    });
    const { running, ledger: _ledger, ...policy } = this.inherited;
    const replaced = (method: Method): boolean => isOwn(method) && !called.has(method);
    // The base's claim and debts describe its scheduler, so they do not apply to a user's `allocate`.
    const ofScheduler = (member: 'allocatorClaim' | 'debts'): boolean => !isOwn(member) && isOwn('allocate');
    const keepsDebts = (): boolean =>
      typeof guest.debts === 'function' && (!ofScheduler('debts') || called.has('allocate'));
    return {
      ...policy,
      inheritsScheduler: policy.inheritsScheduler && !isOwn('allocate'),
      renegotiate(period, cells) {
        if (exchange) return policy.renegotiate(period, cells);
        const sharing = guest.renegotiate?.(period, cells);
        if (replaced('renegotiate')) running.renegotiate(period, cells);
        return sharing;
      },
      allocate(cell, budget) {
        const price = guest.allocate(cell, budget);
        if (!replaced('allocate')) return price;
        // The base allocates too, to keep its state, and then the user's slots are put back.
        const slots = cell.slots.slice();
        cell.slots.fill(0);
        running.allocate(cell, budget);
        cell.slots.set(slots);
        running.takePrice(cell, price);
        return price;
      },
      observe(cell) {
        const returned = guest.observe?.(cell);
        if (replaced('observe')) running.observe(cell);
        return returned;
      },
      allocatorClaim: ofScheduler('allocatorClaim') ? undefined : guest.allocatorClaim?.bind(guest),
      debts: () => (keepsDebts() ? guest.debts?.() : undefined) as number[][],
    };
  }

  private rebuildWith(changes: PolicyParts): void {
    const changed = Object.entries(changes).filter(([, value]) => value !== undefined);
    if (changed.length === 0) return;
    const { base, parts, settings, context, guard } = this;
    // The earlier parts stay bound to their own object, which holds their state.
    const earlier = PART_NAMES.map((name) => [
      name,
      typeof parts[name] === 'function' ? parts[name].bind(parts) : parts[name],
    ]);
    const merged = {
      ...Object.fromEntries([...earlier, ...changed]),
      ...(changes.exchange && { renegotiate: undefined }),
    };
    this.inherited = inheritPolicy(base, merged, settings, context, guard, this.inherited.prices);
  }
}

/** The policy to play, given what `create` returned. Warns of members that will never be used. */
export function playablePolicy(
  made: Policy,
  inherit: (base: string, parts: PolicyParts) => Policy,
  name: string,
): { guest: Guest } & PlaysBlocks {
  const guest = made as Guest;
  if (typeof guest !== 'object' || guest === null) return { guest };
  const heir = guest[HEIR];
  if (heir && typeof guest.allocate !== 'function') return { guest };
  if (heir) return { guest: heir.adopt(guest), ...heir.blocksFor(guest) };
  // As in Python, a policy with `exchange` inherits the rest from ABS.
  if (exchangeOf(guest, guest.renegotiate !== undefined)) {
    const whole = inherit('abs', guest) as Guest;
    return { guest: whole, ...whole[HEIR]?.blocksFor(whole) };
  }
  warnOfUnused(name, guest, { inherits: false, usesExchange: false });
  return { guest };
}
