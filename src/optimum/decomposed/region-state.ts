import { ownedSlots, regionSupply } from '../../model/network.js';
import { mostInStage, type Problem } from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';
import type { KernelArena } from './arena.js';
import { nextMu } from './barrier.js';
import { CellState } from './cell-state.js';
import { MarketState } from './market-state.js';
import { RatioTest } from './ratio-test.js';
import { emptyTollSystem, type TollSystem } from './toll-system.js';
import { addTo } from './vectors.js';

/** What the first iterate is built from. Plain data, so that it can cross to a worker. */
export interface Setup {
  readonly problem: Problem;
  readonly mu: number;
  /** By packet, under `off`: slots that it must have. The iterate's slots are those above it. */
  readonly floors?: Float64Array;
}

/** What the regions are told before each step. */
export interface StepOrder {
  /** y by pair of operators, after the step. */
  readonly tolls: Float64Array;
  /** No region follows its direction further than this. */
  readonly maxStepLength: number;
  /** No region brings its μ below this. */
  readonly restingMu: number;
  /** If given, every region aims at this μ and not at its own. */
  readonly mu?: number;
}

/** A region's own step: the last direction's μ and the step length along it, then the tolls and the next μ. */
export interface RegionStep {
  readonly lastMu: number;
  readonly stepLength: number;
  readonly tolls: Float64Array;
  readonly mu: number;
}

/** Where regions write an iterate, each in its own part. */
export interface IterateBuffers {
  /** By packet, by round, by client, and as a schedule holds it. */
  readonly slots: Float64Array;
  readonly prices: Float64Array;
  readonly multipliers: Float64Array;
  readonly sharing: Float64Array;
}

/** One region's part of an iterate. Only the tolls tie it to the others, so it can have its own μ and step length. */
export abstract class RegionState {
  /** Its cells, and the operator of each. */
  protected readonly cells: readonly CellState[];
  protected readonly operators: readonly number[];
  protected readonly problem: Problem;
  /** None if S is given. */
  protected readonly market: MarketState | undefined;
  protected readonly periods: number;
  private readonly totals = emptyTollSystem(0).totals;
  private step: RegionStep;
  private ownStepLength = 0;

  constructor(
    arena: KernelArena,
    { problem, mu, floors }: Setup,
    private readonly region: number,
    cellNumbers: readonly number[],
  ) {
    const { network, packets } = problem;
    this.problem = problem;
    this.step = { lastMu: mu, stepLength: 0, tolls: new Float64Array(), mu: mu / 2 };
    this.periods = packets.periods;
    const supply = Array.from({ length: network.operators }, (_, operator) => ownedSlots(network, region, operator));
    this.market = problem.givenSharing ? undefined : new MarketState(supply, problem);
    this.operators = cellNumbers.map((number) => network.cells[number].operator);
    this.cells = cellNumbers.map((number) => {
      const cell = new CellState(arena, problem, number, mu, floors);
      const equalPart = regionSupply(network, region) / network.operators;
      for (let stage = 0; stage < stageCount(problem); stage++)
        cell.setBudget(stage, this.market ? equalPart : mostInStage(problem, number, stage));
      cell.start(1e-3 * network.slotsPerPeriod, mu);
      return cell;
    });
  }

  /** Advances the cells, and eliminates the region into `tollSystem`. */
  protected abstract eliminate(step: RegionStep, tollSystem: TollSystem): void;
  /** Finds the region's direction for this change in the tolls. */
  protected abstract backSubstitute(step: RegionStep, tollChanges: Float64Array, ratioTest: RatioTest): void;

  /** Takes a step, and adds the region's part of the next Newton system to `tollSystem`. */
  advance({ tolls, maxStepLength, restingMu, mu: commonMu }: StepOrder, tollSystem: TollSystem): void {
    const { totals } = this;
    const stepLength = Math.min(maxStepLength, this.ownStepLength);
    const lastMu = this.step.mu;
    const mu = commonMu ?? nextMu(lastMu, stepLength, totals, restingMu);
    this.step = { lastMu, stepLength, tolls, mu };
    totals.fill(0);
    if (stepLength > 0) this.market?.takeStep(lastMu, stepLength);
    this.eliminate(this.step, { ...tollSystem, totals });
    addTo(tollSystem.totals, totals);
  }

  /** Finds the direction, and returns the step length that clips at most `clipShare` of the region's products. */
  findDirection(tollChanges: Float64Array, clipShare: number): number {
    const { mu } = this.step;
    const ratioTest = new RatioTest();
    this.backSubstitute(this.step, tollChanges, ratioTest);
    for (const cell of this.cells) cell.noteRatios(mu, ratioTest);
    this.ownStepLength = ratioTest.stepLength(clipShare);
    return this.ownStepLength;
  }

  write({ slots, prices, multipliers, sharing }: IterateBuffers): void {
    const { network, packets } = this.problem;
    for (const cell of this.cells) {
      const round = cell.cell * this.periods;
      cell.write(
        slots.subarray(packets.starts[round]),
        prices.subarray(round),
        multipliers.subarray(network.cells[cell.cell].firstClient),
      );
    }
    const routes = network.operators ** 2;
    const own = this.market?.slots ?? [];
    for (let at = 0, to = this.region * routes; at < own.length; at += routes, to += network.regions * routes)
      for (let route = 0; route < routes; route++) sharing[to + route] = own[at + route];
  }
}
