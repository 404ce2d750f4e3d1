import { RULES } from '../guarantees/rules.js';
import type { Problem } from '../problem/problem.js';
import { type Arena, wordsOf } from './arena.js';
import { ClientStates, unknownsPerClient } from './client-states.js';
import * as layout from './layout.js';
import { Pairs, type Reach } from './reach.js';
import { Total } from './tally.js';

/** Less capacity than this counts as none. */
const LEAST_MBPS = 1e-100;
/** The step's length is judged from about this many periods. */
export const SAMPLED_PERIODS = 100;

export function packetBytes(problem: Problem): number {
  return unknownsPerClient(problem) === 0 ? layout.FREE_PACKET_BYTES : layout.KNEE_PACKET_BYTES;
}

/** One cell's part of an iterate: its clients, rounds and packets, in the kernel's memory. */
export class CellState {
  readonly clients: ClientStates;
  /** ROUND_FIELDS for each period. */
  readonly rounds: Float64Array;
  readonly packetCount: number;
  private readonly packets: Float64Array;
  private readonly periods: number;
  private readonly knee: number;

  /** Under `off`, `floors` may give each packet of the network slots that it must have. */
  constructor(
    private readonly arena: Arena,
    problem: Problem,
    readonly cell: number,
    barrier: number,
    floors?: Float64Array,
  ) {
    const { network, packets } = problem;
    const { periods, client, mbps } = packets;
    const starts = packets.starts.subarray(cell * periods, (cell + 1) * periods + 1);
    const bytes = packetBytes(problem);
    this.periods = periods;
    this.knee = RULES[problem.guarantee].knee(network.guarantee);
    this.packetCount = starts[periods] - starts[0];
    this.clients = new ClientStates(arena, problem, cell, barrier);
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
  }

  private get place(): [rounds: number, periods: number, width: number] {
    return [this.rounds.byteOffset, this.periods, this.clients.width];
  }

  /** Starts from an equal split of `supply`. */
  start(supply: number, barrier: number): void {
    const { registers, kernel } = this.arena;
    registers[layout.KNEE] = this.knee;
    registers[layout.BARRIER] = barrier;
    kernel.start(...this.place, supply);
  }

  /** Goes `step` of the way along the last direction, and sets the equations for the next. Set each BUDGET first. */
  advance(lastBarrier: number, step: number, barrier: number, totals: Float64Array): void {
    const { clients } = this;
    const { registers, kernel } = this.arena;
    registers[layout.LAST_BARRIER] = lastBarrier;
    registers[layout.STEP] = step;
    registers[layout.BARRIER] = barrier;
    registers[layout.PRODUCTS] = 0;
    if (step > 0) clients.walk(lastBarrier, step);
    clients.linearise(barrier, totals);
    kernel.advance(...this.place);
    clients.addOverrun(totals);
    totals[Total.products] += registers[layout.PRODUCTS];
    totals[Total.weights] += this.periods + (clients.width === 0 ? 1 : 3) * this.packetCount;
  }

  /** Sets each round's PRICE_CHANGE to its couplings times these values of the unknowns, which lie in the arena. */
  pull(values: Float64Array): void {
    this.arena.kernel.pull(...this.place, values.byteOffset);
  }

  /** Notes how far the direction could be followed, once each PRICE_CHANGE is set. */
  noteReach(barrier: number, reach: Reach): void {
    const { arena, clients, periods } = this;
    clients.walk(barrier, 0, reach);
    arena.registers[layout.BARRIER] = barrier;
    arena.briefly(() => {
      const losses = arena.doubles(Math.min(periods, SAMPLED_PERIODS) * (1 + 3 * clients.count));
      const count = arena.kernel.noteLosses(...this.place, Math.ceil(periods / SAMPLED_PERIODS), losses.byteOffset);
      for (let pair = 0; pair < count; pair++) reach.noteLoss(Pairs.packets, losses[pair]);
    });
  }

  /** Writes its packets' slots and its rounds' prices, each from the start. */
  write(slots: Float64Array, prices: Float64Array): void {
    const { packets, rounds, packetCount } = this;
    const stride = packets.length / packetCount;
    for (let packet = 0, at = layout.SLOTS / 8; packet < packetCount; packet++, at += stride)
      slots[packet] = packets[at];
    for (let period = 0; period < this.periods; period++)
      prices[period] = rounds[layout.ROUND_FIELDS * period + layout.PRICE];
  }
}
