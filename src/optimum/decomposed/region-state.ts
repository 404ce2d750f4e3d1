import { mostBudget, type Problem, stageCount } from '../problem/problem.js';
import type { Arena } from './arena.js';
import { CellState } from './cell-state.js';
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
  /** If given, every region aims at this barrier and not at its own. */
  readonly barrier?: number;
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

/** One region's part of an iterate. Only the tolls tie it to the others, so it can keep a barrier and a step length of its own, and a hard region does not hold up a city. */
export abstract class RegionState {
  /** Its cells, and the operator of each. */
  protected readonly cells: readonly CellState[];
  protected readonly operators: readonly number[];
  protected readonly problem: Problem;
  /** None if S is given. */
  protected readonly market: MarketState | undefined;
  protected readonly periods: number;
  private readonly totals = emptyTally(0).totals;
  private move: Move;
  private ownStep = 0;

  constructor(
    arena: Arena,
    { problem, barrier, floors }: Outset,
    private readonly region: number,
    cellNumbers: readonly number[],
  ) {
    const { network, packets } = problem;
    const stages = stageCount(problem);
    this.problem = problem;
    this.move = { lastBarrier: barrier, step: 0, tolls: new Float64Array(), barrier: barrier / 2 };
    this.periods = packets.periods;
    this.market = problem.givenSharing ? undefined : new MarketState(network, stages, problem.stagePeriods);
    this.operators = cellNumbers.map((number) => network.cells[number].operator);
    this.cells = cellNumbers.map((number) => {
      const cell = new CellState(arena, problem, number, barrier, floors);
      const budget = this.market ? network.slotsPerPeriod : mostBudget(problem, number);
      cell.start(Math.max(budget, 1e-3 * network.slotsPerPeriod), barrier);
      return cell;
    });
  }

  /** Advances the cells, and eliminates the region into `tally`. */
  protected abstract eliminate(move: Move, tally: Tally): void;
  /** Finds the region's direction for this change in the tolls. */
  protected abstract direct(move: Move, tollChanges: Float64Array, reach: Reach): void;

  /** Takes a step, and adds the region's part of the next Newton system to `tally`. */
  advance({ tolls, longestStep, restingBarrier, barrier: common }: Cue, tally: Tally): void {
    const { totals } = this;
    const step = Math.min(longestStep, this.ownStep);
    const lastBarrier = this.move.barrier;
    const barrier = common ?? nextBarrier(lastBarrier, step, totals, restingBarrier);
    this.move = { lastBarrier, step, tolls, barrier };
    totals.fill(0);
    if (step > 0) this.market?.walk(lastBarrier, step);
    this.eliminate(this.move, { ...tally, totals });
    addTo(tally.totals, totals);
  }

  /** Finds the direction, and returns how far the region could follow it while cutting short `cutShare` of its pairs. */
  aim(tollChanges: Float64Array, cutShare: number): number {
    const { barrier } = this.move;
    const reach = new Reach();
    this.direct(this.move, tollChanges, reach);
    for (const cell of this.cells) cell.noteReach(barrier, reach);
    this.ownStep = reach.step(cutShare);
    return this.ownStep;
  }

  write({ slots, prices, sharing }: Draft): void {
    const { network, packets } = this.problem;
    for (const cell of this.cells) {
      const round = cell.cell * this.periods;
      cell.write(slots.subarray(packets.starts[round]), prices.subarray(round));
    }
    const routes = network.operators ** 2;
    const own = this.market?.slots ?? [];
    for (let at = 0, to = this.region * routes; at < own.length; at += routes, to += network.regions * routes)
      for (let route = 0; route < routes; route++) sharing[to + route] = own[at + route];
  }
}
