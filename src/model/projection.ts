import { ownedSlots, type SharingLimits } from './network.js';
import { PairBalancer } from './pair-balancer.js';
import { type Sharing, sharingSize } from './sharing.js';

/** Stands for the curvature along a direction in which no slots respond. The line search sets the real step. */
const LEAST_CURVATURE = 1e-9;
/** Conjugate gradients stop when the square of the remainder has fallen to this share. */
const SOLVED = 1e-8;
/** A line search ends once the slope is within these shares of its first. */
const FLAT = { rising: 0.5, falling: 1e-3 };
const MOST_NEWTON_STEPS = 20_000;

/**
 * The exact Euclidean projection onto Ω, (17) and (18), with no memory allocated per call.
 *
 * Lower each lender's row by a threshold θ ≥ 0, and every pair of operators can balance its lending alone. The dual in θ
 * is concave, smooth and piecewise quadratic, and its gradient is what the rows give beyond their supply. So Newton's
 * method with a line search lands on its top. It ends on the optimality conditions, not on a step count.
 */
export class Projector {
  private readonly balancer: PairBalancer;
  private readonly point: Sharing;
  /** The rest are by row of S. */
  private readonly supply: Float64Array;
  private readonly thresholds: Float64Array;
  private readonly origin: Float64Array;
  /** 1 over the row's curvature; 0 for a row that is not full, whose threshold stays at 0. */
  private readonly scale: Float64Array;
  private readonly direction: Float64Array;
  private readonly remainder: Float64Array;
  private readonly conjugate: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly limits: SharingLimits) {
    const { operators, regions } = limits;
    const byRow = (): Float64Array => new Float64Array(regions * operators);
    this.balancer = new PairBalancer(limits);
    this.point = new Float64Array(sharingSize(limits));
    this.supply = byRow().map((_, row) => ownedSlots(limits, Math.floor(row / operators), row % operators));
    this.thresholds = byRow();
    this.origin = byRow();
    this.scale = byRow();
    this.direction = byRow();
    this.remainder = byRow();
    this.conjugate = byRow();
    this.product = byRow();
  }

  /** Replaces `sharing` with the nearest point of Ω. */
  project(sharing: Sharing): void {
    const { point, thresholds, balancer } = this;
    let magnitude = this.limits.slotsPerPeriod;
    for (let index = 0; index < point.length; index++) {
      point[index] = sharing[index];
      magnitude = Math.max(magnitude, Math.abs(sharing[index]));
    }
    if (!Number.isFinite(magnitude)) throw new RangeError('Cannot project a sharing that holds NaN or infinity.');
    const tolerance = 2e-15 * magnitude * (this.limits.operators + this.limits.regions);
    // The last point's thresholds would be no better a start, and would make an answer depend on the points before it.
    for (let row = 0; row < thresholds.length; row++) thresholds[row] = 0;
    for (let pair = 0; pair < balancer.tolls.length; pair++) balancer.tolls[pair] = 0;
    balancer.balance(point, thresholds, sharing);
    for (let step = 0; this.worstExcess() > tolerance; step++) {
      if (step === MOST_NEWTON_STEPS) throw new Error('The projection onto Ω did not converge.');
      this.solveNewtonSystem();
      this.searchLine(sharing, tolerance);
    }
  }

  /** Sets `remainder` to the gradient, where a threshold can follow it. Returns the largest breach of the optimality conditions. */
  private worstExcess(): number {
    const { thresholds, supply, remainder } = this;
    const { rowSums } = this.balancer;
    let worst = 0;
    for (let row = 0; row < supply.length; row++) {
      const excess = rowSums[row] - supply[row];
      remainder[row] = excess > 0 || thresholds[row] > 0 ? excess : 0;
      worst = Math.max(worst, Math.abs(remainder[row]));
    }
    return worst;
  }

  /** Sets `product` to how fast the rows' sums fall along `vector`, and returns vector · product. */
  private curvatureAlong(vector: Float64Array): number {
    const { product } = this;
    this.balancer.fallAlong(vector, product);
    let curvature = 0;
    for (let row = 0; row < product.length; row++) curvature += product[row] * vector[row];
    return curvature;
  }

  /** Conjugate gradients over the full rows, scaled by their own curvatures. */
  private solveNewtonSystem(): void {
    const { direction, remainder, conjugate, product, scale, thresholds, balancer } = this;
    const rows = direction.length;
    let norm = 0;
    for (let row = 0; row < rows; row++) {
      scale[row] = remainder[row] > 0 || thresholds[row] > 0 ? 1 / (balancer.ownFall[row] || 1) : 0;
      direction[row] = 0;
      conjugate[row] = scale[row] * remainder[row];
      norm += conjugate[row] * remainder[row];
    }
    const enough = norm * SOLVED;
    for (let round = 0; round < 2 * rows && norm > enough; round++) {
      const curvature = this.curvatureAlong(conjugate);
      let least = 0;
      for (let row = 0; row < rows; row++) least += LEAST_CURVATURE * conjugate[row] * conjugate[row];
      const length = norm / Math.max(curvature, least);
      let nextNorm = 0;
      for (let row = 0; row < rows; row++) {
        direction[row] += length * conjugate[row];
        remainder[row] -= length * product[row];
        nextNorm += scale[row] * remainder[row] * remainder[row];
      }
      if (curvature < least) return;
      for (let row = 0; row < rows; row++)
        conjugate[row] = scale[row] * remainder[row] + (nextNorm / norm) * conjugate[row];
      norm = nextNorm;
    }
  }

  /** How fast the dual rises along the direction. */
  private slope(): number {
    const { direction, supply } = this;
    const { rowSums } = this.balancer;
    let slope = 0;
    for (let row = 0; row < supply.length; row++) slope += direction[row] * (rowSums[row] - supply[row]);
    return slope;
  }

  /** Takes the thresholds this far along the direction, but not below 0. */
  private moveTo(step: number, nearest: Sharing): void {
    const { thresholds, origin, direction } = this;
    for (let row = 0; row < origin.length; row++) {
      const atZero = direction[row] < 0 && step >= -origin[row] / direction[row];
      thresholds[row] = atZero ? 0 : Math.max(0, origin[row] + step * direction[row]);
    }
    this.balancer.balance(this.point, thresholds, nearest);
  }

  /** Finds about where the dual stops rising, up to the first step that brings a threshold to 0. */
  private searchLine(nearest: Sharing, tolerance: number): void {
    const { thresholds, origin, direction } = this;
    let size = 0;
    let longest = Infinity;
    for (let row = 0; row < origin.length; row++) {
      origin[row] = thresholds[row];
      if (direction[row] < 0 && origin[row] === 0) direction[row] = 0;
      if (direction[row] < 0) longest = Math.min(longest, -origin[row] / direction[row]);
      size = Math.max(size, Math.abs(direction[row]));
    }
    const first = this.slope();
    const rounding = 0.1 * tolerance * size;
    let low = 0;
    let high = Infinity;
    for (let round = 0, step = Math.min(1, longest); round < 200; round++) {
      this.moveTo(step, nearest);
      const slope = this.slope();
      if (slope > 0) low = step;
      else high = step;
      const isFlat = slope <= FLAT.rising * first && slope >= -FLAT.falling * first - rounding;
      if (isFlat || low === longest || high - low <= 1e-15 * low) return;
      const newton = step + slope / this.curvatureAlong(direction);
      const isSafe = newton > low && newton < high && round % 8 !== 7;
      step = Math.min(longest, high === Infinity ? 4 * step : isSafe ? newton : (low + high) / 2);
    }
  }
}
