import { mostBudget, type Problem, sharingCount } from '../problem.js';
import type { CellState } from './cell-state.js';
import { FreeCell } from './free-cell.js';
import { KneeCell } from './knee-cell.js';
import { MarketState } from './market-state.js';
import { nextBarrier } from './pace.js';
import { Reach } from './reach.js';
import { addTo, emptyTally, type Tally } from './tally.js';

/** What an iterate is built from. Plain data, so that it can cross to a worker. */
export interface Outset {
  readonly problem: Problem;
  readonly barrier: number;
  /** By packet, under `off`: slots that it must have. The iterate's slots are those above it. */
  readonly floors?: Float64Array;
}

/** What the regions are told before each step. */
export interface Cue {
  /** By pair, after the step. */
  readonly tolls: Float64Array;
  /** No region follows its direction further than this. */
  readonly longestStep: number;
  /** No region brings its barrier below this. */
  readonly restingBarrier: number;
}

/** A region's own step: the last direction's barrier and how far to follow it, then the tolls and the next barrier. */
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
const SAMPLED_PERIODS = 100;

/** One region's part of an iterate. Only the tolls tie it to the others, so it keeps a barrier and a step length of its own, and a hard region does not hold up a city. */
export abstract class RegionState {
  /** By operator. */
  protected readonly cells: readonly (CellState | undefined)[];
  protected readonly problem: Problem;
  /** None if S is given. */
  protected readonly market: MarketState | undefined;
  protected readonly periods: number;
  private readonly totals = emptyTally(0).totals;
  private move: Move;
  private ownStep = 0;

  /** `cellNumbers` is by operator, with −1 where there is no cell. */
  constructor(
    { problem, barrier, floors }: Outset,
    private readonly region: number,
    cellNumbers: Int32Array,
  ) {
    const { network, sharing, guarantee, packets } = problem;
    const stages = sharingCount(problem);
    this.problem = problem;
    this.move = { lastBarrier: barrier, step: 0, tolls: new Float64Array(), barrier: barrier / 2 };
    this.periods = packets.periods;
    this.market = typeof sharing === 'string' ? new MarketState(network, stages, packets.periods / stages) : undefined;
    this.cells = Array.from(cellNumbers, (number) => {
      if (number < 0) return undefined;
      const cell = guarantee === 'off' ? new FreeCell(problem, number, floors) : new KneeCell(problem, number, barrier);
      cell.start(this.market ? network.slotsPerPeriod : mostBudget(problem, number), barrier);
      return cell;
    });
  }

  /** Moves the rounds as it linearises them, so that memory is read once, and eliminates the region into `tally`. */
  protected abstract eliminate(move: Move, tally: Tally): void;
  /** Finds the region's direction for this change in the tolls. */
  protected abstract direct(move: Move, tollChanges: Float64Array, reach: Reach): void;

  /** Takes a step, and adds the region's part of the next Newton system to `tally`. */
  advance({ tolls, longestStep, restingBarrier }: Cue, tally: Tally): void {
    const { totals, cells } = this;
    const step = Math.min(longestStep, this.ownStep);
    const lastBarrier = this.move.barrier;
    const barrier = nextBarrier(lastBarrier, step, totals, restingBarrier);
    this.move = { lastBarrier, step, tolls, barrier };
    totals.fill(0);
    if (step > 0) this.market?.walk(lastBarrier, step);
    for (const cell of cells) {
      if (step > 0) cell?.clients?.walk(lastBarrier, step);
      cell?.clients?.linearise(barrier, totals);
    }
    this.eliminate(this.move, { ...tally, totals });
    addTo(tally.totals, totals);
  }

  /** Finds the direction, and returns how far the region could follow it while cutting short `cutShare` of its pairs. */
  aim(tollChanges: Float64Array, cutShare: number): number {
    const { barrier } = this.move;
    const reach = new Reach();
    const stride = Math.ceil(this.periods / SAMPLED_PERIODS);
    this.direct(this.move, tollChanges, reach);
    for (const cell of this.cells) {
      cell?.clients?.walk(barrier, 0, reach);
      for (let period = 0; cell && period < this.periods; period += stride) cell.walk(period, barrier, 0, reach);
    }
    this.ownStep = reach.step(cutShare);
    return this.ownStep;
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
