// The best QoE only rises with the missRate and with the freedom to share, so what one point proves holds for others.

import { isWithinGap } from '../../optimum/proof/certificate.js';
import type { Findings } from '../../optimum/search.js';

export const FRONTIER_SHARINGS = ['static', 'dynamic'] as const;

export interface Place {
  readonly sharing: (typeof FRONTIER_SHARINGS)[number];
  readonly missRate: number;
}

/** The optimum under `exact` for one sharing and missRate. */
export interface FrontierPoint extends Place, Pick<Findings, 'status' | 'lower' | 'upper' | 'obstacle' | 'advice'> {
  /** The relative gap between the bounds that it aimed at. */
  readonly gap: number;
}

/** A feasible schedule's QoE, at the missRate of its worst client. */
export interface Witness extends Place {
  readonly qoe: number;
}

/** Whether every schedule that is feasible at `first` is so at `second`. */
export function liesBelow(first: Place, second: Place): boolean {
  return first.missRate <= second.missRate && (first.sharing === 'static' || second.sharing === 'dynamic');
}

export function bestWitness<Each extends Witness>(place: Place, witnesses: readonly Each[]): Each | undefined {
  return witnesses.filter((witness) => liesBelow(witness, place)).sort((first, second) => second.qoe - first.qoe)[0];
}

/** The point with the best bounds that the other points and the witnesses prove for it. */
export function tightenPoint(
  point: FrontierPoint,
  points: readonly FrontierPoint[],
  witnesses: readonly Witness[],
): FrontierPoint {
  const { sharing, missRate, gap, obstacle, advice } = point;
  const above = [point, ...points.filter((other) => liesBelow(point, other))];
  if (above.some(({ status }) => status === 'infeasible'))
    return { sharing, missRate, status: 'infeasible', lower: null, upper: null, gap };
  const finite = (bound: number): number | null => (Number.isFinite(bound) ? bound : null);
  const best = Math.max(point.lower ?? -Infinity, bestWitness(point, witnesses)?.qoe ?? -Infinity);
  // The audit's tolerance can lift a schedule a hair above a bound; raising an upper bound keeps it one.
  const [lower, upper] = [best, Math.max(best, Math.min(...above.map((each) => each.upper ?? Infinity)))].map(finite);
  return point.status === 'optimal' || isWithinGap(lower, upper, gap)
    ? { sharing, missRate, status: 'optimal', lower, upper, gap }
    : { sharing, missRate, status: 'limit', lower, upper, gap, obstacle, advice };
}
