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
  SharingInput,
} from '../../policies/policy.js';
import { withBuiltInSettings } from '../../policies/settings.js';
import type { Guard } from './guard.js';
import { PREVIEW, type Previewing } from './preview.js';
import { checkedShape, checkHyperperiod, checkSlots, checkSpelling, POLICY_MEMBERS } from './shapes.js';

function checkParts(parts: PolicyParts): void {
  if (!isRecord(parts)) throw new InputError(`inherit takes its parts as an object, not ${quote(parts)}`);
  checkSpelling(parts, [...POLICY_MEMBERS, 'exchange', 'allocate'], POLICY_MEMBERS);
  checkHyperperiod((parts as PolicyParts).hyperperiod);
  if (parts.exchange && parts.renegotiate) throw new InputError('it gives both exchange and renegotiate; keep one');
}

/** The base, made to start from the parts' sharing and to step at their hyperperiod. */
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

export interface Inherited extends Omit<RunningPolicy, keyof Steps>, Steps, Previewing {
  /** By cell: the price of its last allocation. */
  readonly prices: Float64Array;
  /** Keeps the base running beside a step that was taken elsewhere. `allocate` finds the slots written, and their price. */
  readonly follow: Omit<Steps, 'allocate'> & { allocate(cell: CellPeriod, budget: number, price: unknown): void };
}

/**
 * A built-in policy with a user's parts in place of its own. The whole of the base goes on running, on the real budgets
 * and qualities, and the half that was replaced is merely not acted on. So either half works without knowing of this.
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
  const hyperperiod = parts.hyperperiod ?? base.hyperperiod ?? settings.abs.hyperperiod;
  const ledger = parts.exchange && new ExchangeLedger(network);
  // A scheduler with no price of its own is priced by what RA with debts would have made of its budget.
  const pricer = ledger && !base.prices ? new DebtScheduler(network, settings.abs.v) : undefined;
  const basePrices = base.prices ?? pricer?.prices;
  const initialSharing = parts.initialSharing ?? base.initialSharing;
  let sharing: Sharing = initialSharing ? checkedShape(network, initialSharing) : noSharing(network);

  const exchange = (period: number): SharingInput | undefined => {
    if (!ledger || period === 0 || period % hyperperiod !== 0) return undefined;
    const agreed = guard.run('exchange', () => parts.exchange?.(ledger.take(period, sharing)));
    if (agreed === undefined || agreed === null) return undefined;
    sharing = guard.run('exchange', () => checkedShape(network, agreed));
    return sharing;
  };
  const allocateInBase = (cell: CellPeriod, budget: number): void => {
    pricer?.allocate(cell, budget);
    base.allocate(cell, budget);
    if (basePrices) prices[cell.index] = basePrices[cell.index];
  };
  const observeInBase = (cell: CellPeriod): void => {
    ledger?.note(cell, prices[cell.index]);
    pricer?.observe(cell);
    base.observe?.(cell);
  };
  const takePrice = (cell: CellPeriod, price: unknown): void => {
    checkSlots(cell, price);
    if (typeof price !== 'number') return;
    if (!(price >= 0 && price < Infinity)) throw new InputError(`it returned ${price} as its price; give 0 or more`);
    prices[cell.index] = price;
    base.reprice?.(cell.index, price);
  };
  const scheduler = parts.allocate ? parts : base;
  const debtor = typeof parts.debts === 'function' ? parts : scheduler;
  const ownsSharing = Boolean(parts.exchange ?? parts.renegotiate);
  return {
    initialSharing,
    hyperperiod,
    balancesInLongRun: parts.balancesInLongRun ?? (!ownsSharing && base.balancesInLongRun),
    inheritsScheduler: !parts.allocate,
    prices,
    [PREVIEW]: parts[PREVIEW],
    renegotiate(period, cells) {
      const inherited = base.renegotiate?.(period, cells);
      if (parts.renegotiate) return parts.renegotiate(period, cells);
      return ownsSharing ? exchange(period) : inherited;
    },
    allocate(cell, budget) {
      allocateInBase(cell, budget);
      if (!parts.allocate) return;
      cell.slots.fill(0);
      takePrice(
        cell,
        guard.run('allocate', () => parts.allocate?.(cell, budget)),
      );
    },
    observe(cell) {
      observeInBase(cell);
      return parts.observe?.(cell);
    },
    allocatorClaim: scheduler.allocatorClaim?.bind(scheduler),
    debts: typeof debtor.debts === 'function' ? debtor.debts.bind(debtor) : undefined,
    follow: {
      renegotiate: (period, cells) => base.renegotiate?.(period, cells),
      allocate(cell, budget, price) {
        const slots = cell.slots.slice();
        cell.slots.fill(0);
        allocateInBase(cell, budget);
        cell.slots.set(slots);
        takePrice(cell, price);
      },
      observe: observeInBase,
    },
  };
}
