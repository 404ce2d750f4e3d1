import { operatorPairs, type SharingLimits } from '../../model/network.js';
import { factoriseLaplacian, substitute } from './ldl.js';
import { moved, Pairs, type Reach } from './reach.js';
import { type Tally, Total } from './tally.js';

/** The stiffness of an operator with no cell in the region, which holds its price at 0. */
const NO_CELL = 1e200;

/**
 * One region's S in an iterate: once, or for each period; each is a stage. A route from j to i has slots S and a margin
 * ξ = lender's price + toll − borrower's price. Eliminating routes and lenders leaves an equation for each cell's price,
 *
 *     (stiffness + L) · dλ − C · d(tolls) = pressure,
 *
 * where L is a Laplacian: each lender passes slots between two borrowers with the ease θθ′ / Σθ, for θ = S / ξ.
 */
export class MarketState {
  /** By stage and route. */
  readonly slots: Float64Array;
  /** By operator, for the stage in hand. The caller sets the first three; `aim` turns `pressure` into dλ. */
  readonly prices: Float64Array;
  readonly stiffness: Float64Array;
  readonly pressure: Float64Array;
  readonly budgets: Float64Array;
  /** After `gather`: how each price answers to each toll, at `pair * operators + operator`. */
  readonly tollResponse: Float64Array;
  private readonly margins: Float64Array;
  private readonly slotChanges: Float64Array;
  /** By stage and lender. */
  private readonly lenderPrices: Float64Array;
  private readonly lenderChanges: Float64Array;
  private readonly operators: number;
  private readonly supply: number;
  /** By route: its pair, and the sign of its slots in that pair's net lending. */
  private readonly pair: Int32Array;
  private readonly sign: Float64Array;
  // For the stage in hand. `drift` is the step that S, or a lender's price, takes if no price or toll moves.
  private readonly ease: Float64Array;
  private readonly drift: Float64Array;
  private readonly lenderEase: Float64Array;
  private readonly lenderDrift: Float64Array;
  private readonly excess: Float64Array;
  private readonly factors: Float64Array;
  private readonly tollCoupling: Float64Array;

  /** Each pair has this `weight` in the barrier. */
  constructor(
    { operators, slotsPerPeriod }: SharingLimits,
    stages: number,
    private readonly weight: number,
  ) {
    const routes = operators * operators;
    const pairs = operatorPairs(operators);
    this.operators = operators;
    this.supply = slotsPerPeriod;
    this.slots = new Float64Array(stages * routes).fill(slotsPerPeriod / operators);
    this.margins = new Float64Array(stages * routes);
    this.slotChanges = new Float64Array(stages * routes);
    this.lenderPrices = new Float64Array(stages * operators);
    this.lenderChanges = new Float64Array(stages * operators);
    this.prices = new Float64Array(operators);
    this.stiffness = new Float64Array(operators).fill(NO_CELL);
    this.pressure = new Float64Array(operators);
    this.budgets = new Float64Array(operators);
    this.lenderEase = new Float64Array(operators);
    this.lenderDrift = new Float64Array(operators);
    this.ease = new Float64Array(routes);
    this.drift = new Float64Array(routes);
    this.excess = new Float64Array(operators);
    this.factors = new Float64Array(routes);
    this.tollCoupling = new Float64Array(pairs.length * operators);
    this.tollResponse = new Float64Array(pairs.length * operators);
    this.pair = new Int32Array(routes);
    this.sign = new Float64Array(routes);
    for (const [pair, [first, second]] of pairs.entries()) {
      this.pair[first * operators + second] = this.pair[second * operators + first] = pair;
      this.sign[first * operators + second] = 1;
      this.sign[second * operators + first] = -1;
    }
  }

  /** Starts with lenders asking a little more than the highest of `prices`. */
  start(stage: number, barrier: number): void {
    const { operators, prices } = this;
    const asked = Math.max(...prices) + (this.weight * barrier * operators) / this.supply;
    this.lenderPrices.fill(asked, stage * operators, (stage + 1) * operators);
    for (let route = 0; route < operators * operators; route++)
      this.margins[stage * operators * operators + route] = asked - prices[route % operators];
  }

  readBudgets(stage: number): void {
    const { operators, slots, budgets } = this;
    for (let to = 0; to < operators; to++) {
      let budget = 0;
      for (let from = 0; from < operators; from++) budget += slots[(stage * operators + from) * operators + to];
      budgets[to] = budget;
    }
  }

  private onRoute(byPair: Float64Array, route: number): number {
    return this.sign[route] === 0 ? 0 : this.sign[route] * byPair[this.pair[route]];
  }

  /** Sets up the stage's equations from `prices`, `stiffness` and `pressure`, and adds the routes' part to the last. */
  linearise(stage: number, tolls: Float64Array, barrier: number): void {
    const { operators, slots, margins, prices, pressure, ease, drift, factors } = this;
    const first = stage * operators * operators;
    for (let route = 0; route < factors.length; route++) factors[route] = 0;
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      const asked = this.lenderPrices[stage * operators + from];
      let total = 0;
      let excess = -this.supply;
      for (let to = 0, route = row; to < operators; to++, route++) {
        const margin = asked + this.onRoute(tolls, route) - prices[to];
        ease[route] = slots[first + route] / margins[first + route];
        drift[route] = (this.weight * barrier) / margins[first + route] - ease[route] * margin;
        total += ease[route];
        excess += slots[first + route] + drift[route];
      }
      this.lenderEase[from] = total;
      this.lenderDrift[from] = excess / total;
      for (let to = 0; to < operators; to++) {
        const share = ease[row + to] / total;
        drift[row + to] -= share * excess;
        pressure[to] -= drift[row + to];
        for (let other = 0; other < to; other++) factors[to * operators + other] -= share * ease[row + other];
      }
    }
    for (let to = 0; to < operators; to++) this.excess[to] = this.stiffness[to];
    factoriseLaplacian(factors, operators, this.excess);
  }

  /** Multiplies the `operators` values from `start` by (stiffness + L)⁻¹. */
  respond(values: Float64Array, start = 0): void {
    substitute(this.factors, this.operators, values, start);
  }

  /** Eliminates the linearised stage into the tolls' equations. */
  gather(stage: number, { matrix, load, totals }: Tally): void {
    const { operators, ease, sign, pair, tollCoupling, tollResponse, pressure } = this;
    const pairs = load.length;
    const first = stage * operators * operators;
    for (let index = 0; index < tollCoupling.length; index++) tollCoupling[index] = 0;
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      for (let to = 0, route = row; to < operators; to++, route++) {
        totals[Total.products] += this.slots[first + route] * this.margins[first + route];
        if (to === from) continue;
        const own = pair[route];
        const share = ease[route] / this.lenderEase[from];
        load[own] += sign[route] * (this.slots[first + route] + this.drift[route]);
        for (let other = 0; other < operators; other++) {
          if (other === to) continue;
          const passing = share * ease[row + other];
          tollCoupling[own * operators + to] += sign[route] * passing;
          tollCoupling[own * operators + other] -= sign[route] * passing;
          matrix[own * pairs + own] += passing;
          if (other !== from && pair[row + other] < own)
            matrix[own * pairs + pair[row + other]] -= sign[route] * sign[row + other] * passing;
        }
      }
    }
    totals[Total.weights] += this.weight * operators * operators;
    for (let own = 0, at = 0; own < pairs; own++, at += operators) {
      for (let to = 0; to < operators; to++) tollResponse[at + to] = tollCoupling[at + to];
      this.respond(tollResponse, at);
      for (let to = 0; to < operators; to++) load[own] += tollResponse[at + to] * pressure[to];
      for (let other = 0, from = 0; other <= own; other++, from += operators) {
        let sum = 0;
        for (let to = 0; to < operators; to++) sum += tollResponse[at + to] * tollCoupling[from + to];
        matrix[own * pairs + other] -= sum;
      }
    }
  }

  /** Finds the linearised stage's direction for this change in the tolls, and notes how far it could go. */
  aim(stage: number, tollChanges: Float64Array, barrier: number, reach: Reach): void {
    const { operators, ease, pressure, slots, slotChanges } = this;
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      let mean = 0;
      for (let route = row; route < row + operators; route++) mean += ease[route] * this.onRoute(tollChanges, route);
      mean /= this.lenderEase[from];
      for (let to = 0; to < operators; to++)
        pressure[to] += ease[row + to] * (this.onRoute(tollChanges, row + to) - mean);
    }
    this.respond(pressure);
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      let mean = 0;
      for (let to = 0; to < operators; to++)
        mean += ease[row + to] * (pressure[to] - this.onRoute(tollChanges, row + to));
      mean /= this.lenderEase[from];
      this.lenderChanges[stage * operators + from] = this.lenderDrift[from] + mean;
      for (let to = 0, route = row, at = stage * operators * operators + row; to < operators; to++, route++, at++) {
        slotChanges[at] = this.drift[route] + ease[route] * (pressure[to] - this.onRoute(tollChanges, route) - mean);
        reach.note(Pairs.sharing, slots[at], slotChanges[at], this.margins[at], this.marginChange(at, barrier));
      }
    }
  }

  private marginChange(at: number, barrier: number): number {
    return (this.weight * barrier - this.margins[at] * (this.slots[at] + this.slotChanges[at])) / this.slots[at];
  }

  /** Takes every stage `step` of the way along the direction. */
  walk(barrier: number, step: number): void {
    const { slots, margins, lenderPrices } = this;
    for (let at = 0; at < slots.length; at++) {
      margins[at] = moved(margins[at], step * this.marginChange(at, barrier));
      slots[at] = moved(slots[at], step * this.slotChanges[at]);
    }
    for (let at = 0; at < lenderPrices.length; at++) lenderPrices[at] += step * this.lenderChanges[at];
  }
}
