import { type Guarantee, liftQuality } from '../model/guarantee.js';
import { type Deployment, largestCell } from '../model/network.js';
import type { Curve } from '../model/quality.js';
import { wholeBudget, wholeSlotsFor } from '../model/whole-slots.js';
import { kernelNameFor } from './allocator.js';
import { type Filler, FloorFiller } from './floor-filler.js';
import { CHOICES, DROPPED, HIGHEST_LEVEL, LIFTED, OPEN } from './floor-map.js';
import { highestLiftCost } from './lift-cost.js';
import { type Relaxation, SimdFloorFiller } from './simd-floor-filler.js';
import { MOST_WHOLE_SLOTS, WholeFiller } from './whole-filler.js';

/**
 * One period under the miss guarantee: maximises Σ Q − penalty · miss within a budget.
 *
 * At a given price a packet either takes its free share or is lifted to the slots that Qmin needs, and it prefers the
 * lift above a water level of its own. At the level that spends the budget, at most one packet is left half lifted.
 * Counting it in part gives the envelope bound; branching on it, lifted or dropped, solves the period exactly.
 * With whole slots the search is the same, over whole shares and whole lifts.
 */
export class MissAllocator {
  /** By place, after `solve`: the answer, the slots that Qmin needs, and the cost of a miss. */
  readonly slots: Float64Array;
  readonly needs: Float64Array;
  readonly penalty: Float64Array;
  /** The problem is a knapsack. After this many branchings the best answer so far stands. */
  mostBranchings = 40;
  /** A branch is left alone unless it could gain this much quality; that rises as the square of the branchings. */
  leastGain = 1e-7;
  /** Or this share of the first half-lifted packet's penalty, if that is more. */
  leastShare = 0;
  /**
   * If set, receives each search in order: a leaf as its price, and a branching as −1 − place followed by the lifted
   * side and the dropped side.
   */
  tree: number[] | undefined;
  /** Whether the last call's free shares left short a packet with a penalty. If not, no penalty mattered. */
  contested = false;
  /** How many branchings the last call made. */
  branchings = 0;
  /** The filler again, if slots are whole. */
  readonly whole: WholeFiller | undefined;
  private readonly simd: SimdFloorFiller | undefined;
  private readonly filler: Filler;
  private readonly curves: readonly Curve[];
  private readonly liftLevel: Float64Array;
  /** The slots of the best leaf so far. */
  private readonly best: Float64Array;
  /** By place, as floor-map.ts describes it. */
  private readonly choice: Int32Array;
  private readonly wavering: Int32Array;
  /** By client: the rate at Qmin, and `highestLiftCost` for the penalty that it last had. */
  private readonly liftMbps: Float64Array;
  private readonly lastPenalty: Float64Array;
  private readonly lastCost: Float64Array;
  private count = 0;
  private budget = 0.5;
  private bestValue = 0.5;
  private worthSeeking = 0.5;
  private readonly last: Relaxation = { level: 0.5, pivot: -1, spare: 0.5 };

  constructor(network: Deployment, guaranteeOf: (client: number) => Guarantee, capacity = largestCell(network)) {
    const { curves } = network;
    this.liftMbps = Float64Array.from(curves, (curve, client) => curve.rateFor(liftQuality(guaranteeOf(client))));
    this.whole = network.wholeSlots ? new WholeFiller(network, capacity) : undefined;
    this.simd =
      !this.whole && kernelNameFor(curves) === 'simd'
        ? new SimdFloorFiller(network, capacity, this.liftMbps)
        : undefined;
    this.filler = this.whole ?? this.simd ?? new FloorFiller(network, capacity);
    this.curves = curves;
    this.slots = this.filler.slots;
    this.best = new Float64Array(capacity);
    this.needs = this.simd?.needs ?? new Float64Array(capacity);
    this.penalty = this.simd?.penalty ?? new Float64Array(capacity);
    this.liftLevel = new Float64Array(capacity);
    this.choice = this.simd?.choice ?? new Int32Array(capacity);
    this.wavering = new Int32Array(capacity);
    this.lastPenalty = new Float64Array(curves.length).fill(-1);
    this.lastCost = new Float64Array(curves.length);
  }

  /** Puts a packet in a place. Its penalty must be finite, and it pays `surcharge` for each slot on top of the price. */
  stage(place: number, client: number, mbps: number, penalty: number, surcharge = 0): void {
    this.filler.stage(place, client, mbps, surcharge);
    this.penalty[place] = penalty;
  }

  /**
   * Shares `budget` among the first `count` places. Returns the envelope's price, which counts the worth of lifts.
   * `findPenalties` is called to write them only if some packet's free share is short, since no other period needs them.
   */
  solve(count: number, given: number, findPenalties?: () => void): number {
    const budget = this.whole ? Math.max(0, wholeBudget(given)) : given;
    this.branchings = 0;
    if (!this.fillFreely(count, budget, findPenalties)) this.relax(budget);
    const price = 1 / this.last.level;
    if (this.contested && this.last.pivot >= 0) {
      const { slots, best } = this;
      this.bestValue = -Infinity;
      this.worthSeeking = Math.max(this.leastGain, this.leastShare * this.penalty[this.last.pivot]);
      this.branch(1, budget, this.relaxedValue());
      for (let place = 0; place < count; place++) slots[place] = best[place];
    } else this.tree?.push(price);
    return price;
  }

  /** The envelope's price alone, when any packet that needs at most `reach` slots may be lifted in part. */
  envelopePrice(count: number, budget: number, reach: number): number {
    if (!this.fillFreely(count, budget)) this.relax(reach);
    return 1 / this.last.level;
  }

  /** Sets `needs`, and clears the floors. */
  private prepare(count: number): void {
    const { whole, needs, liftMbps } = this;
    const { floors, client, mbpsPerSlot } = this.filler;
    for (let place = 0; place < count; place++) {
      const mbps = liftMbps[client[place]];
      needs[place] = whole ? wholeSlotsFor(mbps, mbpsPerSlot[place]) : mbps === 0 ? 0 : mbps / mbpsPerSlot[place];
      floors[place] = 0;
    }
  }

  /** Fills with no lifts. Returns true if that is the answer, and otherwise prepares the search. */
  private fillFreely(count: number, budget: number, findPenalties?: () => void): boolean {
    const { filler, needs, penalty, slots } = this;
    this.count = count;
    this.budget = budget;
    if (this.simd) this.simd.prepare(count);
    else this.prepare(count);
    this.last.level = filler.fill(count, budget, HIGHEST_LEVEL);
    let short = 0;
    while (short < count && slots[short] >= needs[short]) short++;
    if (short < count) findPenalties?.();
    while (short < count && (slots[short] >= needs[short] || penalty[short] === 0 || needs[short] === Infinity))
      short++;
    this.contested = short < count;
    if (!this.contested) return true;
    if (this.simd) this.simd.findLiftLevels(count);
    else this.findLiftLevels(count);
    return false;
  }

  /** By place: the level above which the packet would rather be lifted than pay its penalty. */
  private findLiftLevels(count: number): void {
    const { filler, needs, penalty, liftLevel } = this;
    for (let place = 0; place < count; place++) {
      const price = penalty[place] > 0 && needs[place] > 0 ? this.liftCost(place) - filler.surcharge[place] : 0;
      liftLevel[place] = price > 0 ? 1 / price : Infinity;
      this.choice[place] = OPEN;
    }
  }

  /** The highest cost of a slot at which the packet would rather be lifted than pay its penalty. */
  private liftCost(place: number): number {
    const { filler, whole, needs, penalty } = this;
    if (whole) return needs[place] < MOST_WHOLE_SLOTS ? whole.highestLiftCost(place, needs[place], penalty[place]) : 0;
    const client = filler.client[place];
    if (this.lastPenalty[client] !== penalty[place]) {
      this.lastPenalty[client] = penalty[place];
      this.lastCost[client] = highestLiftCost(this.curves[client], this.liftMbps[client], penalty[place]);
    }
    return this.lastCost[client] * filler.mbpsPerSlot[place];
  }

  /** Solves the envelope under the choices made, with `room` slots not yet promised to a lift. */
  private relax(room: number): void {
    const { filler, simd, count, budget, last } = this;
    if (simd ? simd.settleLifts(count, budget, room, last) : this.settleLifts(room)) return;
    last.pivot = -1;
    last.spare = 0;
    last.level = filler.fill(count, budget, HIGHEST_LEVEL);
  }

  /** Sets the floors of the lifts that fit. Returns true if the slots are those of the envelope already. */
  private settleLifts(room: number): boolean {
    const { filler, needs, liftLevel, choice, wavering, count, budget } = this;
    const { floors, slots } = filler;
    let waverers = 0;
    for (let place = 0; place < count; place++) {
      floors[place] = choice[place] % CHOICES === LIFTED ? needs[place] : 0;
      if (choice[place] === OPEN && needs[place] <= room && liftLevel[place] < HIGHEST_LEVEL)
        wavering[waverers++] = place;
    }
    // Like quickselect: each trial settles the lifts on one side of it. The dearest lift is tried first, as often all fit.
    let trial = 0;
    for (let k = 1; k < waverers; k++) if (liftLevel[wavering[k]] > liftLevel[wavering[trial]]) trial = k;
    for (; waverers > 0; trial = waverers >> 1) {
      const level = liftLevel[wavering[trial]];
      for (let k = 0; k < waverers; k++) floors[wavering[k]] = liftLevel[wavering[k]] < level ? needs[wavering[k]] : 0;
      let spare = budget - filler.demand(count, level);
      const fits = spare >= 0;
      let kept = 0;
      for (let k = 0; k < waverers; k++) {
        const place = wavering[k];
        if (fits ? liftLevel[place] > level : liftLevel[place] < level) wavering[kept++] = place;
        if (!fits || liftLevel[place] !== level) continue;
        const rise = Math.max(0, needs[place] - slots[place]);
        if (rise > spare) {
          this.last.level = level;
          // Whole slots often come out even, and then nothing is half lifted.
          this.last.pivot = this.whole && spare === 0 ? -1 : place;
          this.last.spare = spare;
          return true;
        }
        spare -= rise;
        slots[place] += rise;
        floors[place] = needs[place];
      }
      waverers = kept;
    }
    return false;
  }

  /** The objective of the last relaxation, in which the half-lifted packet gains the price for each slot left. */
  private relaxedValue(): number {
    const { filler, needs, penalty, count } = this;
    let value = filler.worth(count) + this.last.spare / this.last.level;
    for (let place = 0; place < count; place++)
      if (filler.slots[place] < needs[place] || this.choice[place] % CHOICES === DROPPED) value -= penalty[place];
    return value;
  }

  /**
   * Settles the pivot, and with it its twins: of two packets alike but for their penalties, the dearer miss is lifted
   * first. Returns the slots that the new lifts need.
   */
  private choose(pivot: number, side: number, depth: number): number {
    const { mbpsPerSlot, surcharge, client } = this.filler;
    const { choice, penalty, curves } = this;
    let needed = 0;
    for (let place = 0; place < this.count; place++) {
      const twin =
        mbpsPerSlot[place] === mbpsPerSlot[pivot] &&
        surcharge[place] === surcharge[pivot] &&
        curves[client[place]] === curves[client[pivot]] &&
        this.liftMbps[client[place]] === this.liftMbps[client[pivot]];
      if (!twin || choice[place] !== OPEN) continue;
      const ahead = penalty[place] > penalty[pivot] || (penalty[place] === penalty[pivot] && place < pivot);
      if (place !== pivot && ahead !== (side === LIFTED)) continue;
      choice[place] = CHOICES * depth + side;
      if (side === LIFTED) needed += this.needs[place];
    }
    return needed;
  }

  private undo(depth: number): void {
    for (let place = 0; place < this.count; place++)
      if (this.choice[place] > CHOICES * depth) this.choice[place] = OPEN;
  }

  /** Searches below the relaxation just solved, whose objective is `value`. */
  private branch(depth: number, room: number, value: number): void {
    const { pivot } = this.last;
    const price = 1 / this.last.level;
    const promising = value > this.bestValue + this.worthSeeking * (1 + this.branchings * this.branchings);
    if (pivot < 0 || !promising || this.branchings >= this.mostBranchings) {
      this.tree?.push(price);
      if (promising && (pivot < 0 || this.bestValue === -Infinity)) this.keepIfBest(value);
      return;
    }
    this.branchings++;
    this.tree?.push(-1 - pivot);
    for (let side = LIFTED; side <= DROPPED; side++) {
      const left = room - this.choose(pivot, side, depth);
      if (left < 0) this.tree?.push(price);
      else {
        this.relax(left);
        this.branch(depth + 1, left, this.relaxedValue());
      }
      this.undo(depth);
    }
  }

  private keepIfBest(value: number): void {
    this.bestValue = value;
    if (this.last.pivot >= 0) {
      // Out of branchings with no whole answer yet: the half-lifted packet is let go.
      this.filler.fill(this.count, this.budget, HIGHEST_LEVEL);
      this.last.spare = 0;
      this.bestValue = this.relaxedValue();
    }
    const { slots, best } = this;
    for (let place = 0; place < this.count; place++) best[place] = slots[place];
  }
}
