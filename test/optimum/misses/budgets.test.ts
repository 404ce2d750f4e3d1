import { expect, test } from 'vitest';
import { openSolver } from '../../../dist/lp/open-solver.js';
import { chooseBudgets } from '../../../dist/optimum/misses/budget-master.js';
import { CellStudy } from '../../../dist/optimum/misses/cell-study.js';
import { PeriodPlayer } from '../../../dist/optimum/misses/period-player.js';
import { MethodOfMultipliers } from '../../../dist/optimum/multipliers/method-of-multipliers.js';
import { bracketFor, busyCell, LIFT_MBPS, quality } from '../../support/problems.js';

test("a cell's plan and ceiling meet at the closed form, and a budget that is too low is ruled out", () => {
  // Two clients may each miss half of their packets, so one slot lifts each in turn.
  const input = { periods: 20, guarantee: { missRate: 0.5 }, cells: [busyCell('A', 2)] };
  const bracket = bracketFor(input, 'static', 'exact');
  const player = new PeriodPlayer(bracket, 2);
  const study = new CellStudy(bracket, 0, player, new MethodOfMultipliers(player));
  expect(study.leastBudget).toBeCloseTo(LIFT_MBPS / 0.5, 6);
  for (const budget of [1, 1, 1]) study.try(budget, 1e-3);
  const best = 20 * (quality(LIFT_MBPS) + quality(0.5 - LIFT_MBPS));
  expect(study.planFor(1).quality).toBeCloseTo(best, 5);
  expect(study.ceilingAt(1)).toBeGreaterThanOrEqual(best);
  expect(study.ceilingAt(1)).toBeLessThan(best + 0.3);
  expect(study.ceilingAt(0.8)).toBeLessThan(study.floor);
});

test('the LP over budgets lends to the cell that gains more, as far as the balance allows', async () => {
  const input = { periods: 1, balanceBound: 5, cells: [busyCell('A', 1), busyCell('B', 1)] };
  const choose = async (...points) =>
    chooseBudgets(bracketFor(input, 'static', 'exact'), await openSolver('glpk'), points);
  const line = (slope) => [0, 40].map((budget) => ({ budget, quality: slope * budget }));
  const { means, budgetPrices, short } = await choose(line(1), line(3));
  expect([means.map(({ budget }) => budget), [...budgetPrices], short]).toEqual([
    [expect.closeTo(15, 6), expect.closeTo(25, 6)],
    [expect.closeTo(1, 6), expect.closeTo(3, 6)],
    false,
  ]);
  expect((await choose(line(1), [{ budget: 26, quality: 0 }])).short).toBe(true);
});
