import type { PolicyFile } from 'bandshare';

// RA with a debt that is a fading count of the client's misses, under the sharing step of ABS.
export default {
  declaredSettings: { fade: 0.95, weight: 2 },
  create({ network, settings: { custom }, inherit, ra }) {
    const debts: Float64Array[] = network.cells.map(({ clients }) => new Float64Array(clients));
    return inherit('abs', {
      allocate: (cell, budget) => ra(cell, budget, { debts: debts[cell.index] }),
      observe({ index, count, packets, quality }) {
        for (const client of packets.subarray(0, count)) {
          const missed = quality[client] < network.guarantee.minQuality;
          debts[index][client] = custom.fade * debts[index][client] + (missed ? custom.weight : 0);
        }
      },
    });
  },
} satisfies PolicyFile<{ fade: number; weight: number }>;
