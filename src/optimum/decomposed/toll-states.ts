import { operatorPairs, operatorSupplies } from '../../model/network.js';
import type { Problem } from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';
import { factorise, substitute } from './ldl.js';
import { Products, type RatioTest, stepped } from './ratio-test.js';
import { type TollSystem, Total } from './toll-system.js';

/** A ζ of 0 would leave no interior. The schedule is trimmed to the true one. */
const LEAST_BALANCE_BOUND = 1e-9;

/** One side of |net lending| ≤ ζ for one pair of operators: its slack, and its multiplier. */
interface Side {
  readonly sign: 1 | -1;
  slack: number;
  dual: number;
  slackChange: number;
  dualChange: number;
}

/** The limits on net lending, (7), in an iterate. A pair's toll y is the difference of its two sides' multipliers. */
export class TollStates {
  /** y and dy, by pair; none if S is given. */
  readonly tolls: Float64Array;
  readonly changes: Float64Array;
  private readonly sides: readonly (readonly [Side, Side])[];
  private readonly bounds: readonly number[];
  /** Each side's product is aimed at this times μ. */
  private readonly weight: number;

  constructor(
    private readonly problem: Problem,
    mu: number,
  ) {
    const { operators, balanceBounds } = problem.network;
    const owned = operatorSupplies(problem.network);
    const pairs = problem.givenSharing ? [] : operatorPairs(operators);
    this.weight = problem.packets.periods;
    this.bounds = pairs.map(([from, to]) => {
      const bound = Math.max(LEAST_BALANCE_BOUND, balanceBounds[from * operators + to]);
      // Nobody can lend more than it has.
      return stageCount(problem) * Math.min(bound, owned[from] + owned[to]);
    });
    this.sides = this.bounds.map((slack) => {
      const side = { slack, dual: (this.weight * mu) / slack, slackChange: 0, dualChange: 0 };
      return [
        { ...side, sign: 1 },
        { ...side, sign: -1 },
      ];
    });
    this.tolls = new Float64Array(pairs.length);
    this.changes = new Float64Array(pairs.length);
  }

  /** Adds the limits' own terms to the regions' Schur complement, solves it for dy, and adds that to the ratio test. */
  findDirection({ matrix, rhs, totals }: TollSystem, mu: number, ratioTest: RatioTest): void {
    const { tolls, changes, bounds } = this;
    const target = this.weight * mu;
    const terms = this.sides.map(([upper, lower], pair) => {
      const net = (lower.slack - upper.slack) / 2;
      const residual = bounds[pair] - (upper.slack + lower.slack) / 2;
      const nextDual = ({ slack, dual }: Side): number => (target - dual * residual) / slack;
      const theta = 1 / (upper.dual / upper.slack + lower.dual / lower.slack);
      const dy0 = nextDual(upper) - nextDual(lower) - tolls[pair];
      matrix[pair * (tolls.length + 1)] += theta;
      changes[pair] = rhs[pair] + theta * dy0 - net;
      return { residual, theta, dy0 };
    });
    factorise(matrix, tolls.length);
    substitute(matrix, tolls.length, changes);
    for (const [pair, { residual, theta, dy0 }] of terms.entries()) {
      for (const side of this.sides[pair]) {
        side.slackChange = residual - side.sign * theta * (changes[pair] - dy0);
        side.dualChange = (target - side.dual * (side.slack + side.slackChange)) / side.slack;
        ratioTest.note(Products.tolls, side.slack, side.slackChange, side.dual, side.dualChange);
        totals[Total.complementarity] += side.slack * side.dual;
        totals[Total.weights] += this.weight;
      }
    }
  }

  takeStep(stepLength: number): void {
    for (const [pair, sides] of this.sides.entries()) {
      this.tolls[pair] += stepLength * this.changes[pair];
      for (const side of sides) {
        side.slack = stepped(side.slack, stepLength * side.slackChange);
        side.dual = stepped(side.dual, stepLength * side.dualChange);
      }
    }
  }

  /** The toll on each slot that j gives i in one period, at `j * operators + i`. */
  byRoute(): Float64Array {
    const { operators } = this.problem.network;
    const perPeriod = stageCount(this.problem) / this.problem.packets.periods;
    const byRoute = new Float64Array(operators * operators);
    for (const [pair, [from, to]] of operatorPairs(operators).entries()) {
      byRoute[from * operators + to] = perPeriod * (this.tolls[pair] ?? 0);
      byRoute[to * operators + from] = -byRoute[from * operators + to];
    }
    return byRoute;
  }
}
