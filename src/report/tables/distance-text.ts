import { NEAR_ZERO } from '../../experiments/rows/relations.js';
import { ABSENT, fixed, upperBound } from '../number-text.js';

export interface Bounds {
  readonly lower: number | null;
  readonly upper: number | null;
}

/** As a percentage of `base`, or in QoE where that is too near 0; undefined if it rounds to 0. */
function sizeOf(difference: number, base: number): string | undefined {
  const share = (100 * difference) / Math.abs(base);
  const text = Math.abs(base) < NEAR_ZERO ? fixed(difference, 3) : `${fixed(share, share < 0.095 ? 2 : 1)}%`;
  return Number.parseFloat(text) === 0 ? undefined : text;
}

/** Where a QoE stands against an optimum's lower bound, in words. Between the bounds, nobody knows which is higher. */
export function distance(qoe: number | null, { lower, upper }: Bounds): string {
  if (qoe === null || lower === null) return ABSENT;
  const size = sizeOf(Math.abs(qoe - lower), lower);
  if (!size) return 'level';
  if (qoe < lower) return `${size} below`;
  return qoe > (upper ?? Infinity) ? `${size} above` : 'in bounds';
}

/** The same for a sentence, which has room for the range that the bounds leave. It ends where the optimum's name goes. */
export function distanceInFull(qoe: number, lower: number, upper: number | null): string {
  const sizeAt = (bound: number): string | undefined => sizeOf(Math.abs(qoe - bound), bound);
  if (upper === null)
    return qoe < lower && sizeAt(lower)
      ? `at least ${sizeAt(lower)} below`
      : 'no less than the best schedule found for';
  if (!sizeAt(lower) && !sizeAt(upper)) return 'the same as';
  if (qoe >= lower && qoe <= upper) return 'within the bounds on';
  const [near, far] = (qoe < lower ? [lower, upper] : [upper, lower]).map((bound) => sizeAt(bound) ?? '0');
  return `${near === far ? near : `${near} to ${far}`} ${qoe < lower ? 'below' : 'above'}`;
}

export const WITHIN_NOTE = 'The true optimum is proven to lie no more than the share shown above its QoE.';

/** How far above its lower bound an optimum can lie, rounded up. */
export function provenWithin({ lower, upper }: Bounds): string {
  if (lower === null || upper === null) return ABSENT;
  if (Math.abs(upper) < NEAR_ZERO) return upperBound(upper - lower, 3);
  const share = (100 * (upper - lower)) / Math.abs(upper);
  return `${upperBound(share, share < 9.99 ? 2 : 0)}%`;
}

/** The widest of these optima's bounds: as a share, in QoE for those near 0, or both. */
export function loosestBound(optima: readonly Bounds[]): string | undefined {
  const widths = optima.map(provenWithin).filter((text) => text !== ABSENT);
  const loosest = [true, false].flatMap((shares) =>
    widths
      .filter((text) => text.endsWith('%') === shares)
      .sort((a, b) => Number.parseFloat(b) - Number.parseFloat(a))
      .slice(0, 1),
  );
  return loosest.join(' or ') || undefined;
}

/** What is known of an optimum that is not settled. It names only the bounds that exist. */
export function whatIsKnown({ lower, upper }: Bounds): string {
  if (lower !== null)
    return upper === null
      ? 'its QoE is that of the best schedule found, and it may lie any amount higher'
      : `it may lie up to ${provenWithin({ lower, upper })} above its QoE`;
  return `no schedule was found${upper === null ? '' : `, and none can score above ${upperBound(upper, 3)}`}`;
}
