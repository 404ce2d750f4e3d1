import { liftQuality } from '../../model/guarantee.js';
import type { Curve } from '../../model/quality.js';
import { wholeSlotsFor } from '../../model/whole-slots.js';
import { countsMisses, RULES } from '../guarantees/rules.js';
import { mostBudget, type Problem } from '../problem/problem.js';

/** About how many columns a packet comes to have. */
export const COLUMNS_PER_PACKET = 10;
/** Points closer than this share of rate + offset would only trouble the solver. */
const LEAST_SPACING = 1e-5;
const FIRST_SPREAD = [0.45, 0.8, 1.25, 2.2];

/** One packet's quality as a function of its slots. */
export class PacketCurve {
  /** The slots at the knee of its guarantee. */
  readonly knee: number;
  /** A little more than it could ever be given, so that this bound never hides a price. */
  readonly most: number;
  readonly mbpsPerSlot: number;
  readonly curve: Curve;

  constructor(problem: Problem, packet: number, mostBudget: number) {
    const { network, packets, guarantee } = problem;
    const terms = problem.terms[packets.client[packet]];
    this.curve = terms.curve;
    this.mbpsPerSlot = packets.mbps[packet] / network.slotsPerPeriod;
    this.most = this.mbpsPerSlot > 0 ? 1.01 * mostBudget + 1e-3 : 0;
    const kneeMbps = this.curve.rateFor(RULES[guarantee].knee(terms.guarantee));
    this.knee = kneeMbps === 0 ? 0 : kneeMbps / this.mbpsPerSlot;
    if (network.wholeSlots && countsMisses(problem))
      this.knee = wholeSlotsFor(this.curve.rateFor(liftQuality(terms.guarantee)), this.mbpsPerSlot);
  }

  quality(slots: number): number {
    return this.curve.quality(slots * this.mbpsPerSlot);
  }

  slope(slots: number): number {
    return this.curve.slope(slots * this.mbpsPerSlot) * this.mbpsPerSlot;
  }

  /** The slots that it would buy at this price. */
  demand(price: number): number {
    return price > 0
      ? Math.min(this.most, this.curve.rateAtSlope(price / this.mbpsPerSlot) / this.mbpsPerSlot)
      : this.most;
  }

  /** Slots plus the offset in slots: the scale on which the curve bends evenly. */
  shifted(slots: number): number {
    return slots + this.curve.offset / this.mbpsPerSlot;
  }

  /** The slots at which `shifted` is `factor` times as large. */
  scaled(slots: number, factor: number): number {
    return slots + (factor - 1) * this.shifted(slots);
  }

  /** Sorted breakpoints: 0, the knee, and `most` and `wanted` as whole numbers. */
  wholeBreakpoints(wanted: readonly number[]): number[] {
    const points = [0, this.knee, ...[this.most, ...wanted].map(Math.floor)];
    return [...new Set(points)].filter((point) => point >= 0 && point <= this.most).sort((a, b) => a - b);
  }

  /** Sorted breakpoints: 0, the knee and `most`, and those of `wanted` that are not too near an earlier one. */
  breakpoints(wanted: readonly number[]): number[] {
    if (this.most === 0) return [0];
    const points = this.knee > 0 && this.knee < this.most ? [0, this.knee, this.most] : [0, this.most];
    for (const point of wanted) {
      const spacing = LEAST_SPACING * Math.min(this.most, this.shifted(point));
      if (point > 0 && point < this.most && points.every((other) => Math.abs(other - point) > spacing))
        points.push(point);
    }
    return points.sort((a, b) => a - b);
  }
}

/** Each packet's breakpoints, in slots. */
export type Grid = number[][];

export function packetCurves(problem: Problem): PacketCurve[] {
  const { round, periods } = problem.packets;
  const most = problem.network.cells.map((_, cell) => mostBudget(problem, cell));
  return Array.from(round, (own, packet) => new PacketCurve(problem, packet, most[Math.floor(own / periods)]));
}

/** Breakpoints at `factors` around a guess at each packet's slots; with no guess, around an equal share of T. */
export function gridAround(
  problem: Problem,
  curves: readonly PacketCurve[],
  guess?: Float64Array,
  factors: readonly number[] = FIRST_SPREAD,
): Grid {
  const { starts, round } = problem.packets;
  return curves.map((curve, packet) => {
    const centre =
      guess?.[packet] ?? problem.network.slotsPerPeriod / (starts[round[packet] + 1] - starts[round[packet]]);
    const points = factors.map((factor) => curve.scaled(centre, factor));
    if (!problem.network.wholeSlots) return curve.breakpoints(points);
    return curve.wholeBreakpoints([centre - 1, centre, centre + 1, Math.ceil(curve.knee), ...points]);
  });
}

/** Of points listed outward from `slots`, those that are at least twice as far as the last one kept. */
function thinned(curve: PacketCurve, outward: readonly number[], slots: number): number[] {
  let reach = 0;
  return outward.filter((point) => {
    const distance = Math.abs(Math.log(curve.shifted(point) / curve.shifted(slots)));
    if (distance < 2 * reach) return false;
    reach = distance;
    return true;
  });
}

/**
 * Makes the LP's answer a breakpoint, splits the pieces beside it down to `resolution` (in the logarithm of rate), adds
 * what the packet would buy at the LP's prices, and thins out the rest. The answer stays available, so the LP's value
 * never falls.
 */
export function refineNear(
  curve: PacketCurve,
  points: readonly number[],
  slots: number,
  demand: number,
  resolution: number,
): number[] {
  if (points.length === 1) return [0];
  const rounding = 1e-9 * (1 + slots);
  const sides = [
    points.filter((point) => point > slots + rounding),
    points.filter((point) => point < slots - rounding).reverse(),
  ];
  const splits = sides.flatMap(([nearest = slots]) => {
    const width = Math.log(curve.shifted(nearest) / curve.shifted(slots));
    return Math.abs(width) > resolution ? [curve.scaled(slots, Math.exp(width / 3))] : [];
  });
  return curve.breakpoints([slots, demand, ...splits, ...sides.flatMap((side) => thinned(curve, side, slots))]);
}
