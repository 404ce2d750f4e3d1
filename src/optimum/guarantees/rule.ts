import type { ProgramBuilder } from '../../lp/linear-program.js';
import type { Guarantee, GuaranteeKind } from '../../model/guarantee.js';
import type { Curve } from '../../model/quality.js';

/**
 * An upper bound on one client's quality less its spending, when it buys rate for itself under its own guarantee.
 * The bound holds for any multiplier, so the searches for one decide only how tight it is.
 */
export interface Response {
  readonly surplus: number;
  /** μ, the multiplier of its guarantee; under `exact`, 1 if the guarantee binds. */
  readonly weight: number;
  /** Qmin + α, for a client that chose its own α. */
  readonly knee?: number;
}

/** What one client was promised. */
export interface Terms {
  readonly curve: Curve;
  readonly guarantee: Guarantee;
  /** The total shortfall that `hinge` allows it, or the misses that `exact` does. */
  readonly allowance: number;
}

/** One packet in the direct LP. */
export interface LpPacket {
  /** The slots at the rule's knee, and the most that it could be given. */
  readonly knee: number;
  readonly most: number;
  /** The slots that it would buy at this price. */
  demand(price: number): number;
}

/** One client's rows in the direct LP. Its packets go by their place in its own list. */
export interface ClientRows {
  /** The row that holds its allowance; −1 if it has none. */
  readonly row: number;
  /** Enters the latest column: a piece of a packet's curve from `start`, with this slope and `unit` slots to a unit. */
  addPiece(packet: number, start: number, slope: number, unit: number): void;
  /** Adds the guarantee's own columns, once every piece is in. */
  addColumns?(): void;
  /** What a packet would buy at this price of a slot, given the LP's other duals. */
  demand(packet: number, price: number, dualOf: (row: number) => number): number;
  /** The slots that the LP's answer promises a packet, whatever the solver's rounding. */
  promised?(packet: number, values: Float64Array): number;
}

/** All that the optima need to know of a kind of guarantee. */
export interface GuaranteeRule {
  /** What it holds down for each client. The searches and the bounds go by this, and never by a guarantee's name. */
  readonly limits: 'nothing' | 'shortfall' | 'misses';
  /** The next stricter guarantee, whose schedules keep this one too. */
  readonly stricter?: GuaranteeKind;
  /** The quality below which a packet counts against its client. */
  knee(guarantee: Guarantee): number;
  /** How much may count against a client with this many packets. */
  allowance(guarantee: Guarantee, packets: number): number;
  /** How far a client with these qualities is past its guarantee; 0 or less if it is kept. May reorder them. */
  excess(qualities: Float64Array, terms: Terms): number;
  /** Whether each client raises the knee by an α of its own. */
  readonly choosesAlpha?: boolean;
  /** The quality past which more does nothing for the guarantee of a client with these qualities. */
  shelter(guarantee: Guarantee, qualities: () => Float64Array): number;
  /** The quality below which less does it no further harm, if there is one. */
  lostBelow?(guarantee: Guarantee): number;
  /** `costs` are by packet, for each Mbit/s. A rule with one multiplier uses `weight` for it, if that is given. */
  respond(costs: Float64Array, terms: Terms, weight?: number): Response;
  rows(builder: ProgramBuilder, packets: readonly LpPacket[], terms: Terms): ClientRows;
}
