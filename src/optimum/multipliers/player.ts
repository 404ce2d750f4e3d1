import { turnOf } from '../../allocator/slot-queue.js';
import type { Problem } from '../problem/problem.js';
import type { Span } from '../problem/stages.js';
import type { WorkBudget } from '../problem/work.js';
import type { Bracket } from '../proof/bracket.js';
import type { PeriodTrees } from '../proof/period-bound.js';

/** In the unit of work.ts: what it takes to share out one period's slots once, for each packet. */
const FILL_WORK = 2e-4;

/** Misses too many for a client that are usual while its penalty settles. More than these tell of overload. */
export const MENDABLE_EXCESS = 2;

/** The numbers below `count`, in an order in which neighbours lie far apart. */
export function scatteredOrder(count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, index) => index).sort((one, other) => turnOf(one) - turnOf(other));
}

/** What one more miss costs a client that has `spent` misses in its other periods. */
export type PenaltyOf = (client: number, spent: number) => number;

/** Cells that share one budget in every period. */
export interface Pool {
  readonly cells: readonly number[];
  readonly budget: number;
  /** By operator: what its packets pay for a slot on top of the price. */
  readonly surcharges?: Float64Array;
}

/** A convex function of the budget, which holds up to its reach. */
export interface SpanCeiling {
  readonly stated: Omit<PeriodTrees, 'penalties'>;
  at(budget: number): number;
}

/**
 * One whole schedule, changed a period at a time. What counts against a client's guarantee is measured in misses, or
 * in amounts of shortfall that are about as large.
 */
export abstract class Player {
  /** By packet: its slots, and what it counts against its client. */
  readonly slots: Float64Array;
  abstract readonly losses: Uint8Array | Float64Array;
  /** By client: its losses in all, the most that they may be, and the size that they usually have. */
  readonly spent: Float64Array;
  abstract readonly allowed: Float64Array;
  abstract readonly usual: Float64Array;
  /** Every period once. Neighbours lie far apart, so that a burst is not settled all at once. */
  readonly order: Int32Array;
  readonly problem: Problem;
  /** In the unit of work.ts. */
  workDone = 0;
  private readonly work: WorkBudget | undefined;

  constructor(protected readonly bracket: Bracket) {
    const { problem, goal } = bracket;
    this.problem = problem;
    this.work = goal.work;
    const { network, packets } = problem;
    this.slots = new Float64Array(packets.mbps.length);
    this.spent = new Float64Array(network.curves.length);
    this.order = scatteredOrder(packets.periods);
  }

  /** Books the work of sharing slots out among this many packets. */
  protected countFills(packets: number): void {
    this.workDone += FILL_WORK * packets;
    this.work?.spend(FILL_WORK * packets);
  }

  /** Whether penalties could have changed the period last played. */
  abstract get contested(): boolean;

  /** Solves the period afresh, and returns its price. */
  abstract play(pool: Pool, period: number, penaltyOf: PenaltyOf): number;

  /**
   * Every period's search tree under fixed penalties, by client of the network, for a bound on budgets up to `reach`.
   * The schedule is left as it is.
   */
  abstract trees(pool: Pool, penalties: Float64Array, reach?: number): number[];

  /** The same for a span of periods of one cell, with the bound that they give on its quality less its penalties. */
  abstract ceilingOver(span: Span, pool: Pool, penalties: Float64Array, reach: number): SpanCeiling;

  /** What the packet would count against its client with these slots. */
  abstract lossOf(packet: number, slots: number): number;

  /** On a lower budget, the slots that it insists on for this cell's packets do not fit in some period of the span. */
  leastBudget(_cell: number, _span: Span): number {
    return 0;
  }

  /** Penalties as a bound states them. */
  stated(penalties: Float64Array): Float64Array {
    return penalties;
  }

  /** Lets a period's search stop once it could gain less quality than this. */
  tolerate(_quality: number): void {}

  /** For clients that choose their own knee: moves it to suit their penalties, and then to suit their slots. */
  aim(_clients: readonly number[], _penaltyOf: (client: number) => number): void {}
  reckon(_clients: readonly number[]): void {}

  /** Whether a client that is over its allowance loses in this period. */
  isAtFault({ cells }: Pool, period: number): boolean {
    const { spent, losses, allowed } = this;
    const { periods, starts, client } = this.problem.packets;
    for (const cell of cells) {
      for (
        let packet = starts[cell * periods + period], end = starts[cell * periods + period + 1];
        packet < end;
        packet++
      )
        if (losses[packet] > 0 && spent[client[packet]] > allowed[client[packet]]) return true;
    }
    return false;
  }
}
