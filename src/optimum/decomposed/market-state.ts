import { operatorPairs } from '../../model/network.js';
import { type Stages, stageCount, stageLength, stageWeight } from '../problem/stages.js';
import { factoriseLaplacian, substitute } from './ldl.js';
import { Products, type RatioTest, stepped } from './ratio-test.js';
import { type TollSystem, Total } from './toll-system.js';

/** The diagonal of an operator with no cell in the region, which holds its price at 0. */
const NO_CELL = 1e200;

/**
 * One region's lending in an iterate, stage by stage. A route from a lender to a borrower has the slots S and the
 * reduced cost ξ = η ± κ·y − λ, where λ is summed over the stage and κ is its weight in (7).
 * Eliminating S, ξ and η leaves a row for each cell,
 *
 *     (diagonal + L) · dλ − tollCoupling · dy = rhs,
 *
 * where L is a Laplacian: each lender links two borrowers by θθ′ / Σθ, for θ = S / ξ.
 */
export class MarketState {
  /** By stage and route. */
  readonly slots: Float64Array;
  /** By operator, for the current stage. The caller sets the first three. */
  readonly prices: Float64Array;
  readonly diagonal: Float64Array;
  readonly rhs: Float64Array;
  /** dλ, after `backSubstitute`. It overwrites `rhs`, whose memory it shares. */
  readonly priceChanges: Float64Array;
  readonly budgets: Float64Array;
  /** ∂λ/∂y after `eliminate`, at `pair * operators + operator`. */
  readonly tollResponse: Float64Array;
  private readonly reducedCosts: Float64Array;
  private readonly slotChanges: Float64Array;
  /** η and dη, by stage and lender. */
  private readonly lenderPrices: Float64Array;
  private readonly lenderChanges: Float64Array;
  private readonly operators: number;
  /** By route: its pair, and what a slot adds to that pair's net lending in the current stage, ±κ. */
  private readonly pair: Int32Array;
  private readonly sign: Float64Array;
  // For the current stage. `dS0` and `dEta0` are dS and dη when dλ and dy are 0.
  private readonly theta: Float64Array;
  private readonly dS0: Float64Array;
  private readonly lenderTheta: Float64Array;
  private readonly dEta0: Float64Array;
  private readonly excess: Float64Array;
  private readonly factors: Float64Array;
  private readonly tollCoupling: Float64Array;

  /** `supply` is by lender. Each product S · ξ is aimed at μ times its stage's length. */
  constructor(
    private readonly supply: readonly number[],
    private readonly stages: Stages,
  ) {
    const count = stageCount(stages);
    const operators = supply.length;
    const routes = operators * operators;
    const pairs = operatorPairs(operators);
    this.operators = operators;
    this.slots = new Float64Array(count * routes).map(
      (_, at) => supply[Math.floor(at / operators) % operators] / operators,
    );
    this.reducedCosts = new Float64Array(count * routes);
    this.slotChanges = new Float64Array(count * routes);
    this.lenderPrices = new Float64Array(count * operators);
    this.lenderChanges = new Float64Array(count * operators);
    this.prices = new Float64Array(operators);
    this.diagonal = new Float64Array(operators).fill(NO_CELL);
    this.rhs = this.priceChanges = new Float64Array(operators);
    this.budgets = new Float64Array(operators);
    this.lenderTheta = new Float64Array(operators);
    this.dEta0 = new Float64Array(operators);
    this.theta = new Float64Array(routes);
    this.dS0 = new Float64Array(routes);
    this.excess = new Float64Array(operators);
    this.factors = new Float64Array(routes);
    this.tollCoupling = new Float64Array(pairs.length * operators);
    this.tollResponse = new Float64Array(pairs.length * operators);
    this.pair = new Int32Array(routes);
    this.sign = new Float64Array(routes);
    for (const [pair, [first, second]] of pairs.entries()) {
      this.pair[first * operators + second] = this.pair[second * operators + first] = pair;
    }
  }

  /** Starts each η a little above the highest of `prices`. */
  start(stage: number, mu: number): void {
    const { operators, prices } = this;
    const highest = Math.max(...prices);
    for (let from = 0, row = stage * operators; from < operators; from++, row++) {
      this.lenderPrices[row] = highest + (stageLength(this.stages, stage) * mu * operators) / this.supply[from];
      for (let to = 0; to < operators; to++)
        this.reducedCosts[row * operators + to] = this.lenderPrices[row] - prices[to];
    }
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

  /** Eliminates the stage's routes and lenders into the cells' rows, and factorises diagonal + L. */
  linearise(stage: number, tolls: Float64Array, mu: number): void {
    const { operators, slots, reducedCosts, prices, rhs, theta, dS0, factors } = this;
    const first = stage * operators * operators;
    const target = stageLength(this.stages, stage) * mu;
    const weight = stageWeight(this.stages, stage);
    for (let route = 0; route < factors.length; route++) factors[route] = 0;
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      const eta = this.lenderPrices[stage * operators + from];
      let total = 0;
      let residual = -this.supply[from];
      for (let to = 0, route = row; to < operators; to++, route++) {
        this.sign[route] = weight * Math.sign(to - from);
        const reducedCost = eta + this.onRoute(tolls, route) - prices[to];
        theta[route] = slots[first + route] / reducedCosts[first + route];
        dS0[route] = target / reducedCosts[first + route] - theta[route] * reducedCost;
        total += theta[route];
        residual += slots[first + route] + dS0[route];
      }
      this.lenderTheta[from] = total;
      this.dEta0[from] = residual / total;
      for (let to = 0; to < operators; to++) {
        const share = theta[row + to] / total;
        dS0[row + to] -= share * residual;
        rhs[to] -= dS0[row + to];
        for (let other = 0; other < to; other++) factors[to * operators + other] -= share * theta[row + other];
      }
    }
    for (let to = 0; to < operators; to++) this.excess[to] = this.diagonal[to];
    factoriseLaplacian(factors, operators, this.excess);
  }

  /** Multiplies the `operators` values from `start` by (diagonal + L)⁻¹. */
  solve(values: Float64Array, start = 0): void {
    substitute(this.factors, this.operators, values, start);
  }

  /** Eliminates the linearised stage into the tolls' system. */
  eliminate(stage: number, { matrix, rhs: tollRhs, totals }: TollSystem): void {
    const { operators, theta, sign, pair, tollCoupling, tollResponse, rhs } = this;
    const pairs = tollRhs.length;
    const first = stage * operators * operators;
    for (let index = 0; index < tollCoupling.length; index++) tollCoupling[index] = 0;
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      for (let to = 0, route = row; to < operators; to++, route++) {
        totals[Total.complementarity] += this.slots[first + route] * this.reducedCosts[first + route];
        if (to === from) continue;
        const own = pair[route];
        const share = theta[route] / this.lenderTheta[from];
        tollRhs[own] += sign[route] * (this.slots[first + route] + this.dS0[route]);
        for (let other = 0; other < operators; other++) {
          if (other === to) continue;
          const link = share * theta[row + other];
          tollCoupling[own * operators + to] += sign[route] * link;
          tollCoupling[own * operators + other] -= sign[route] * link;
          matrix[own * pairs + own] += sign[route] * sign[route] * link;
          if (other !== from && pair[row + other] < own)
            matrix[own * pairs + pair[row + other]] -= sign[route] * sign[row + other] * link;
        }
      }
    }
    totals[Total.weights] += stageLength(this.stages, stage) * operators * operators;
    for (let own = 0, at = 0; own < pairs; own++, at += operators) {
      for (let to = 0; to < operators; to++) tollResponse[at + to] = tollCoupling[at + to];
      this.solve(tollResponse, at);
      for (let to = 0; to < operators; to++) tollRhs[own] += tollResponse[at + to] * rhs[to];
      for (let other = 0, from = 0; other <= own; other++, from += operators) {
        let sum = 0;
        for (let to = 0; to < operators; to++) sum += tollResponse[at + to] * tollCoupling[from + to];
        matrix[own * pairs + other] -= sum;
      }
    }
  }

  /** Finds the linearised stage's direction for this dy, and adds it to the ratio test. */
  backSubstitute(stage: number, tollChanges: Float64Array, mu: number, ratioTest: RatioTest): void {
    const { operators, theta, rhs, priceChanges, slots, slotChanges } = this;
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      let mean = 0;
      for (let route = row; route < row + operators; route++) mean += theta[route] * this.onRoute(tollChanges, route);
      mean /= this.lenderTheta[from];
      for (let to = 0; to < operators; to++) rhs[to] += theta[row + to] * (this.onRoute(tollChanges, row + to) - mean);
    }
    this.solve(rhs);
    for (let from = 0, row = 0; from < operators; from++, row += operators) {
      let mean = 0;
      for (let to = 0; to < operators; to++)
        mean += theta[row + to] * (priceChanges[to] - this.onRoute(tollChanges, row + to));
      mean /= this.lenderTheta[from];
      this.lenderChanges[stage * operators + from] = this.dEta0[from] + mean;
      for (let to = 0, route = row, at = stage * operators * operators + row; to < operators; to++, route++, at++) {
        slotChanges[at] = this.dS0[route] + theta[route] * (priceChanges[to] - this.onRoute(tollChanges, route) - mean);
        const costChange = this.reducedCostChange(at, stageLength(this.stages, stage) * mu);
        ratioTest.note(Products.sharing, slots[at], slotChanges[at], this.reducedCosts[at], costChange);
      }
    }
  }

  private reducedCostChange(at: number, target: number): number {
    return (target - this.reducedCosts[at] * (this.slots[at] + this.slotChanges[at])) / this.slots[at];
  }

  /** Moves every stage along the direction that was found for `mu`. */
  takeStep(mu: number, stepLength: number): void {
    const { slots, reducedCosts, lenderPrices } = this;
    for (let stage = 0, at = 0; at < slots.length; stage++) {
      const target = stageLength(this.stages, stage) * mu;
      for (const end = at + this.theta.length; at < end; at++) {
        reducedCosts[at] = stepped(reducedCosts[at], stepLength * this.reducedCostChange(at, target));
        slots[at] = stepped(slots[at], stepLength * this.slotChanges[at]);
      }
    }
    for (let at = 0; at < lenderPrices.length; at++) lenderPrices[at] += stepLength * this.lenderChanges[at];
  }
}
