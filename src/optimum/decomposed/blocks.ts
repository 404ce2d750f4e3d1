import type { ProgramBuilder } from '../../lp/linear-program.js';
import type { LendingRows } from '../lending-rows.js';

/** The multipliers at which blocks are priced. */
export interface Multipliers {
  /** By client: μ, which RA takes as its debt, and the rate at its knee. */
  readonly weights: Float64Array;
  readonly kneeMbps: Float64Array;
  /** By cell: the price of one more slot in every period. Static sharing only. */
  readonly budgetPrices: Float64Array;
  /** On each slot that j gives i, at `j * operators + i`. */
  readonly tolls: Float64Array;
}

/** Where blocks write their schedules, each in its own part. */
export interface Draft {
  /** By packet. */
  readonly slots: Float64Array;
  /** By round. */
  readonly prices: Float64Array;
  /** Dynamic sharing only: S for each period. */
  readonly sharing: Float64Array;
}

/** The master's rows through which blocks compete. */
export interface Links {
  readonly builder: ProgramBuilder;
  readonly lending: LendingRows | undefined;
  readonly budgetRows: readonly number[];
}

/** One block's whole schedule. It is kept as a recipe, since the slots of hundreds of them would not fit in memory. */
export interface Plan {
  /** Writes its slots to the draft again. */
  replay(): void;
  /** Adds its use of the shared rows to the latest column. */
  link(links: Links): void;
}

/** How a kind of sharing falls apart. Each plan is offered while its slots are in the draft. */
export interface Blocks {
  /** By block. */
  readonly cells: readonly (readonly number[])[];
  /** Offers plans that span the block's options, among them one that needs no more than a feasible sharing. */
  seed(block: number, multipliers: Multipliers, offer: (plan: Plan) => void): void;
  /** Offers the best plan at these multipliers, to within about `slack` in QoE, and leaves its prices in the draft. */
  price(block: number, multipliers: Multipliers, slack: number, offer: (plan: Plan) => void): void;
}

export function blend(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return from.map((value, index) => value + share * (to[index] - value));
}
