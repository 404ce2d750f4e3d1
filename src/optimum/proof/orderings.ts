// An optimum only rises as its problem allows more, so what is proven of one optimum bounds others.
import type { SharingKind } from '../problem/pose.js';
import { isWithinGap } from './certificate.js';

/** A kind of sharing allows every schedule of those with a lower number. */
const FREEDOM: Readonly<Record<SharingKind, number>> = { none: 0, static: 1, dynamic: 2 };

export function allowsSharing(wider: SharingKind, narrower: SharingKind): boolean {
  return FREEDOM[wider] >= FREEDOM[narrower];
}

interface Bounds {
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface Tightened<Below, Above> extends Bounds {
  /** Whether the bounds are within the optimum's gap. */
  readonly settled: boolean;
  /** Where a bound came from, if it is better than the optimum's own. */
  readonly lowerFrom?: Below;
  readonly upperFrom?: Above;
}

/**
 * The best bounds on an optimum, given the QoE of schedules that its problem allows (`below`), and the upper bounds of
 * problems that allow all of its schedules (`above`).
 */
export function tightened<Below extends { readonly qoe: number | null }, Above extends Pick<Bounds, 'upper'>>(
  own: Bounds & { readonly gap?: number },
  below: readonly Below[],
  above: readonly Above[],
): Tightened<Below, Above> {
  let { lower, upper } = own;
  let lowerFrom: Below | undefined;
  let upperFrom: Above | undefined;
  for (const other of below)
    if ((other.qoe ?? -Infinity) > (lower ?? -Infinity)) [lower, lowerFrom] = [other.qoe, other];
  for (const other of above)
    if ((other.upper ?? Infinity) < (upper ?? Infinity)) [upper, upperFrom] = [other.upper, other];
  // The audit's tolerance can lift a schedule a hair above a bound; raising an upper bound keeps it one.
  if (lower !== null && upper !== null) upper = Math.max(lower, upper);
  return { lower, upper, settled: isWithinGap(lower, upper, own.gap ?? 0), lowerFrom, upperFrom };
}
