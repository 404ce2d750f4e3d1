import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { PAPER_GUARANTEE } from '../../model/guarantee.js';
import type { Network } from '../../model/network.js';
import { Curve, PAPER_QUALITY } from '../../model/quality.js';

/** A network of one cell, with the paper's T, quality and guarantee. */
export function loneCell(clients: number): Network {
  return {
    operators: 1,
    regions: 1,
    slotsPerPeriod: PAPER_SLOTS_PER_PERIOD,
    balanceBounds: new Float64Array(1),
    cells: [{ operator: 0, region: 0, clients, firstClient: 0 }],
    curves: new Array<Curve>(clients).fill(new Curve(PAPER_QUALITY)),
    guarantee: PAPER_GUARANTEE,
  };
}
