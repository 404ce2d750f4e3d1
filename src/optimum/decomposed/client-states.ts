import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { choosesAlpha, countsMisses, limitsNothing, RULES } from '../guarantees/rules.js';
import { packetsOfClient } from '../problem/packets.js';
import type { Problem } from '../problem/problem.js';
import type { KernelArena } from './arena.js';
import * as layout from './layout.js';
import { ALPHA, CLIENT_FIELDS, NU } from './layout.js';
import { Products, type RatioTest, stepped } from './ratio-test.js';
import { Total } from './toll-system.js';

const FIRST_NU = 10;
/** As a share of the first μ. */
const FIRST_ALPHA = 0.3;
/** A client's weight ω grows by this with each packet, so that longer runs take no more steps. */
const WEIGHT_PER_PACKET = 0.1;
/** An allowance of 0 would leave no interior. */
const LEAST_ALLOWANCE = SHORTFALL_TOLERANCE / 5;
/** Nor would an allowance that is all spent on packets that cannot be lifted. */
const SPARE_MISSES = 1e-2;

/** One of the kinds in layout.ts. With a missRate of 0 the best α is 0. */
export function packetKind(problem: Problem): number {
  if (limitsNothing(problem)) return layout.FREE;
  if (countsMisses(problem)) return layout.MISSABLE;
  return choosesAlpha(problem) && problem.stated.missRate > 0 ? layout.CHOSEN_KNEE : layout.FIXED_KNEE;
}

/** None with no guarantee; dν; or dν and dα. */
export function unknownsPerClient(problem: Problem): number {
  return countsMisses(problem) ? 1 : packetKind(problem);
}

/** A client that has packets and a guarantee. Its row is Σ s + e = allowance + tail · α. */
interface ClientRow {
  /** Where its record starts. */
  readonly at: number;
  readonly allowance: number;
  readonly tail: number;
  /** ω: each of its products is aimed at this times μ. */
  readonly weight: number;
  /** What ν and α are complementary to: the unused allowance e, and the multiplier β of α ≥ 0. */
  readonly complements: Float64Array;
}

/** By unknown: the field of its variable, and of its change. */
const VARIABLES = [
  [NU, layout.NU_CHANGE],
  [ALPHA, layout.ALPHA_CHANGE],
] as const;

/** A cell's clients in an iterate. */
export class ClientStates {
  readonly count: number;
  readonly kind: number;
  readonly perClient: number;
  /** The number of its first unknown. */
  first = 0;
  /** CLIENT_FIELDS for each. */
  readonly records: Float64Array;
  private readonly rows: ClientRow[] = [];

  constructor(arena: KernelArena, problem: Problem, cell: number, mu: number) {
    const { network, packets, terms } = problem;
    const { clients, firstClient } = network.cells[cell];
    this.count = clients;
    this.kind = packetKind(problem);
    this.perClient = unknownsPerClient(problem);
    this.records = arena.doubles(CLIENT_FIELDS * clients);
    for (let client = firstClient, at = 0; at < this.records.length; client++, at += CLIENT_FIELDS) {
      const { curve, guarantee, allowance } = terms[client];
      const knee = RULES[problem.guarantee].knee(guarantee);
      const count = packetsOfClient(packets, client).length;
      const weight = WEIGHT_PER_PACKET * (count + 1);
      this.records.set([curve.offset, curve.gain, curve.power, curve.base, knee], at + layout.OFFSET);
      // A client with no packets keeps these, so that its unknowns come out as 0.
      this.records[at + layout.NU_DIAGONAL] = this.records[at + layout.ALPHA_DIAGONAL] = 1;
      if (this.perClient === 0 || count === 0) continue;
      this.records[at + NU] = FIRST_NU;
      this.records[at + ALPHA] = this.perClient === 2 ? FIRST_ALPHA * mu : 0;
      this.rows.push({
        at,
        allowance: countsMisses(problem) ? allowance + SPARE_MISSES : Math.max(LEAST_ALLOWANCE, allowance),
        tail: this.perClient === 2 ? guarantee.missRate * count : 0,
        weight,
        complements: Float64Array.of((weight * mu) / FIRST_NU, weight / FIRST_ALPHA),
      });
    }
  }

  /** Numbers its unknowns from `first`, and returns the number after them. */
  numberFrom(first: number): number {
    this.first = first;
    for (let own = 0; own < this.count; own++)
      this.records[CLIENT_FIELDS * own + layout.UNKNOWN] = first + this.perClient * own;
    return first + this.perClient * this.count;
  }

  /** Starts each client's block with its own terms. The kernel then adds those of its packets. */
  linearise(mu: number, totals: Float64Array): void {
    const { records, perClient } = this;
    for (const { at, allowance, tail, weight, complements } of this.rows) {
      const [nu, alpha] = [records[at + NU], records[at + ALPHA]];
      records[at + layout.SHORTFALL] = 0;
      records[at + layout.NU_DIAGONAL] = complements[0] / nu;
      records[at + layout.NU_RHS] = (weight * mu) / nu - allowance - tail * alpha;
      totals[Total.complementarity] += nu * complements[0] + alpha * complements[1];
      totals[Total.weights] += perClient * weight;
      if (perClient === 1) continue;
      records[at + layout.CROSS_TERM] = tail;
      records[at + layout.ALPHA_DIAGONAL] = -complements[1] / alpha;
      records[at + layout.ALPHA_RHS] = -(weight * mu) / alpha - tail * nu;
    }
  }

  /** Adds the shortfall past each allowance to `totals`. Every round must have been linearised. */
  addViolation(totals: Float64Array): void {
    const { records } = this;
    for (const { at, allowance, tail } of this.rows) {
      const violation = Math.max(0, records[at + layout.SHORTFALL] - allowance - tail * records[at + ALPHA]);
      totals[Total.violation] += violation;
      totals[Total.pricedViolation] += violation * records[at + NU];
    }
  }

  /** Takes the solved unknowns as the direction. */
  setDirection(changes: Float64Array): void {
    const { records } = this;
    for (const { at } of this.rows) {
      const unknown = records[at + layout.UNKNOWN];
      records[at + layout.NU_CHANGE] = changes[unknown];
      records[at + layout.FULL_STEP_NU] = records[at + NU] + changes[unknown];
      if (this.perClient === 2) records[at + layout.ALPHA_CHANGE] = changes[unknown + 1];
    }
  }

  /** Moves along the direction. Given `ratioTest`, it moves nothing, and only adds the direction to that. */
  takeStep(mu: number, stepLength: number, ratioTest?: RatioTest): void {
    const { records } = this;
    for (const { at, weight, complements } of this.rows) {
      for (let part = 0; part < this.perClient; part++) {
        const value = records[at + VARIABLES[part][0]];
        const change = records[at + VARIABLES[part][1]];
        const complementChange = (weight * mu - complements[part] * (value + change)) / value;
        if (ratioTest) ratioTest.note(Products.clients, value, change, complements[part], complementChange);
        else {
          records[at + VARIABLES[part][0]] = stepped(value, stepLength * change);
          complements[part] = stepped(complements[part], stepLength * complementChange);
        }
      }
    }
  }
}
