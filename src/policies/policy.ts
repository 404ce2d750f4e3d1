import type { CellBlock } from '../engine/cell-block.js';
import type { Network } from '../model/network.js';
import type { SharingTable } from '../model/sharing.js';
import type { PolicySettings } from './built-in-settings.js';

/** One cell in the current period. The arrays are by client of the cell, and are reused from period to period. */
export interface CellPeriod {
  /** The cell's place in the scenario's `cells`. */
  readonly index: number;
  /** How many clients have a packet. */
  readonly count: number;
  /** The first `count` entries are those clients. */
  readonly packets: Int32Array;
  /** The Mbit/s that each client would get from all T slots. */
  readonly mbps: Float64Array;
  /** For `allocate` to write. A user's policy finds it all 0; a built-in one must write every packet's. */
  readonly slots: Float64Array;
  /** For `observe` to read: the quality of each client's packet. */
  readonly quality: Float64Array;
  /** @deprecated It is never true. */
  noShortfall?: boolean;
}

/** S as `[region][from][to]`, or flat in the same order. */
export type SharingInput = SharingTable | ArrayLike<number>;

/** The terms on which a policy says that it solved RA for a cell. */
export interface AllocatorClaim {
  readonly v: number;
  /** By client of the cell. */
  readonly debts: ArrayLike<number>;
  /** The price that the policy took from it, if it takes one. */
  readonly price?: number;
}

/** A policy sees one period at a time, and never the arrival rates or the future. */
export interface Policy {
  /** No sharing by default. */
  readonly initialSharing?: SharingInput;
  /** The periods in a row of `simulate`'s list; that of ABS by default. */
  readonly hyperperiod?: number;
  /** Set if the pairwise balance (7) is kept only on average. */
  readonly balancesInLongRun?: boolean;
  /** Called at the start of every period, from 0. Returning a sharing puts it in force, and counts as one exchange. */
  renegotiate?(period: number, cells: readonly CellPeriod[]): SharingInput | undefined;
  /** Shares `budget` slots among the cell's packets: with `network.wholeSlots`, floor(budget + 1e-9) whole ones. */
  allocate(cell: CellPeriod, budget: number): void;
  /** For policies that use RA: called right after `allocate`, so that `validate` can check it. */
  allocatorClaim?(cell: CellPeriod): AllocatorClaim;
  /** Called once the cell's packets have their quality. */
  observe?(cell: CellPeriod): void;
  /** By cell and client, for policies that keep debts. */
  debts?(): number[][];
}

export interface PlaysBlocks {
  /**
   * Does what `allocate` and `observe` would for the first periods of a cell's block. A policy that has this renegotiates
   * only as its hyperperiods begin, and without a look at the cells.
   */
  playBlock?(block: CellBlock, periods: number, budget: number): void;
  /** Whether a user's code must see single periods instead. It is asked before each block, since an exchange may add such code. */
  hasOwnSteps?(): boolean;
}

/** A built-in policy, with what lets a user's policy take one half of it. */
export interface BuiltInPolicy extends Policy, PlaysBlocks {
  /** By cell: the price of its last allocation, for a scheduler that has one. */
  readonly prices?: Float64Array;
  /** Makes the sharing step count this price in place of that of the cell's last allocation. */
  reprice?(index: number, price: number): void;
}

/** A policy in a run. Whoever made it must close it, whether the run ends or fails. */
export interface RunningPolicy extends Policy, PlaysBlocks {
  /** Set if `allocatorClaim` comes from a built-in scheduler, so that only `validate` need check it. */
  readonly inheritsScheduler?: boolean;
  /** Told the budgets before any cell of the period is served, so that another process can be sent several cells at once. */
  previewPeriod?(cells: readonly CellPeriod[], budgets: Float64Array): void;
  close?(): void;
}

/** A fault in closing is then likely to follow from the first one, and must not hide it. */
export function closeAfterFailure(policy: Pick<RunningPolicy, 'close'>): void {
  try {
    policy.close?.();
  } catch {}
}

/** One cell over the hyperperiod that has just ended. */
export interface CellSummary {
  readonly region: number;
  readonly operator: number;
  /** The sum over the periods of the worth of one more slot: G of (17). */
  readonly price: number;
  readonly packets: number;
  readonly misses: number;
  /** Its slots a period under the sharing in force. */
  readonly budget: number;
  /** The sum of its packets' quality. */
  readonly quality: number;
}

/** All that the operators know at an exchange. It is the policy's own copy, to change or keep. */
export interface ExchangeReport {
  /** The period that is about to start. */
  readonly period: number;
  /** Which exchange this is, from 1. */
  readonly round: number;
  /** In the order of the scenario's `cells`. */
  readonly cells: CellSummary[];
  /** The sharing in force, as `[region][from][to]`. */
  readonly sharing: number[][][];
}

/** What a policy gives in place of the built-in one that it inherits from. All of it is optional. */
export interface PolicyParts extends Partial<Omit<Policy, 'allocate'>> {
  /** The sharing step, called as each hyperperiod but the first begins. Returning nothing keeps the sharing. */
  exchange?(report: ExchangeReport): SharingInput | undefined;
  /** The scheduler. It may return the worth of one more slot, which is then the price that the sharing step counts. */
  allocate?(cell: CellPeriod, budget: number): unknown;
}

export interface RaTerms {
  /** By client of the cell; 0 by default. */
  readonly debts?: ArrayLike<number>;
  /** The weight of quality against debt; that of `abs` by default. */
  readonly v?: number;
}

/** What every policy is told of a run. */
export interface RunContext {
  readonly network: Network;
  /** The scenario's `policies`. Your own settings are under `custom`. */
  readonly settings: PolicySettings;
  /** Draws from [0, 1), fixed by the scenario's seed and independent of the workload. */
  random(): number;
}

/** What a user's policy is given. Every function may be taken off the object. */
export interface PolicyContext<Custom = Record<string, unknown>> extends RunContext {
  readonly settings: PolicySettings & { readonly custom: Custom };
  /** The built-in policy `base`, with `parts` in place of its own, and `settings` over those in the scenario. */
  inherit(base: string, parts?: PolicyParts, settings?: Readonly<Record<string, unknown>>): Policy;
  /** RA with each client's own curve. It writes `cell.slots` and returns the price. */
  ra(cell: CellPeriod, budget: number, terms?: RaTerms): number;
  /** The nearest point of this scenario's Ω, as `[region][from][to]`. */
  project(sharing: SharingInput): number[][][];
  /** Has `action` called once when the run is over, even if it failed. */
  onClose(action: () => void): void;
}

export interface PolicyDefinition<Custom = Record<string, unknown>> {
  readonly name: string;
  /** The keys of `policies.custom` that the policy reads, with their defaults. A default of null takes any value. */
  readonly declaredSettings?: Custom;
  /** Makes a fresh policy for one run. */
  create(context: PolicyContext<Custom>): Policy | (Policy & Pick<PolicyParts, 'exchange'>);
}

/** The default export of a policy file, whose name is the file's unless it gives one. */
export interface PolicyFile<Custom = Record<string, unknown>> extends Omit<PolicyDefinition<Custom>, 'name'> {
  readonly name?: string;
}

/** A cell's arrays, empty, for whoever fills them period by period. */
export function blankCellPeriod(index: number, clients: number): CellPeriod & { count: number } {
  const byClient = (): Float64Array => new Float64Array(clients);
  return {
    index,
    count: 0,
    packets: new Int32Array(clients),
    mbps: byClient(),
    slots: byClient(),
    quality: byClient(),
    noShortfall: false,
  };
}
