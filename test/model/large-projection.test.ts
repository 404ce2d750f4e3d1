import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { loadScenario, project, simulate } from '../../dist/index.js';
import { PairBalancer } from '../../dist/model/pair-balancer.js';
import { ROOT, reference } from '../support/files.js';
import { expectSharingInOmega } from '../support/model.js';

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

test.each([
  ['a short step', 0.01, 15],
  ['a step so long that it swings from end to end', 100, 80],
])('with twenty operators and %s, a projection takes few passes and stays in Ω', (_, stepSize, mostPasses) => {
  const set = { 'policies.abs.stepSize': stepSize };
  const scenario = loadScenario(join(ROOT, 'fixtures/policies/twenty-operators.json'), { periods: 400, set });
  const passes = vi.spyOn(PairBalancer.prototype, 'balance');
  const { schedule } = simulate(scenario, { schedule: true });
  expect(passes.mock.calls.length / 19).toBeLessThan(mostPasses);
  passes.mockRestore();
  for (let period = 0; period < 200; period += 20) expectSharingInOmega(scenario, [schedule.sharing[period]]);
});
