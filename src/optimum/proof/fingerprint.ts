import { createHash } from 'node:crypto';
import type { Problem } from '../problem/problem.js';

/**
 * A digest of all that an optimum depends on: the rules, the curves and every scored packet. Capacities and curves count
 * to single precision, since their last digits can differ between versions of Node.
 */
export function fingerprintOf({ network, packets, stated }: Problem): string {
  const { operators, regions, slotsPerPeriod, balanceBounds, cells, curves } = network;
  const rules = [operators, regions, slotsPerPeriod, stated.minQuality, stated.missRate, stated.alpha];
  const hash = createHash('sha256');
  for (const part of [
    Float64Array.from([...rules, packets.periods]),
    balanceBounds,
    Int32Array.from(cells.flatMap(({ operator, region, clients }) => [operator, region, clients])),
    Float32Array.from(curves.flatMap(({ offset, gain, power, base }) => [offset, gain, power, base])),
    packets.starts,
    packets.client,
    new Float32Array(packets.mbps),
  ])
    hash.update(part);
  if (network.supply) hash.update(network.supply);
  if (network.wholeSlots) hash.update('whole slots');
  return hash.digest('hex');
}
