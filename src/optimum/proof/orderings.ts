// An optimum only rises as its problem allows more, so what is proven of one optimum bounds others.
import type { SharingKind } from '../problem/pose.js';
import { isWithinGap } from './certificate.js';

export interface SharingRule {
  readonly sharing: SharingKind;
  /** H, for periodic sharing. */
  readonly hyperperiod?: number;
}

/** The periods from one choice of S to the next: Infinity if there is one choice, and NaN if there is none. */
function intervalOf({ sharing, hyperperiod = Number.NaN }: SharingRule): number {
  const intervals: Record<SharingKind, number> = {
    none: Number.NaN,
    static: Infinity,
    periodic: hyperperiod,
    dynamic: 1,
  };
  return intervals[sharing];
}

/** Whether `wider` allows every schedule that `narrower` does. Of two periodic sharings, its H must divide the other's. */
export function allowsSharing(wider: SharingRule, narrower: SharingRule): boolean {
  if (narrower.sharing === 'none' || wider.sharing === 'none') return narrower.sharing === 'none';
  return narrower.sharing === 'static' || intervalOf(narrower) % intervalOf(wider) === 0;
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
