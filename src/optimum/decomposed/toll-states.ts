import { operatorPairs } from '../../model/network.js';
import { type Problem, stageCount } from '../problem/problem.js';
import { factorise, substitute } from './ldl.js';
import { moved, Pairs, type Reach } from './reach.js';
import { type Tally, Total } from './tally.js';

/** A ζ of 0 would leave no interior. The schedule is trimmed to the true one. */
const LEAST_BALANCE_BOUND = 1e-9;

/** One side of (7) for one pair: the room left before ζ, and its multiplier. */
interface Side {
  readonly sign: 1 | -1;
  room: number;
  dual: number;
  roomChange: number;
  dualChange: number;
}

/** The rows of (7) in an iterate. A pair's toll is the difference of its two sides' multipliers. */
export class TollStates {
  /** By pair; none if S is given. */
  readonly tolls: Float64Array;
  readonly changes: Float64Array;
  private readonly sides: readonly (readonly [Side, Side])[];
  private readonly bounds: readonly number[];
  /** Of each side in the barrier. */
  private readonly weight: number;

  constructor(
    private readonly problem: Problem,
    barrier: number,
  ) {
    const { operators, regions, slotsPerPeriod, balanceBounds } = problem.network;
    const pairs = problem.givenSharing ? [] : operatorPairs(operators);
    this.weight = problem.packets.periods;
    this.bounds = pairs.map(([from, to]) => {
      const bound = Math.max(LEAST_BALANCE_BOUND, balanceBounds[from * operators + to]);
      // Nobody can lend more than it has.
      return stageCount(problem) * Math.min(bound, 2 * regions * slotsPerPeriod);
    });
    this.sides = this.bounds.map((room) => {
      const side = { room, dual: (this.weight * barrier) / room, roomChange: 0, dualChange: 0 };
      return [
        { ...side, sign: 1 },
        { ...side, sign: -1 },
      ];
    });
    this.tolls = new Float64Array(pairs.length);
    this.changes = new Float64Array(pairs.length);
  }

  /** Solves the system that the regions have left, and notes how far its direction could go. */
  aim({ matrix, load, totals }: Tally, barrier: number, reach: Reach): void {
    const { tolls, changes, bounds } = this;
    const aim = this.weight * barrier;
    const terms = this.sides.map(([upper, lower], pair) => {
      const net = (lower.room - upper.room) / 2;
      const spread = bounds[pair] - (upper.room + lower.room) / 2;
      const resting = ({ room, dual }: Side): number => (aim - dual * spread) / room;
      const ease = 1 / (upper.dual / upper.room + lower.dual / lower.room);
      const drift = resting(upper) - resting(lower) - tolls[pair];
      matrix[pair * (tolls.length + 1)] += ease;
      changes[pair] = load[pair] + ease * drift - net;
      return { spread, ease, drift };
    });
    factorise(matrix, tolls.length);
    substitute(matrix, tolls.length, changes);
    for (const [pair, { spread, ease, drift }] of terms.entries()) {
      for (const side of this.sides[pair]) {
        side.roomChange = spread - side.sign * ease * (changes[pair] - drift);
        side.dualChange = (aim - side.dual * (side.room + side.roomChange)) / side.room;
        reach.note(Pairs.tolls, side.room, side.roomChange, side.dual, side.dualChange);
        totals[Total.products] += side.room * side.dual;
        totals[Total.weights] += this.weight;
      }
    }
  }

  walk(step: number): void {
    for (const [pair, sides] of this.sides.entries()) {
      this.tolls[pair] += step * this.changes[pair];
      for (const side of sides) {
        side.room = moved(side.room, step * side.roomChange);
        side.dual = moved(side.dual, step * side.dualChange);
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
