import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { settlingTrial } from '../../../benchmarks/harness/random-scenario.js';
import { loadScenario, solve } from '../../../dist/index.js';
import { openSolver } from '../../../dist/lp/open-solver.js';
import { chooseBudgets } from '../../../dist/optimum/misses/budget-master.js';
import { CellStudy } from '../../../dist/optimum/misses/cell-study.js';
import { PeriodPlayer } from '../../../dist/optimum/misses/period-player.js';
import { MethodOfMultipliers } from '../../../dist/optimum/multipliers/method-of-multipliers.js';
import { poseProblem } from '../../../dist/optimum/problem/pose.js';
import { WorkBudget } from '../../../dist/optimum/problem/work.js';
import { Bracket } from '../../../dist/optimum/proof/bracket.js';
import { close } from '../../../dist/optimum/strategy.js';
import { ROOT } from '../../support/files.js';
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

describe('a crowded cell', () => {
  const problemAt = (options) =>
    poseProblem(loadScenario(join(ROOT, 'fixtures/solver/crowded-cell.yaml'), options), {
      guarantee: 'exact',
      sharing: 'static',
    });
  const problem = problemAt({ periods: 400, set: { 'guarantee.missRate': 0.12 } });

  function tried(budget) {
    const bracket = new Bracket(problem, { gap: 1e-3, deadline: Infinity });
    const player = new PeriodPlayer(bracket, 60);
    player.tolerate(1e-3);
    const study = new CellStudy(bracket, 2, player, new MethodOfMultipliers(player));
    study.try(budget, 1);
    return { study, work: player.workDone };
  }

  test('has a low budget ruled out in about one sweep, with those above it up to near the least that will do', () => {
    const { study, work } = tried(22);
    expect(work).toBeLessThan(20);
    expect(study.ceilingAt(26.5)).toBeLessThan(study.floor);
    study.try(28, 1);
    expect(study.planFor(28)).toBeDefined();
  });

  test('is neither polished nor mended while it misses far too much', () => {
    // Either would take three times the work.
    expect(tried(27).work).toBeLessThan(1500);
  });

  test('is proven infeasible within a percent of its least miss rate, at full size and for little work', async () => {
    const goal = { gap: Infinity, deadline: Infinity, work: new WorkBudget(3000) };
    const bracket = new Bracket(problemAt({ set: { 'guarantee.missRate': 0.12 } }), goal);
    await close(bracket, {});
    expect(bracket.status).toBe('infeasible');
  });
});

test('penalties by need settle a budget that the penalties found leave in doubt', async () => {
  const options = { guarantee: 'exact', method: 'decomposed', relax: false };
  expect((await solve(loadScenario(settlingTrial(0).input), options)).status).toBe('infeasible');
});
