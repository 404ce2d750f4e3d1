import type { Network } from '../model/network.js';
import type { SharingTable } from '../model/sharing.js';
import type { PolicySettings } from '../scenario/scenario.js';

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
  /** Shares `budget` slots among the cell's packets. */
  allocate(cell: CellPeriod, budget: number): void;
  /** For policies that use RA: called right after `allocate`, so that `validate` can check it. */
  allocatorClaim?(cell: CellPeriod): AllocatorClaim;
  /** Called once the cell's packets have their quality. */
  observe?(cell: CellPeriod): void;
  /** By cell and client, for policies that keep debts. */
  debts?(): number[][];
}

export interface PolicyContext {
  readonly network: Network;
  /** The scenario's `policies`. Your own settings are under `custom`. */
  readonly settings: PolicySettings;
  /** Draws from [0, 1), fixed by the scenario's seed and independent of the workload. */
  random(): number;
}

export interface PolicyDefinition {
  readonly name: string;
  /** Makes a fresh policy for one run. */
  create(context: PolicyContext): Policy;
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
  };
}
