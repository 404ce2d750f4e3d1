import { expect, test } from 'vitest';
import { openSolver } from '../../../dist/lp/open-solver.js';
import { DirectFormulation } from '../../../dist/optimum/direct/formulation.js';
import { gridAround, packetCurves } from '../../../dist/optimum/direct/grid.js';
import { bracketFor, busyCell, quality } from '../../support/problems.js';

// Four alike packets share 20 slots, so each gets 5.
const { problem } = bracketFor({ periods: 1, cells: [busyCell('A', 4)] }, 'none', 'off');
const curves = packetCurves(problem);

async function solved(shape, factors) {
  const grid = gridAround(problem, curves, undefined, factors);
  const formulation = new DirectFormulation(problem, curves, grid, { shape, scale: 1 });
  return { formulation, ...(await (await openSolver('glpk')).solve(formulation.program)) };
}

test('chords give less than the optimum and tangents more, by less as the breakpoints close in', async () => {
  const errors = [];
  for (const width of [0.05, 0.005]) {
    const factors = [1 - width, 1 + width];
    const [chords, tangents] = [await solved('chords', factors), await solved('tangents', factors)];
    expect(chords.bound).toBeLessThan(4 * quality(2.5));
    expect(tangents.bound).toBeGreaterThan(4 * quality(2.5));
    errors.push(tangents.bound - chords.bound);
  }
  // Both errors go as the square of the width.
  expect(errors[0] / errors[1]).toBeCloseTo(100, -1);
});

test("the budget's dual is the slope of the curve at the optimum", async () => {
  const { formulation, duals, values } = await solved('chords', [0.999, 1.001]);
  expect(formulation.prices(duals).slots[0]).toBeCloseTo(0.5 / 0.8 / 2.6, 5);
  expect([...formulation.schedule(values).slots]).toEqual(new Array(4).fill(expect.closeTo(5, 1)));
});
