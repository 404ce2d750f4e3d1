import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { RULES } from '../guarantees/rules.js';
import { packetsOfClient } from '../packets.js';
import type { Problem } from '../problem.js';
import { moved, Pairs, type Reach } from './reach.js';
import { Total } from './tally.js';

const FIRST_WEIGHT = 10;
/** A client's pairs weigh this much in the barrier for each of its packets, so that longer runs take no more steps. */
const BARRIER_PER_PACKET = 0.1;
/** An allowance of 0 would leave no interior. */
const LEAST_ALLOWANCE = SHORTFALL_TOLERANCE / 5;

/**
 * A cell's clients in an iterate. Each has the row Σ shortfall + spare = allowance + tail · α with the multiplier μ, and
 * where the guarantee lets α move, the pair (α, its multiplier). Their unknowns are dμ, or dμ and dα, client by client.
 */
export class ClientStates {
  /** Unknowns for each client. */
  readonly width: number;
  /** By client. */
  readonly weights: Float64Array;
  readonly alphas: Float64Array;
  readonly weightChanges: Float64Array;
  readonly alphaChanges: Float64Array;
  /** μ after a whole step. */
  readonly aimedWeights: Float64Array;
  /** The true shortfall, which packets add to. */
  readonly shortfalls: Float64Array;
  /** The Newton equations before any round is eliminated: by unknown, and by client the entry between μ and α. */
  readonly diagonal: Float64Array;
  readonly load: Float64Array;
  readonly crossTerms: Float64Array;
  /** The first `count` unknowns that the latest round is coupled to, in rising order, and how strongly. */
  readonly coupled: Int32Array;
  readonly couplings: Float64Array;
  count = 0;
  private readonly spares: Float64Array;
  private readonly alphaDuals: Float64Array;
  private readonly packets: Float64Array;
  private readonly allowances: Float64Array;
  private readonly tailShare: number;

  constructor({ network, packets, guarantee, allowances }: Problem, cell: number, barrier: number) {
    const { clients, firstClient } = network.cells[cell];
    const byClient = (value: (own: number) => number = () => 0): Float64Array =>
      Float64Array.from({ length: clients }, (_, own) => value(own));
    this.tailShare = RULES[guarantee].choosesAlpha ? network.guarantee.missRate : 0;
    this.width = this.tailShare > 0 ? 2 : 1;
    this.packets = byClient((own) => packetsOfClient(packets, firstClient + own).length);
    this.allowances = byClient((own) => Math.max(LEAST_ALLOWANCE, allowances[firstClient + own]));
    this.weights = byClient(() => FIRST_WEIGHT);
    this.spares = byClient((own) => (this.barrierWeight(own) * barrier) / FIRST_WEIGHT);
    this.alphas = byClient(() => (this.width === 2 ? 0.3 * barrier : 0));
    this.alphaDuals = byClient((own) => this.barrierWeight(own) / 0.3);
    this.weightChanges = byClient();
    this.alphaChanges = byClient();
    this.aimedWeights = byClient();
    this.shortfalls = byClient();
    this.crossTerms = byClient();
    this.diagonal = new Float64Array(this.width * clients);
    this.load = new Float64Array(this.width * clients);
    this.coupled = new Int32Array(this.width * clients);
    this.couplings = new Float64Array(this.width * clients);
  }

  private barrierWeight(own: number): number {
    return BARRIER_PER_PACKET * (this.packets[own] + 1);
  }

  /** Begins the equations with the clients' own terms. */
  linearise(barrier: number, totals: Float64Array): void {
    const { weights, spares, alphas, alphaDuals, diagonal, load, width } = this;
    this.shortfalls.fill(0);
    for (let own = 0; own < weights.length; own++) {
      const row = width * own;
      if (this.packets[own] === 0) {
        diagonal.fill(1, row, row + width);
        continue;
      }
      const aim = this.barrierWeight(own) * barrier;
      const tail = this.tailShare * this.packets[own];
      diagonal[row] = spares[own] / weights[own];
      load[row] = aim / weights[own] - this.allowances[own] - tail * alphas[own];
      totals[Total.products] += weights[own] * spares[own] + alphas[own] * alphaDuals[own];
      totals[Total.weights] += width * this.barrierWeight(own);
      if (width === 1) continue;
      this.crossTerms[own] = tail;
      diagonal[row + 1] = -alphaDuals[own] / alphas[own];
      load[row + 1] = -aim / alphas[own] - tail * weights[own];
    }
  }

  /** Call once every round is linearised. */
  addOverrun(totals: Float64Array): void {
    for (const [own, shortfall] of this.shortfalls.entries()) {
      const overrun = shortfall - this.allowances[own] - this.tailShare * this.packets[own] * this.alphas[own];
      if (overrun <= 0) continue;
      totals[Total.overrun] += overrun;
      totals[Total.pricedOverrun] += overrun * this.weights[own];
    }
  }

  /** The latest round's couplings times the unknowns in `values` from `start`. */
  pull(values: Float64Array, start: number): number {
    const { coupled, couplings } = this;
    let sum = 0;
    for (let k = 0; k < this.count; k++) sum += couplings[k] * values[start + coupled[k]];
    return sum;
  }

  /** Adds `factor` times the latest round's couplings to the unknowns in `values` from `start`. */
  push(values: Float64Array, start: number, factor: number): void {
    const { coupled, couplings } = this;
    for (let k = 0; k < this.count; k++) values[start + coupled[k]] += factor * couplings[k];
  }

  /** Takes the solved unknowns from `start` as the direction. */
  aim(changes: Float64Array, start: number): void {
    for (let own = 0; own < this.weights.length; own++) {
      this.weightChanges[own] = changes[start + this.width * own];
      this.aimedWeights[own] = this.weights[own] + this.weightChanges[own];
      if (this.width === 2) this.alphaChanges[own] = changes[start + 2 * own + 1];
    }
  }

  /** Goes `step` of the way along the direction; or, given `reach`, only notes how far it could go. */
  walk(barrier: number, step: number, reach?: Reach): void {
    const walkPairs = (values: Float64Array, changes: Float64Array, duals: Float64Array): void => {
      for (let own = 0; own < values.length; own++) {
        if (this.packets[own] === 0) continue;
        const dualChange =
          (this.barrierWeight(own) * barrier - duals[own] * (values[own] + changes[own])) / values[own];
        if (reach) reach.note(Pairs.clients, values[own], changes[own], duals[own], dualChange);
        else {
          values[own] = moved(values[own], step * changes[own]);
          duals[own] = moved(duals[own], step * dualChange);
        }
      }
    };
    walkPairs(this.weights, this.weightChanges, this.spares);
    if (this.width === 2) walkPairs(this.alphas, this.alphaChanges, this.alphaDuals);
  }
}
