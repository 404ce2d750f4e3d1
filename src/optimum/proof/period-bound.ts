import { missThreshold, SLOT_TOLERANCE } from '../../model/guarantee.js';
import { wholeDemand, wholeSlotsFor } from '../../model/whole-slots.js';
import type { Problem } from '../problem/problem.js';
import type { Span } from '../problem/stages.js';
import { LEAST_PRICE, ROUNDING_MARGIN } from './certificate.js';

/**
 * Bounds on cells that share one budget in every period, when each miss costs its client's penalty.
 *
 * `trees` holds one tree a period, end to end. A number from 0 up is a leaf: a price for a slot. The number −1 − k
 * splits on the period's k-th packet, and is followed by the tree in which it reaches Qmin and the tree in which it misses.
 */
export interface PeriodTrees {
  /** The bounds hold for every budget up to this. */
  readonly reach: number;
  /** By client of those cells, in order. */
  readonly penalties: Float64Array;
  readonly trees: Float64Array;
}

const OPEN = 0;
const LIFTED = 1;
const MISSED = 2;
/** A deeper tree proves nothing. No search makes one, and walking it could overflow the stack. */
const MOST_DEPTH = 1000;

/**
 * No schedule that keeps the guarantee gives these cells more quality, less surcharges, than `at(budget)`. In each
 * leaf every packet buys for itself at the leaf's price, which bounds the period by a line in the budget.
 */
export class PeriodBound {
  /** The periods with one leaf, summed; and for the others, each leaf's height and slope, with NaN after the last. */
  private height = 0;
  private slope = 0;
  private readonly lines: number[] = [];
  /** The size of the sums, for the margin on rounding; not finite if a tree is too deep or ends early. */
  private size = 0;
  private next = 0;
  // By packet of the period in hand.
  private count = 0;
  private readonly client: Int32Array;
  private readonly mbpsPerSlot: Float64Array;
  private readonly penalty: Float64Array;
  private readonly surcharge: Float64Array;
  private readonly liftMbps: Float64Array;
  private readonly liftQuality: Float64Array;

  /**
   * `surcharges` is by operator: what its packets pay for a slot on top of the price. Given a `span`, the trees are of
   * those periods alone, with their share of the allowances; then only the sum over all spans is a bound.
   */
  constructor(
    private readonly problem: Problem,
    cells: readonly number[],
    private readonly stated: PeriodTrees,
    surcharges?: Float64Array,
    span: Span = [0, problem.packets.periods],
  ) {
    const { network, packets, terms } = problem;
    const members = cells.map((cell) => ({ cell, ...network.cells[cell] }));
    const clients = members.flatMap(({ firstClient, clients: count }) =>
      Array.from({ length: count }, (_, own) => firstClient + own),
    );
    const rates = clients.map((client) => terms[client].curve.rateFor(missThreshold(terms[client].guarantee)));
    const qualities = clients.map((client, own) => network.curves[client].quality(rates[own]));
    this.client = new Int32Array(clients.length);
    [this.mbpsPerSlot, this.penalty, this.surcharge, this.liftMbps, this.liftQuality] = Array.from(
      { length: 5 },
      () => new Float64Array(clients.length),
    );
    const penalties = stated.penalties.map((penalty) => Math.max(0, penalty));
    for (const [own, client] of clients.entries()) this.height += penalties[own] * terms[client].allowance;
    this.height *= (span[1] - span[0]) / packets.periods;
    this.size = this.height;
    const undecided = new Uint8Array(clients.length);
    for (let period = span[0]; period < span[1]; period++) {
      let [count, first] = [0, 0];
      for (const { cell, operator, firstClient, clients: inCell } of members) {
        const round = cell * packets.periods + period;
        for (let packet = packets.starts[round]; packet < packets.starts[round + 1]; packet++, count++) {
          const own = first + packets.client[packet] - firstClient;
          this.client[count] = packets.client[packet];
          this.mbpsPerSlot[count] = packets.mbps[packet] / network.slotsPerPeriod;
          this.penalty[count] = penalties[own];
          this.surcharge[count] = surcharges?.[operator] ?? 0;
          this.liftMbps[count] = rates[own];
          this.liftQuality[count] = qualities[own];
        }
        first += inCell;
      }
      this.count = count;
      const before = this.lines.length;
      this.walk(undecided, stated.reach + SLOT_TOLERANCE, 0);
      if (this.lines.length === before + 2) {
        this.slope += this.lines.pop() as number;
        this.height += this.lines.pop() as number;
      } else this.lines.push(Number.NaN);
    }
  }

  /** Convex in the budget, so over a range of budgets it is highest at an end. */
  at(budget: number): number {
    const { lines } = this;
    let total = this.height + this.slope * budget;
    for (let index = 0; index < lines.length; index++) {
      let best = -Infinity;
      for (; !Number.isNaN(lines[index]); index += 2) best = Math.max(best, lines[index] + lines[index + 1] * budget);
      total += best;
    }
    const bound = total + ROUNDING_MARGIN * (this.size + this.slope * budget);
    return Number.isFinite(bound) ? bound : Infinity;
  }

  /** The most that any one period's price was, times the periods: what a hair more of budget could be worth. */
  get steepness(): number {
    return this.lines.reduce((sum, value, index) => (index > 0 && value > 0 ? sum + value : sum), this.slope);
  }

  private need(packet: number): number {
    if (this.problem.network.wholeSlots) return wholeSlotsFor(this.liftMbps[packet], this.mbpsPerSlot[packet]);
    return this.liftMbps[packet] === 0 ? 0 : this.liftMbps[packet] / this.mbpsPerSlot[packet];
  }

  /** `room` is what the lifted packets leave of the reach. Where it is negative, no schedule is. */
  private walk(choices: Uint8Array, room: number, depth: number): void {
    const entry = this.stated.trees[this.next++];
    if (depth > MOST_DEPTH) {
      this.size = Infinity;
      return;
    }
    if (!(entry < 0)) {
      if (room >= 0) this.addLeaf(choices, room, Math.max(entry, LEAST_PRICE));
      return;
    }
    const { mbpsPerSlot, surcharge, liftMbps, penalty, client } = this;
    const { curves } = this.problem.network;
    const pivot = -1 - entry;
    const [lifted, missed] = [choices.slice(), choices.slice()];
    let left = room;
    // Twins differ only in their penalties, so swapping their slots shows that the dearer miss may be lifted first.
    for (let packet = 0; packet < this.count; packet++) {
      const twin =
        mbpsPerSlot[packet] === mbpsPerSlot[pivot] &&
        surcharge[packet] === surcharge[pivot] &&
        liftMbps[packet] === liftMbps[pivot] &&
        curves[client[packet]] === curves[client[pivot]];
      if (!twin || choices[packet] !== OPEN) continue;
      const ahead = penalty[packet] > penalty[pivot] || (penalty[packet] === penalty[pivot] && packet < pivot);
      if (!ahead) missed[packet] = MISSED;
      if (!ahead && packet !== pivot) continue;
      lifted[packet] = LIFTED;
      left -= this.need(packet);
    }
    this.walk(lifted, left, depth + 1);
    this.walk(missed, room, depth + 1);
  }

  private addLeaf(choices: Uint8Array, room: number, price: number): void {
    const { curves, wholeSlots } = this.problem.network;
    let height = 0;
    let size = price;
    for (let packet = 0; packet < this.count; packet++) {
      const curve = curves[this.client[packet]];
      const mbpsPerSlot = this.mbpsPerSlot[packet];
      const slotPrice = price + this.surcharge[packet];
      let free: number;
      let lifted: number;
      if (wholeSlots) {
        const slots = wholeDemand(curve, mbpsPerSlot, slotPrice);
        const need = this.need(packet);
        free = curve.quality(slots * mbpsPerSlot) - slotPrice * slots;
        lifted = slots >= need ? free : curve.quality(need * mbpsPerSlot) - slotPrice * need;
      } else {
        const cost = slotPrice / mbpsPerSlot;
        const mbps = curve.rateAtSlope(cost);
        free = curve.quality(mbps) - (mbps > 0 ? cost * mbps : 0);
        lifted = mbps >= this.liftMbps[packet] ? free : this.liftQuality[packet] - cost * this.liftMbps[packet];
      }
      const missed = free - this.penalty[packet];
      const mayLift = choices[packet] === OPEN && this.need(packet) <= room;
      const best = choices[packet] === LIFTED || (mayLift && lifted > missed) ? lifted : missed;
      height += best;
      size += Math.abs(best);
    }
    this.size += size;
    this.lines.push(height, price);
  }
}
