import quickselect from 'quickselect';
import { allowedMisses, type Guarantee, kneeQuality, missThreshold } from '../model/guarantee.js';
import type { Problem } from './problem.js';

function totalShortfall(qualities: Float64Array, knee: number): number {
  let total = 0;
  for (let k = 0; k < qualities.length; k++) if (qualities[k] < knee) total += knee - qualities[k];
  return total;
}

/** The α ≥ 0 that leaves a client the most room under (9): its missRate-quantile above Qmin. Reorders `qualities`. */
export function bestAlpha(qualities: Float64Array, { minQuality, missRate }: Guarantee): number {
  if (qualities.length === 0 || missRate === 0) return 0;
  const rank = Math.min(qualities.length, Math.ceil(missRate * qualities.length)) - 1;
  quickselect(qualities as unknown as number[], rank);
  return Math.max(0, qualities[rank] - minQuality);
}

/**
 * How far a client with these qualities is past its guarantee: in total shortfall, or under `exact` in misses.
 * It is 0 or less if the guarantee is kept. May reorder `qualities`.
 */
export function guaranteeExcess(
  { guarantee: kind, network, allowances }: Problem,
  client: number,
  qualities: Float64Array,
): number {
  const { guarantee } = network;
  switch (kind) {
    case 'off':
      return 0;
    case 'hinge':
      return totalShortfall(qualities, kneeQuality(guarantee)) - allowances[client];
    case 'cvar': {
      const alpha = bestAlpha(qualities, guarantee);
      return totalShortfall(qualities, guarantee.minQuality + alpha) - guarantee.missRate * alpha * qualities.length;
    }
    case 'exact': {
      const threshold = missThreshold(guarantee);
      return qualities.filter((quality) => quality < threshold).length - allowedMisses(guarantee, qualities.length);
    }
  }
}
