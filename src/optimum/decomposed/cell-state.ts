import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import { liftSlotsIn, mostInStage, type Problem } from '../problem/problem.js';
import { stagesByPeriod } from '../problem/stages.js';
import { type KernelArena, wordsOf } from './arena.js';
import { ClientStates, packetKind } from './client-states.js';
import * as layout from './layout.js';
import { Products, type RatioTest } from './ratio-test.js';
import { Total } from './toll-system.js';

/** Less capacity than this counts as none. */
const LEAST_MBPS = 1e-100;
/** The ratio test samples about this many periods. */
export const SAMPLED_PERIODS = 100;

export function packetBytes(problem: Problem): number {
  const kind = packetKind(problem);
  if (kind === layout.MISSABLE) return layout.MISSABLE_PACKET_BYTES;
  return kind === layout.FREE ? layout.FREE_PACKET_BYTES : layout.KNEE_PACKET_BYTES;
}

/** Σ over the rounds of a stage of 1 / DIAGONAL, RHS / DIAGONAL, PRICE_CHANGE / DIAGONAL and PRICE. */
type StageSums = Record<'inverseDiagonal' | 'priceChange' | 'coupled' | 'price', number>;

/** One cell's part of an iterate: its clients, rounds and packets, in the kernel's memory. */
export class CellState {
  readonly clients: ClientStates;
  /** ROUND_FIELDS for each period. */
  readonly rounds: Float64Array;
  readonly packetCount: number;
  private readonly sums: StageSums = { inverseDiagonal: 0, priceChange: 0, coupled: 0, price: 0 };
  private readonly packets: Float64Array;
  private readonly periods: number;
  private readonly stageStarts: Int32Array;

  /** Under `off`, `floors` may give each packet of the network slots that it must have. */
  constructor(
    private readonly arena: KernelArena,
    problem: Problem,
    readonly cell: number,
    mu: number,
    floors?: Float64Array,
  ) {
    const { network, packets } = problem;
    const { periods, client, mbps } = packets;
    const starts = packets.starts.subarray(cell * periods, (cell + 1) * periods + 1);
    const bytes = packetBytes(problem);
    this.periods = periods;
    this.stageStarts = problem.stageStarts;
    this.packetCount = starts[periods] - starts[0];
    this.clients = new ClientStates(arena, problem, cell, mu);
    this.rounds = arena.doubles(layout.ROUND_FIELDS * (periods + 1));
    this.packets = arena.doubles((this.packetCount * bytes) / 8);
    const { rounds, packets: values } = this;
    const words = wordsOf(values);
    const clientZero = this.clients.records.byteOffset - 8 * layout.CLIENT_FIELDS * network.cells[cell].firstClient;
    for (let period = 0; period <= periods; period++)
      rounds[layout.ROUND_FIELDS * period + layout.FIRST_PACKET] =
        values.byteOffset + bytes * (starts[period] - starts[0]);
    for (let packet = starts[0], at = 0; packet < starts[periods]; packet++, at += bytes / 8) {
      values[at + layout.MBPS_PER_SLOT / 8] = mbps[packet] > LEAST_MBPS ? mbps[packet] / network.slotsPerPeriod : 0;
      words[2 * at + layout.CLIENT / 4] = clientZero + 8 * layout.CLIENT_FIELDS * client[packet];
      if (floors) values[at + layout.FLOOR / 8] = floors[packet];
    }
    if (this.clients.kind !== layout.MISSABLE) return;
    const needOf = liftSlotsIn(problem);
    const stageOf = stagesByPeriod(problem);
    for (let period = 0, at = layout.NEED / 8; period < periods; period++) {
      const most = mostInStage(problem, cell, stageOf[period]) + SLOT_TOLERANCE;
      for (let packet = starts[period]; packet < starts[period + 1]; packet++, at += bytes / 8)
        values[at] = mbps[packet] > LEAST_MBPS && needOf(packet) <= most ? needOf(packet) : Infinity;
    }
  }

  private get kernelArguments(): [rounds: number, periods: number, kind: number] {
    return [this.rounds.byteOffset, this.periods, this.clients.kind];
  }

  /** Where a stage's rounds start in `rounds`. */
  private firstRound(stage: number): number {
    return layout.ROUND_FIELDS * this.stageStarts[stage];
  }

  setBudget(stage: number, budget: number): void {
    for (let at = this.firstRound(stage), end = this.firstRound(stage + 1); at < end; at += layout.ROUND_FIELDS)
      this.rounds[at + layout.BUDGET] = budget;
  }

  /** The next call overwrites the answer. */
  sumStage(stage: number): StageSums {
    const { rounds, sums } = this;
    sums.inverseDiagonal = sums.priceChange = sums.coupled = sums.price = 0;
    for (let at = this.firstRound(stage), end = this.firstRound(stage + 1); at < end; at += layout.ROUND_FIELDS) {
      sums.inverseDiagonal += 1 / rounds[at + layout.DIAGONAL];
      sums.priceChange += rounds[at + layout.RHS] / rounds[at + layout.DIAGONAL];
      sums.coupled += rounds[at + layout.PRICE_CHANGE] / rounds[at + layout.DIAGONAL];
      sums.price += rounds[at + layout.PRICE];
    }
    return sums;
  }

  /** Solves the rows of a stage's rounds for dλ, once PRICE_CHANGE holds couplings · (dν, dα). */
  setPriceChanges(stage: number, budgetChange: number): void {
    const { rounds } = this;
    for (let at = this.firstRound(stage), end = this.firstRound(stage + 1); at < end; at += layout.ROUND_FIELDS)
      rounds[at + layout.PRICE_CHANGE] =
        (rounds[at + layout.RHS] + rounds[at + layout.PRICE_CHANGE] - budgetChange) / rounds[at + layout.DIAGONAL];
  }

  /** Starts from an equal split of each round's budget, or of `leastBudget` if that is more. */
  start(leastBudget: number, mu: number): void {
    const { registers, kernel } = this.arena;
    registers[layout.MU] = mu;
    kernel.start(...this.kernelArguments, leastBudget);
  }

  /** Moves along the last direction, and forms the rows for the next. Set each BUDGET first. */
  advance(lastMu: number, stepLength: number, mu: number, totals: Float64Array): void {
    const { clients } = this;
    const { registers, kernel } = this.arena;
    registers[layout.LAST_MU] = lastMu;
    registers[layout.STEP_LENGTH] = stepLength;
    registers[layout.MU] = mu;
    registers[layout.COMPLEMENTARITY] = 0;
    if (stepLength > 0) clients.takeStep(lastMu, stepLength);
    clients.linearise(mu, totals);
    kernel.advance(...this.kernelArguments);
    clients.addViolation(totals);
    totals[Total.complementarity] += registers[layout.COMPLEMENTARITY];
    totals[Total.weights] += this.periods + (clients.perClient === 0 ? 1 : 3) * this.packetCount;
  }

  /** Sets each round's PRICE_CHANGE to its couplings times these values of the unknowns, which lie in the arena. */
  multiplyCouplings(values: Float64Array): void {
    this.arena.kernel.multiplyCouplings(...this.kernelArguments, values.byteOffset);
  }

  /** Adds the direction to the ratio test, once each PRICE_CHANGE holds dλ. */
  noteRatios(mu: number, ratioTest: RatioTest): void {
    const { arena, clients, periods } = this;
    clients.takeStep(mu, 0, ratioTest);
    arena.registers[layout.MU] = mu;
    arena.withScratch(() => {
      const ratios = arena.doubles(Math.min(periods, SAMPLED_PERIODS) * (1 + 4 * clients.count));
      const stride = Math.ceil(periods / SAMPLED_PERIODS);
      const count = arena.kernel.listRatios(...this.kernelArguments, stride, ratios.byteOffset);
      for (let at = 0; at < count; at++) ratioTest.noteRatio(Products.packets, ratios[at]);
    });
  }

  /** Writes its packets' slots, its rounds' prices and its clients' ν, each from the start. */
  write(slots: Float64Array, prices: Float64Array, multipliers: Float64Array): void {
    for (let own = 0; own < this.clients.count; own++)
      multipliers[own] = this.clients.records[layout.CLIENT_FIELDS * own + layout.NU];
    const { packets, rounds, packetCount } = this;
    const stride = packets.length / packetCount;
    for (let packet = 0, at = layout.SLOTS / 8; packet < packetCount; packet++, at += stride)
      slots[packet] = packets[at];
    for (let period = 0; period < this.periods; period++)
      prices[period] = rounds[layout.ROUND_FIELDS * period + layout.PRICE];
  }
}
