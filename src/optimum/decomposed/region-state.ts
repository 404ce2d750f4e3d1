import { mostBudget, type Problem, sharingCount } from '../problem.js';
import type { CellState } from './cell-state.js';
import { FreeCell } from './free-cell.js';
import { KneeCell } from './knee-cell.js';
import { MarketState } from './market-state.js';
import type { Reach } from './reach.js';
import type { Tally } from './tally.js';

/** What an iterate is built from. Plain data, so that it can cross to a worker. */
export interface Outset {
  readonly problem: Problem;
  readonly barrier: number;
  /** By packet, under `off`: slots that it must have. The iterate's slots are those above it. */
  readonly floors?: Float64Array;
}

/** The last direction's barrier and how far to follow it, then the new tolls by pair and the next barrier. */
export interface Move {
  readonly lastBarrier: number;
  readonly step: number;
  readonly tolls: Float64Array;
  readonly barrier: number;
}

/** Where regions write an iterate, each in its own part. */
export interface Draft {
  /** By packet, by round, and as a schedule holds it. */
  readonly slots: Float64Array;
  readonly prices: Float64Array;
  readonly sharing: Float64Array;
}

/** The step's length is judged from about this many periods. */
const SAMPLED_PERIODS = 200;

/** One region's part of an iterate. Only the tolls tie it to the others. */
export abstract class RegionState {
  /** By operator. */
  protected readonly cells: readonly (CellState | undefined)[];
  protected readonly problem: Problem;
  /** None if S is given. */
  protected readonly market: MarketState | undefined;
  protected readonly periods: number;

  /** `cellNumbers` is by operator, with −1 where there is no cell. */
  constructor(
    { problem, barrier, floors }: Outset,
    private readonly region: number,
    cellNumbers: Int32Array,
  ) {
    const { network, sharing, guarantee, packets } = problem;
    const stages = sharingCount(problem);
    this.problem = problem;
    this.periods = packets.periods;
    this.market = typeof sharing === 'string' ? new MarketState(network, stages, packets.periods / stages) : undefined;
    this.cells = Array.from(cellNumbers, (number) => {
      if (number < 0) return undefined;
      const cell = guarantee === 'off' ? new FreeCell(problem, number, floors) : new KneeCell(problem, number, barrier);
      cell.start(this.market ? network.slotsPerPeriod : mostBudget(problem, number), barrier);
      return cell;
    });
  }

  /** Makes the move, and eliminates the region from the next Newton system into `tally`. */
  abstract advance(move: Move, tally: Tally): void;
  /** Finds the region's direction for this change in the tolls, and notes how far it could go. */
  abstract aim(move: Move, tollChanges: Float64Array, reach: Reach): void;

  /** Moves all but the rounds, which are moved as they are linearised, so that memory is read once. */
  protected beginAdvance({ lastBarrier, step, barrier }: Move, { totals }: Tally): void {
    if (step > 0) this.market?.walk(lastBarrier, step);
    for (const cell of this.cells) {
      if (step > 0) cell?.clients?.walk(lastBarrier, step);
      cell?.clients?.linearise(barrier, totals);
    }
  }

  protected noteReach(barrier: number, reach: Reach): void {
    const stride = Math.ceil(this.periods / SAMPLED_PERIODS);
    for (const cell of this.cells) {
      cell?.clients?.walk(barrier, 0, reach);
      for (let period = 0; cell && period < this.periods; period += stride) cell.walk(period, barrier, 0, reach);
    }
  }

  write({ slots, prices, sharing }: Draft): void {
    const { network, packets } = this.problem;
    for (const cell of this.cells) {
      if (!cell) continue;
      cell.writeSlots(slots.subarray(packets.starts[cell.cell * this.periods]));
      prices.set(cell.prices, cell.cell * this.periods);
    }
    const routes = network.operators ** 2;
    const own = this.market?.slots ?? [];
    for (let at = 0, to = this.region * routes; at < own.length; at += routes, to += network.regions * routes)
      for (let route = 0; route < routes; route++) sharing[to + route] = own[at + route];
  }
}
