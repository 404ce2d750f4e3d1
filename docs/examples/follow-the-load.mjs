// For two operators in two regions: A lends where it has fewer packets, and borrows as much where it has more.
export default {
  name: 'follow-the-load',
  create({ network, settings }) {
    const T = network.slotsPerPeriod;
    const every = settings.custom.every ?? 20;
    const lead = [0, 0]; // by region: B's packets less A's
    let packets = 0;
    return {
      renegotiate(period) {
        if (period === 0 || period % every !== 0 || packets === 0) return undefined;
        const slots = (0.7 * T * (lead[0] - lead[1])) / packets;
        const [lent, borrowed] = [Math.max(0, slots), Math.max(0, -slots)];
        const region = (aToB, bToA) => [
          [T - aToB, aToB],
          [bToA, T - bToA],
        ];
        return [region(lent, borrowed), region(borrowed, lent)]; // [region][from][to]
      },
      allocate(cell, budget) {
        for (let k = 0; k < cell.count; k++) cell.slots[cell.packets[k]] = budget / cell.count;
      },
      observe(cell) {
        const { region, operator } = network.cells[cell.index];
        lead[region] += operator === 1 ? cell.count : -cell.count;
        packets += cell.count;
      },
    };
  },
};
