import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { choosesAlpha, limitsNothing } from '../guarantees/rules.js';
import { packetsOfClient } from '../problem/packets.js';
import type { Problem } from '../problem/problem.js';
import type { Arena } from './arena.js';
import * as layout from './layout.js';
import { ALPHA, CLIENT_FIELDS, WEIGHT } from './layout.js';
import { moved, Pairs, type Reach } from './reach.js';
import { Total } from './tally.js';

const FIRST_WEIGHT = 10;
/** As a share of the first barrier. */
const FIRST_ALPHA = 0.3;
/** A client's pairs weigh this much in the barrier for each of its packets, so that longer runs take no more steps. */
const BARRIER_PER_PACKET = 0.1;
/** An allowance of 0 would leave no interior. */
const LEAST_ALLOWANCE = SHORTFALL_TOLERANCE / 5;

/** None with no guarantee; dμ; or dμ and dα. With a missRate of 0 the best α is 0. */
export function unknownsPerClient(problem: Problem): number {
  if (limitsNothing(problem)) return 0;
  return choosesAlpha(problem) && problem.network.guarantee.missRate > 0 ? 2 : 1;
}

/** A client that has packets and a guarantee. Its row is Σ shortfall + spare = allowance + tail · α. */
interface Bound {
  /** Where its record starts. */
  readonly at: number;
  readonly allowance: number;
  readonly tail: number;
  /** Of each of its pairs in the barrier. */
  readonly weight: number;
  /** The partners of μ and of α: the spare, and the multiplier of α ≥ 0. */
  readonly partners: Float64Array;
}

/** By unknown: the field of its variable, and of its change. */
const VARIABLES = [
  [WEIGHT, layout.WEIGHT_CHANGE],
  [ALPHA, layout.ALPHA_CHANGE],
] as const;

/** A cell's clients in an iterate. */
export class ClientStates {
  readonly count: number;
  readonly width: number;
  /** CLIENT_FIELDS for each. */
  readonly records: Float64Array;
  private readonly bounds: Bound[] = [];

  constructor(arena: Arena, problem: Problem, cell: number, barrier: number) {
    const { network, packets, allowances } = problem;
    const { clients, firstClient } = network.cells[cell];
    this.count = clients;
    this.width = unknownsPerClient(problem);
    this.records = arena.doubles(CLIENT_FIELDS * clients);
    for (let client = firstClient, at = 0; at < this.records.length; client++, at += CLIENT_FIELDS) {
      const { offset, gain, power, base } = network.curves[client];
      const count = packetsOfClient(packets, client).length;
      const weight = BARRIER_PER_PACKET * (count + 1);
      this.records.set([offset, gain, power, base], at + layout.OFFSET);
      // A client with no packets keeps these, so that its unknowns come out as 0.
      this.records[at + layout.WEIGHT_DIAGONAL] = this.records[at + layout.ALPHA_DIAGONAL] = 1;
      if (this.width === 0 || count === 0) continue;
      this.records[at + WEIGHT] = FIRST_WEIGHT;
      this.records[at + ALPHA] = this.width === 2 ? FIRST_ALPHA * barrier : 0;
      this.bounds.push({
        at,
        allowance: Math.max(LEAST_ALLOWANCE, allowances[client]),
        tail: this.width === 2 ? network.guarantee.missRate * count : 0,
        weight,
        partners: Float64Array.of((weight * barrier) / FIRST_WEIGHT, weight / FIRST_ALPHA),
      });
    }
  }

  /** Numbers its unknowns from `first`, and returns the number after them. */
  numberFrom(first: number): number {
    for (let own = 0; own < this.count; own++)
      this.records[CLIENT_FIELDS * own + layout.UNKNOWN] = first + this.width * own;
    return first + this.width * this.count;
  }

  /** Begins the equations with the clients' own terms. */
  linearise(barrier: number, totals: Float64Array): void {
    const { records, width } = this;
    for (const { at, allowance, tail, weight, partners } of this.bounds) {
      const [mu, alpha] = [records[at + WEIGHT], records[at + ALPHA]];
      records[at + layout.SHORTFALL] = 0;
      records[at + layout.WEIGHT_DIAGONAL] = partners[0] / mu;
      records[at + layout.WEIGHT_LOAD] = (weight * barrier) / mu - allowance - tail * alpha;
      totals[Total.products] += mu * partners[0] + alpha * partners[1];
      totals[Total.weights] += width * weight;
      if (width === 1) continue;
      records[at + layout.CROSS_TERM] = tail;
      records[at + layout.ALPHA_DIAGONAL] = -partners[1] / alpha;
      records[at + layout.ALPHA_LOAD] = -(weight * barrier) / alpha - tail * mu;
    }
  }

  /** Call once every round is linearised. */
  addOverrun(totals: Float64Array): void {
    const { records } = this;
    for (const { at, allowance, tail } of this.bounds) {
      const overrun = Math.max(0, records[at + layout.SHORTFALL] - allowance - tail * records[at + ALPHA]);
      totals[Total.overrun] += overrun;
      totals[Total.pricedOverrun] += overrun * records[at + WEIGHT];
    }
  }

  /** Takes the solved unknowns as the direction. */
  aim(changes: Float64Array): void {
    const { records } = this;
    for (const { at } of this.bounds) {
      const unknown = records[at + layout.UNKNOWN];
      records[at + layout.WEIGHT_CHANGE] = changes[unknown];
      records[at + layout.AIMED_WEIGHT] = records[at + WEIGHT] + changes[unknown];
      if (this.width === 2) records[at + layout.ALPHA_CHANGE] = changes[unknown + 1];
    }
  }

  /** Goes `step` of the way along the direction; or, given `reach`, only notes how far it could go. */
  walk(barrier: number, step: number, reach?: Reach): void {
    const { records } = this;
    for (const { at, weight, partners } of this.bounds) {
      for (let part = 0; part < this.width; part++) {
        const value = records[at + VARIABLES[part][0]];
        const change = records[at + VARIABLES[part][1]];
        const partnerChange = (weight * barrier - partners[part] * (value + change)) / value;
        if (reach) reach.note(Pairs.clients, value, change, partners[part], partnerChange);
        else {
          records[at + VARIABLES[part][0]] = moved(value, step * change);
          partners[part] = moved(partners[part], step * partnerChange);
        }
      }
    }
  }
}
