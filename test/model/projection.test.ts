import fc from 'fast-check';
import { expect, test } from 'vitest';
import { project } from '../../dist/index.js';
import { randomStream } from '../../dist/scenario/random.js';
import { reference } from '../support/files.js';
import { sum } from '../support/model.js';

test('every reference projection agrees to 1e-7', () => {
  for (const { nearest, ...request } of reference('projections')) {
    const got = project(request).flat(2);
    expect(Math.max(...nearest.flat(2).map((slots, index) => Math.abs(slots - got[index])))).toBeLessThan(1e-7);
  }
});

test('the answer is in Ω, and no other point of Ω lies beyond it, at any size and distance', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 7 }),
      fc.integer({ min: 1, max: 5 }),
      fc.constantFrom(0.1, 10, 1e4),
      fc.nat(),
      (operators, regions, scale, seed) => {
        const random = randomStream(seed);
        const list = (length, make) => Array.from({ length }, make);
        const balanceBound = list(operators, (_, i) => list(operators, (_, j) => [0, 0.001, 2][(i + j + seed) % 3]));
        const draw = () => list(regions, () => list(operators, () => list(operators, () => scale * (random() - 0.3))));
        const point = draw();
        const nearest = project({ point, balanceBound });
        expect(Math.min(...nearest.flat(2))).toBeGreaterThanOrEqual(0);
        expect(Math.max(...nearest.flat().map(sum))).toBeLessThan(20 + 1e-8);
        for (const [i, row] of balanceBound.entries()) {
          for (const [j, bound] of row.entries())
            expect(sum(nearest.map((region) => region[i][j] - region[j][i]))).toBeLessThan(bound + 1e-8);
        }
        const [from, to] = [point.flat(2), nearest.flat(2)];
        const near = nearest.map((region) => region.map((row) => row.map((slots) => slots + random() - 0.5)));
        for (const other of [near, draw()]) {
          const inside = project({ point: other, balanceBound }).flat(2);
          expect(sum(inside.map((slots, index) => (from[index] - to[index]) * (slots - to[index])))).toBeLessThan(
            1e-7 * (1 + scale),
          );
        }
      },
    ),
    { seed: 3, numRuns: 300 },
  );
});
