export default {
  declaredSettings: { momentum: 0.5 }, // ABS with momentum on its step; at 0 it is ABS
  create({ network, settings: { abs, custom }, inherit, project }) {
    const velocity = network.cells.map(() => 0);
    return inherit('abs', {
      exchange({ cells, sharing, round }) {
        for (const [n, { region, operator, price }] of cells.entries()) {
          velocity[n] = custom.momentum * velocity[n] + price;
          for (const row of sharing[region]) row[operator] += (abs.stepSize / round ** abs.stepDecay) * velocity[n];
        }
        return project(sharing);
      },
    });
  },
};
