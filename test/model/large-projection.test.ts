import { expect, test } from 'vitest';
import { project } from '../../dist/index.js';
import { reference } from '../support/files.js';

test('in a large network, copies of a reference case are each projected as that case is', () => {
  // With nothing offered between blocks of operators, the blocks are independent; regions repeat, and ζ with them.
  const { point, nearest, slotsPerPeriod, balanceBound } = reference('projections').findLast(
    (each) => typeof each.balanceBound === 'number' && each.point.length > 1 && each.point[0].length > 2,
  );
  const [copies, size] = [6, point[0].length];
  const everyone = Array.from({ length: copies * size }, (_, operator) => operator);
  const tile = (table, between) =>
    Array.from({ length: copies }, () => table)
      .flat()
      .map((region) =>
        everyone.map((i) =>
          everyone.map((j) => (Math.floor(i / size) === Math.floor(j / size) ? region[i % size][j % size] : between)),
        ),
      );
  const got = project({ point: tile(point, -1e3), slotsPerPeriod, balanceBound: copies * balanceBound }).flat(2);
  const errors = tile(nearest, 0)
    .flat(2)
    .map((slots, index) => Math.abs(slots - got[index]));
  expect(Math.max(...errors)).toBeLessThan(1e-7);
});
