import { isRecord } from '../../io/documents/document.js';
import { InputError, oneOf, quote } from '../../io/input-error.js';
import { noSharing, type Sharing, tabulateSharing } from '../../model/sharing.js';
import { BUILT_IN, type BuiltInClass } from '../../policies/built-in.js';
import { DebtScheduler } from '../../policies/debt-scheduler.js';
import { ExchangeLedger } from '../../policies/exchange-ledger.js';
import type {
  BuiltInPolicy,
  CellPeriod,
  Policy,
  PolicyParts,
  RunContext,
  RunningPolicy,
} from '../../policies/policy.js';
import { withBuiltInSettings } from '../../policies/settings.js';
import type { Guard } from './guard.js';
import {
  checkedShape,
  checkHyperperiod,
  checkSlots,
  checkSpelling,
  POLICY_MEMBERS,
  PREVIEW,
  type Previewing,
} from './shapes.js';

function checkParts(parts: PolicyParts): void {
  if (!isRecord(parts)) throw new InputError(`inherit takes its parts as an object, not ${quote(parts)}`);
  checkSpelling(parts, [...POLICY_MEMBERS, 'exchange', 'allocate'], POLICY_MEMBERS);
  checkHyperperiod((parts as PolicyParts).hyperperiod);
  if (parts.exchange && parts.renegotiate) throw new InputError('it gives both exchange and renegotiate; keep one');
}

/** Creates the built-in policy, with the parts' initial sharing and hyperperiod among its settings. */
function createBase(name: string, parts: PolicyParts, own: object, context: RunContext): BuiltInPolicy {
  const Base = BUILT_IN.get(oneOf('built-in policy', name, [...BUILT_IN.keys()])) as BuiltInClass;
  const { network } = context;
  const settings = withBuiltInSettings(context.settings, name, own, (path) => `inherit: ${path.join('.')}`);
  const { hyperperiod, initialSharing } = parts;
  const shared = {
    ...(hyperperiod && { hyperperiod }),
    ...(initialSharing && { initialSharing: tabulateSharing(network, checkedShape(network, initialSharing)) }),
  };
  return new Base({ ...context, settings: { ...settings, [name]: { ...(settings[name] as object), ...shared } } });
}

type Steps = Required<Pick<Policy, 'renegotiate' | 'allocate' | 'observe'>>;

/** The built-in policy, which plays every period even where a user's step replaces its own. */
interface RunningBase extends Steps {
  /** Takes the price that a user's scheduler returned, if it returned one, in place of the base's. */
  takePrice(cell: CellPeriod, price: unknown): void;
}

export interface Inherited extends Omit<RunningPolicy, keyof Steps>, Steps, Previewing {
  /** By cell: the price of its last allocation. */
  readonly prices: Float64Array;
  readonly running: RunningBase;
  /** What the next `exchange` will be told. */
  readonly ledger: ExchangeLedger | undefined;
}

/** Keeps `prices` up to date as the base plays, and writes each period in the `ledger` if `exchange` needs one. */
function runBase(
  base: BuiltInPolicy,
  prices: Float64Array,
  ledger: ExchangeLedger | undefined,
  { network, settings }: RunContext,
): RunningBase {
  // A scheduler with no price of its own is priced by what RA with debts would have made of its budget.
  const pricer = ledger && !base.prices ? new DebtScheduler(network, settings.abs.v) : undefined;
  const basePrices = base.prices ?? pricer?.prices;
  return {
    renegotiate: (period, cells) => base.renegotiate?.(period, cells),
    allocate(cell, budget) {
      pricer?.allocate(cell, budget);
      base.allocate(cell, budget);
      if (basePrices) prices[cell.index] = basePrices[cell.index];
    },
    observe(cell) {
      ledger?.note(cell, prices[cell.index]);
      pricer?.observe(cell);
      base.observe?.(cell);
    },
    takePrice(cell, price) {
      checkSlots(cell, price);
      if (typeof price !== 'number') return;
      if (!(price >= 0 && price < Infinity)) throw new InputError(`it returned ${price} as its price; give 0 or more`);
      prices[cell.index] = price;
      base.reprice?.(cell.index, price);
    },
  };
}

/**
 * A built-in policy, the base, with a user's parts in place of its own. A policy has two halves: the sharing and the
 * scheduler. Both halves of the base keep running on the real budgets and qualities, so its debts and prices stay true.
 * Where the user gives a half, the base's answer is discarded.
 */
export function inheritPolicy(
  name: string,
  parts: PolicyParts & Previewing,
  ownSettings: object,
  context: RunContext,
  guard: Guard,
  prices: Float64Array = new Float64Array(context.network.cells.length),
): Inherited {
  checkParts(parts);
  const { network, settings } = context;
  const base = createBase(name, parts, ownSettings, context);
  const ledger = parts.exchange && new ExchangeLedger(network);
  const running = runBase(base, prices, ledger, context);

  // The sharing comes from the user's `renegotiate`, else from the user's `exchange`, else from the base.
  const ownsSharing = Boolean(parts.exchange ?? parts.renegotiate);
  const hyperperiod = parts.hyperperiod ?? base.hyperperiod ?? settings.abs.hyperperiod;
  const initialSharing = parts.initialSharing ?? base.initialSharing;
  let sharing: Sharing = initialSharing ? checkedShape(network, initialSharing) : noSharing(network);
  const renegotiate: Steps['renegotiate'] = (period, cells) => {
    const ofBase = running.renegotiate(period, cells);
    if (parts.renegotiate) return parts.renegotiate(period, cells);
    if (!ledger) return ofBase;
    if (period === 0 || period % hyperperiod !== 0) return undefined;
    const agreed = guard.run('exchange', () => parts.exchange?.(ledger.take(period, sharing)));
    if (agreed === undefined || agreed === null) return undefined;
    sharing = guard.run('exchange', () => checkedShape(network, agreed));
    return sharing;
  };

  // The slots come from the user's `allocate`, else from the base.
  const scheduler = parts.allocate ? parts : base;
  const debtor = typeof parts.debts === 'function' ? parts : scheduler;
  const allocate: Steps['allocate'] = (cell, budget) => {
    running.allocate(cell, budget);
    if (!parts.allocate) return;
    cell.slots.fill(0);
    const price = guard.run('allocate', () => parts.allocate?.(cell, budget));
    running.takePrice(cell, price);
  };

  const playBlock: Inherited['playBlock'] = (block, periods, budget) => {
    base.playBlock?.(block, periods, budget);
    ledger?.noteBlock(block, periods);
    prices[block.index] = block.prices[periods - 1];
  };

  return {
    initialSharing,
    hyperperiod,
    balancesInLongRun: parts.balancesInLongRun ?? (!ownsSharing && base.balancesInLongRun),
    inheritsScheduler: !parts.allocate,
    prices,
    [PREVIEW]: parts[PREVIEW],
    renegotiate,
    allocate,
    observe(cell) {
      running.observe(cell);
      return parts.observe?.(cell);
    },
    allocatorClaim: scheduler.allocatorClaim?.bind(scheduler),
    debts: typeof debtor.debts === 'function' ? debtor.debts.bind(debtor) : undefined,
    running,
    ledger,
    playBlock: base.playBlock && playBlock,
    hasOwnSteps: () => Boolean(parts.renegotiate ?? parts.allocate ?? parts.observe),
  };
}
