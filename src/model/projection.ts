import { operatorPairs, ownedSlots, type SharingLimits } from './network.js';
import { netLending, type Sharing, sharingSize } from './sharing.js';
import { TollResponse } from './toll-response.js';

/** Keeps the Newton system solvable where no slots respond to a toll; the line search sets the real step. */
const RIDGE = 1e-7;
const MAX_NEWTON_STEPS = 20_000;
/** From this many operators and regions, conjugate gradients take enough rounds to repay summing their matrix first. */
const LARGE = 12;

/**
 * The exact Euclidean projection onto Ω, (17) and (18), with no memory allocated per call.
 *
 * Put a toll y on each pair's net lending, and every lender's row becomes its own projection onto
 * {s ≥ 0, Σs ≤ what it owns}. The dual in y is concave and piecewise quadratic, so Newton's method with an exact line search
 * lands on its top. It ends on the optimality conditions, not on a step count.
 */
export class Projector {
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly bound: Float64Array;
  private readonly toll: Float64Array;
  /** +1 or −1 where a pair is held at +ζ or −ζ, 0 where it is free. */
  private readonly side: Float64Array;
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly remainder: Float64Array;
  private readonly conjugate: Float64Array;
  private readonly product: Float64Array;
  /** By row of S: what it may sum to, and whether it does. */
  private readonly supply: Float64Array;
  private readonly rowIsFull: Uint8Array;
  private readonly point: Sharing;
  private readonly nearest: Sharing;
  private readonly response: Sharing;
  private readonly tollMatrix: Float64Array;
  private readonly summedResponse: TollResponse | undefined;

  constructor(private readonly limits: SharingLimits) {
    const { operators, regions, balanceBounds } = limits;
    const pairs = operatorPairs(operators);
    const byPair = (): Float64Array => new Float64Array(pairs.length);
    this.from = Int32Array.from(pairs, ([from]) => from);
    this.to = Int32Array.from(pairs, ([, to]) => to);
    this.bound = Float64Array.from(pairs, ([from, to]) => balanceBounds[from * operators + to]);
    this.toll = byPair();
    this.side = byPair();
    this.residual = byPair();
    this.direction = byPair();
    this.remainder = byPair();
    this.conjugate = byPair();
    this.product = byPair();
    this.supply = new Float64Array(regions * operators).map((_, row) =>
      ownedSlots(limits, Math.floor(row / operators), row % operators),
    );
    this.rowIsFull = new Uint8Array(regions * operators);
    this.point = new Float64Array(sharingSize(limits));
    this.nearest = new Float64Array(sharingSize(limits));
    this.response = new Float64Array(sharingSize(limits));
    this.tollMatrix = new Float64Array(operators * operators);
    this.summedResponse = Math.min(operators, regions) >= LARGE ? new TollResponse(limits) : undefined;
  }

  /** Replaces `sharing` with the nearest point of Ω. */
  project(sharing: Sharing): void {
    const { point, nearest, toll, direction } = this;
    let magnitude = this.limits.slotsPerPeriod;
    for (let index = 0; index < point.length; index++) {
      point[index] = sharing[index];
      magnitude = Math.max(magnitude, Math.abs(sharing[index]));
    }
    if (!Number.isFinite(magnitude)) throw new RangeError('Cannot project a sharing that holds NaN or infinity.');
    const tolerance = 2e-14 * magnitude * this.limits.regions;
    for (let pair = 0; pair < toll.length; pair++) toll[pair] = direction[pair] = 0;
    this.projectRows(0);
    for (let step = 0; this.measureResiduals() > tolerance; step++) {
      if (step === MAX_NEWTON_STEPS) throw new Error('The projection onto Ω did not converge.');
      this.summedResponse?.sum(nearest, this.rowIsFull);
      do this.solveNewtonSystem();
      while (this.releaseWrongSides());
      this.searchLine(tolerance);
    }
    for (let index = 0; index < point.length; index++) sharing[index] = nearest[index];
  }

  private spread(base: Float64Array, step: number): void {
    const { operators } = this.limits;
    for (let pair = 0; pair < base.length; pair++) {
      const value = base[pair] + step * this.direction[pair];
      this.tollMatrix[this.from[pair] * operators + this.to[pair]] = value;
      this.tollMatrix[this.to[pair] * operators + this.from[pair]] = -value;
    }
  }

  /** Every row's projection at the tolls `toll + step · direction`, by Michelot's thresholding. */
  private projectRows(step: number): void {
    const { point, nearest, tollMatrix, supply, rowIsFull } = this;
    const { operators } = this.limits;
    this.spread(this.toll, step);
    for (let row = 0; row < rowIsFull.length; row++) {
      const start = row * operators;
      const tolls = (row % operators) * operators;
      for (let to = 0; to < operators; to++) nearest[start + to] = point[start + to] - tollMatrix[tolls + to];
      let threshold = 0;
      for (;;) {
        let sum = 0;
        let count = 0;
        for (let index = start; index < start + operators; index++) {
          if (nearest[index] <= threshold) continue;
          sum += nearest[index];
          count++;
        }
        const raised = (sum - supply[row]) / count;
        if (!(raised > threshold)) break;
        threshold = raised;
      }
      rowIsFull[row] = threshold > 0 ? 1 : 0;
      for (let index = start; index < start + operators; index++) {
        nearest[index] = Math.max(0, nearest[index] - threshold);
      }
    }
  }

  /** Chooses the pairs to hold at a bound, and returns the largest breach of the optimality conditions. */
  private measureResiduals(): number {
    let worst = 0;
    for (let pair = 0; pair < this.toll.length; pair++) {
      const net = netLending(this.limits, this.nearest, this.from[pair], this.to[pair]);
      const bound = this.bound[pair];
      const side = Math.sign(this.toll[pair]) || (Math.abs(net) > bound || bound === 0 ? Math.sign(net) || 1 : 0);
      this.side[pair] = side;
      this.residual[pair] = side === 0 ? 0 : net - side * bound;
      worst = Math.max(worst, Math.abs(this.residual[pair]));
    }
    return worst;
  }

  /** Sets `product` to how fast the held pairs' net lending falls along `vector`, and returns vector · product. */
  private curvature(vector: Float64Array): number {
    const { nearest, response, tollMatrix, rowIsFull, product } = this;
    const { operators } = this.limits;
    this.spread(vector, 0);
    for (let row = 0; row < rowIsFull.length; row++) {
      const start = row * operators;
      const tolls = (row % operators) * operators;
      let sum = 0;
      let count = 0;
      for (let to = 0; to < operators; to++) {
        if (nearest[start + to] === 0) continue;
        sum += tollMatrix[tolls + to];
        count++;
      }
      const mean = rowIsFull[row] ? sum / count : 0;
      for (let to = 0; to < operators; to++) {
        response[start + to] = nearest[start + to] === 0 ? 0 : tollMatrix[tolls + to] - mean;
      }
    }
    let total = 0;
    for (let pair = 0; pair < vector.length; pair++) {
      const fall = netLending(this.limits, response, this.from[pair], this.to[pair]);
      product[pair] = this.side[pair] === 0 ? 0 : fall + RIDGE * vector[pair];
      total += product[pair] * vector[pair];
    }
    return total;
  }

  /** As `curvature`, from the response summed at the start of this Newton step. */
  private summedCurvature(summed: TollResponse, vector: Float64Array): number {
    const { from, to, tollMatrix, product } = this;
    this.spread(vector, 0);
    let total = 0;
    for (let pair = 0; pair < vector.length; pair++) {
      const fall = summed.fall(tollMatrix, from[pair], to[pair]) - summed.fall(tollMatrix, to[pair], from[pair]);
      product[pair] = this.side[pair] === 0 ? 0 : fall + RIDGE * vector[pair];
      total += product[pair] * vector[pair];
    }
    return total;
  }

  /** Conjugate gradients over the held pairs. */
  private solveNewtonSystem(): void {
    const { direction, remainder, conjugate, product, residual, summedResponse } = this;
    const pairs = direction.length;
    let norm = 0;
    for (let pair = 0; pair < pairs; pair++) {
      direction[pair] = 0;
      remainder[pair] = conjugate[pair] = residual[pair];
      norm += residual[pair] * residual[pair];
    }
    const enough = norm * 1e-20;
    for (let round = 0; round < 2 * pairs && norm > enough; round++) {
      const length =
        norm / (summedResponse ? this.summedCurvature(summedResponse, conjugate) : this.curvature(conjugate));
      let nextNorm = 0;
      for (let pair = 0; pair < pairs; pair++) {
        direction[pair] += length * conjugate[pair];
        remainder[pair] -= length * product[pair];
        nextNorm += remainder[pair] * remainder[pair];
      }
      for (let pair = 0; pair < pairs; pair++) conjugate[pair] = remainder[pair] + (nextNorm / norm) * conjugate[pair];
      norm = nextNorm;
    }
  }

  /** A toll of 0 may only move toward the side on which its pair is held. */
  private releaseWrongSides(): boolean {
    let released = false;
    for (let pair = 0; pair < this.toll.length; pair++) {
      if (this.toll[pair] !== 0 || this.bound[pair] === 0 || this.direction[pair] * this.side[pair] >= 0) continue;
      this.side[pair] = this.residual[pair] = 0;
      released = true;
    }
    return released;
  }

  /** The step at which a pair's toll passes 0, where the dual has a corner. */
  private stepToZero(pair: number): number {
    const crosses = this.bound[pair] > 0 && this.toll[pair] * this.direction[pair] < 0;
    return crosses ? -this.toll[pair] / this.direction[pair] : Infinity;
  }

  private searchLine(tolerance: number): void {
    const { toll, direction } = this;
    let longest = Infinity;
    let size = 0;
    let startSlope = 0;
    for (let pair = 0; pair < toll.length; pair++) {
      longest = Math.min(longest, this.stepToZero(pair));
      size = Math.max(size, Math.abs(direction[pair]));
      startSlope += direction[pair] * this.residual[pair];
    }
    const flatEnough = Math.min(1e-3 * startSlope, 0.1 * tolerance * size);
    let low = 0;
    let high = Infinity;
    let step = Math.min(1, longest);
    for (let round = 0; ; round++) {
      this.projectRows(step);
      let slope = 0;
      for (let pair = 0; pair < toll.length; pair++) {
        const net = netLending(this.limits, this.nearest, this.from[pair], this.to[pair]);
        slope += direction[pair] * (net - this.side[pair] * this.bound[pair]);
      }
      if (slope > 0) low = step;
      else high = step;
      if (Math.abs(slope) <= flatEnough || low === longest || high - low <= 1e-15 * low || round === 200) break;
      const newton = step + slope / this.curvature(direction);
      const fallback = high === Infinity ? 2 * step : (low + high) / 2;
      step = Math.min(longest, newton > low && newton < high && round % 4 !== 3 ? newton : fallback);
    }
    for (let pair = 0; pair < toll.length; pair++) {
      toll[pair] = this.stepToZero(pair) <= step ? 0 : toll[pair] + step * direction[pair];
    }
  }
}
