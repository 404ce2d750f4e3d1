// The best QoE only rises with the missRate and with the freedom to share, so what one point proves holds for others.

import { allowsSharing, tightened } from '../../optimum/proof/orderings.js';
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
  return first.missRate <= second.missRate && allowsSharing(second, first);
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
  const below = witnesses.filter((witness) => liesBelow(witness, point));
  const { lower, upper, settled } = tightened(point, below, above);
  return point.status === 'optimal' || settled
    ? { sharing, missRate, status: 'optimal', lower, upper, gap }
    : { sharing, missRate, status: 'limit', lower, upper, gap, obstacle, advice };
}
