import { operatorPairs, type SharingLimits } from './network.js';
import { type Sharing, sharingSize } from './sharing.js';

const MOST_STEPS = 200;

/**
 * The half of the projection that keeps (2) and (7). Each lender's row of a point is lowered by its threshold. Every
 * pair of operators then finds for itself the toll that brings its net lending within ζ, and what falls below 0 is cut off.
 */
export class PairBalancer {
  /** By row of S: the sum of its slots, and how fast that falls with its own threshold. */
  readonly rowSums: Float64Array;
  readonly ownFall: Float64Array;
  /** By pair, and the start of the next search. A toll lowers what the first gives the second, and raises what it gets back. */
  readonly tolls: Float64Array;
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  /** By region, for the pair in hand: what each would give the other at no toll. */
  private readonly there: Float64Array;
  private readonly back: Float64Array;
  /** By row: how many of its gifts are above 0. */
  private readonly gifts: Float64Array;
  /** For each pair that is held at ζ, the rows of its gifts above 0: the first's, and as −1 − row the second's. */
  private readonly heldRows: Int32Array;
  private readonly heldEnds: Int32Array;
  private held = 0;

  constructor(private readonly limits: SharingLimits) {
    const { operators, regions } = limits;
    const pairs = operatorPairs(operators);
    this.first = Int32Array.from(pairs, ([first]) => first);
    this.second = Int32Array.from(pairs, ([, second]) => second);
    this.tolls = new Float64Array(pairs.length);
    this.there = new Float64Array(regions);
    this.back = new Float64Array(regions);
    this.rowSums = new Float64Array(regions * operators);
    this.ownFall = new Float64Array(regions * operators);
    this.gifts = new Float64Array(regions * operators);
    this.heldRows = new Int32Array(sharingSize(limits));
    this.heldEnds = new Int32Array(pairs.length);
  }

  /** Writes to `nearest` the balanced sharing that is nearest to `point` under these thresholds. */
  balance(point: Sharing, thresholds: Float64Array, nearest: Sharing): void {
    const { rowSums, ownFall, gifts, tolls, there, back, heldRows, heldEnds } = this;
    const { operators, regions, balanceBounds } = this.limits;
    for (let region = 0, row = 0; region < regions; region++) {
      for (let own = 0; own < operators; own++, row++) {
        const kept = point[row * operators + own] - thresholds[row];
        rowSums[row] = nearest[row * operators + own] = kept > 0 ? kept : 0;
        ownFall[row] = gifts[row] = kept > 0 ? 1 : 0;
      }
    }
    let listed = 0;
    this.held = 0;
    for (let pair = 0; pair < tolls.length; pair++) {
      const first = this.first[pair];
      const second = this.second[pair];
      let net = 0;
      for (let region = 0, row = 0; region < regions; region++, row += operators) {
        const given = point[(row + first) * operators + second] - thresholds[row + first];
        const returned = point[(row + second) * operators + first] - thresholds[row + second];
        there[region] = given;
        back[region] = returned;
        net += (given > 0 ? given : 0) - (returned > 0 ? returned : 0);
      }
      const bound = balanceBounds[first * operators + second];
      const isHeld = Math.abs(net) > bound || bound === 0;
      if (Math.abs(net) > bound) this.findToll(pair, net > 0 ? 1 : -1, bound);
      else tolls[pair] = 0;
      const start = listed;
      for (let region = 0, row = 0; region < regions; region++, row += operators) {
        const given = there[region] - tolls[pair];
        const returned = back[region] + tolls[pair];
        nearest[(row + first) * operators + second] = given > 0 ? given : 0;
        nearest[(row + second) * operators + first] = returned > 0 ? returned : 0;
        if (given > 0) {
          rowSums[row + first] += given;
          heldRows[listed++] = row + first;
        }
        if (returned > 0) {
          rowSums[row + second] += returned;
          heldRows[listed++] = -1 - row - second;
        }
      }
      const fall = isHeld ? 1 - 1 / (listed - start) : 1;
      for (let at = start; at < listed; at++) {
        const row = heldRows[at] ^ (heldRows[at] >> 31);
        gifts[row]++;
        ownFall[row] += fall;
      }
      if (isHeld && listed > start) heldEnds[this.held++] = listed;
      else listed = start;
    }
  }

  /** Net lending is piecewise linear in the toll, so a Newton step that keeps the same gifts above 0 is exact. */
  private findToll(pair: number, side: number, bound: number): void {
    const lent = side > 0 ? this.there : this.back;
    const borrowed = side > 0 ? this.back : this.there;
    let low = 0;
    let high = 0;
    for (let region = 0; region < lent.length; region++) if (lent[region] > high) high = lent[region];
    let toll = side * this.tolls[pair];
    if (!(toll > 0 && toll < high)) toll = 0;
    for (let step = 0, lastPiece = Number.NaN; step < MOST_STEPS; step++) {
      let excess = -bound;
      let lending = 0;
      let borrowing = 0;
      for (let region = 0; region < lent.length; region++) {
        if (lent[region] > toll) {
          excess += lent[region] - toll;
          lending++;
        }
        if (borrowed[region] > -toll) {
          excess -= borrowed[region] + toll;
          borrowing++;
        }
      }
      // As the toll rises, the one count only falls and the other only rises.
      const piece = borrowing - lending;
      if (piece === lastPiece || excess === 0) break;
      if (excess > 0) low = toll;
      else high = toll;
      const newton = toll + excess / (lending + borrowing);
      const isSafe = newton === toll || (newton > low && newton < high) || (newton === high && step === 0);
      lastPiece = isSafe ? piece : Number.NaN;
      toll = isSafe ? newton : (low + high) / 2;
      if (!isSafe && (toll === low || toll === high)) break;
    }
    this.tolls[pair] = side * toll;
  }

  /** Sets `falls` to how fast the rows' sums fall as the thresholds rise along `vector`, with the tolls following. */
  fallAlong(vector: Float64Array, falls: Float64Array): void {
    const { gifts, heldRows, heldEnds, held } = this;
    for (let row = 0; row < falls.length; row++) falls[row] = gifts[row] * vector[row];
    for (let pair = 0, start = 0; pair < held; start = heldEnds[pair++]) {
      const end = heldEnds[pair];
      let mean = 0;
      for (let at = start; at < end; at++) mean += heldRows[at] < 0 ? -vector[~heldRows[at]] : vector[heldRows[at]];
      mean /= end - start;
      for (let at = start; at < end; at++) {
        if (heldRows[at] < 0) falls[~heldRows[at]] += mean;
        else falls[heldRows[at]] -= mean;
      }
    }
  }
}
