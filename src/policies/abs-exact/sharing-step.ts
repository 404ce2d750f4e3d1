import type { Network } from '../../model/network.js';
import { Projector } from '../../model/projection.js';
import { budgetOf, type Sharing } from '../../model/sharing.js';

/** Under a steady load S averages the prices of this many memories; when all the load has moved, of this share of one. */
const HORIZON = { steady: 5, moved: 0.1 };
/** A cell's price counts as at most this many mean prices, so that one burst does not empty its neighbours. */
const MOST_PRICE = 8;
/** A budget's move of more than this share of T answers a shift of the load, and not noise. */
const LARGE_MOVE = 0.25;

/** ABS's step, (17) and (18), with prices relative to their mean and a size that follows changes in the load. */
export class SharingStep {
  private readonly sharing: Sharing;
  private readonly projector: Projector;
  /** By cell: the two numbers that it reports, summed over this hyperperiod. */
  private readonly prices: Float64Array;
  private readonly packets: Float64Array;
  /** Running means of those sums: the packets by cell, and the price over all cells. */
  private readonly usualPackets: Float64Array;
  private usualPrice = 0;
  /** By cell: how its budget moved at the last step. */
  private lastMoves: number[] = [];

  constructor(
    private readonly network: Network,
    start: Sharing,
    private readonly hyperperiod: number,
    private readonly memory: number,
  ) {
    this.sharing = start.slice();
    this.projector = new Projector(network);
    this.prices = new Float64Array(network.cells.length);
    this.packets = new Float64Array(network.cells.length);
    this.usualPackets = new Float64Array(network.cells.length);
  }

  note(index: number, price: number, packets: number): void {
    this.prices[index] += price;
    this.packets[index] += packets;
  }

  /** From 0, if every cell had its usual packets, to 1 if they all came in other cells. */
  private loadShift(): number {
    let moved = 0;
    let whole = 0;
    for (const [index, usual] of this.usualPackets.entries()) {
      moved += Math.abs(this.packets[index] - usual);
      whole += Math.max(this.packets[index], usual);
    }
    return whole > 0 ? moved / whole : 0;
  }

  take(period: number): Sharing {
    const { prices, packets, usualPackets, hyperperiod, memory } = this;
    const { cells, slotsPerPeriod } = this.network;
    const horizon = Math.min(period, memory * Math.min(HORIZON.steady, HORIZON.moved / this.loadShift()));
    const size = Math.min(1, hyperperiod / horizon) * slotsPerPeriod;
    const weight = Math.min(1, hyperperiod / Math.min(period, memory));
    this.usualPrice += weight * (prices.reduce((sum, price) => sum + price, 0) / cells.length - this.usualPrice);
    const asks = prices.map(
      (price, index) => this.budget(index) + (price > 0 ? size * Math.min(MOST_PRICE, price / this.usualPrice) : 0),
    );
    for (const [index, seen] of packets.entries()) usualPackets[index] += weight * (seen - usualPackets[index]);
    prices.fill(0);
    packets.fill(0);
    const before = this.sharing.slice();
    this.approach(asks);
    this.dampReversal(before);
    return this.sharing;
  }

  /**
   * A step that turns back from a large one goes at most half as far, as in bisection. After a sudden shift of the load, the
   * budgets would otherwise swing from end to end. Ω is convex, so part of a step stays in it.
   */
  private dampReversal(before: Sharing): void {
    const { sharing, lastMoves } = this;
    const moves = this.network.cells.map((_, index) => this.budget(index) - this.budget(index, before));
    const longest = (list: readonly number[]): number => list.reduce((most, move) => Math.max(most, Math.abs(move)), 0);
    const turnsBack = lastMoves.reduce((sum, move, index) => sum + move * moves[index], 0) < 0;
    const last = longest(lastMoves);
    const part =
      turnsBack && last > LARGE_MOVE * this.network.slotsPerPeriod ? Math.min(1, last / 2 / longest(moves)) : 1;
    if (part < 1) sharing.set(before.map((slots, place) => slots + part * (sharing[place] - slots)));
    this.lastMoves = moves.map((move) => part * move);
  }

  private budget(index: number, sharing = this.sharing): number {
    const { operators, cells } = this.network;
    return budgetOf(operators, sharing, cells[index].region, cells[index].operator);
  }

  /**
   * Projected gradient steps on the squared distance of the budgets from `asks`. A cell's lack is split among all its
   * lenders, or it would overshoot, so more operators take more steps to move as many slots.
   */
  private approach(asks: Float64Array): void {
    const { operators, cells } = this.network;
    for (let step = 0; step < operators / 2; step++) {
      for (const [index, { region, operator }] of cells.entries()) {
        const part = (asks[index] - this.budget(index)) / operators;
        for (let from = 0; from < operators; from++)
          this.sharing[(region * operators + from) * operators + operator] += part;
      }
      this.projector.project(this.sharing);
    }
  }
}
