import { expect, test } from 'vitest';
import { PeriodPlayer } from '../../../dist/optimum/misses/period-player.js';
import { cellSubproblem } from '../../../dist/optimum/multipliers/cell-subproblem.js';
import { levelPenalties } from '../../../dist/optimum/multipliers/levelling.js';
import { MethodOfMultipliers } from '../../../dist/optimum/multipliers/method-of-multipliers.js';
import { bracketFor, busyCell } from '../../support/problems.js';

test.each([
  [0.25, true],
  [0.15, false],
])('alike clients take turns to miss: a missRate of %d can be kept is %s', (missRate, kept) => {
  // A lift needs 0.817 slots, so 20 slots lift 24 of 30 packets and a fifth must miss.
  const bracket = bracketFor({ periods: 40, guarantee: { missRate }, cells: [busyCell('A', 30)] }, 'none', 'exact');
  const player = new PeriodPlayer(bracket, 30);
  const subproblem = cellSubproblem(player, () => ({ cells: [0], budget: 20 }), [...Array(30).keys()]);
  const multipliers = new MethodOfMultipliers(player);
  expect(multipliers.open(subproblem)).toBe(true);
  multipliers.iterate(subproblem, 20, 0);
  expect(multipliers.mend(subproblem)).toBe(kept);
  const schedule = { slots: player.slots, sharing: bracket.problem.givenSharing };
  expect(bracket.offerSchedule(schedule).fault).toBe(kept ? undefined : 'the exact guarantee');
});

test('levelling makes near penalties equal, and then scales them all toward the lowest bound', () => {
  const boundAt = ([first, second]) => 10 * Math.abs(first - second) + Math.log(first / 1.5) ** 2;
  const penalties = Float64Array.of(0.95, 1.05);
  const bounds = [];
  const noting = (tried) => bounds[bounds.push(boundAt(tried)) - 1];
  levelPenalties({ penalties, bound: boundAt(penalties) }, [0, 1], Float64Array.of(1, 1), noting, 0);
  expect(bounds[0]).toBeCloseTo(Math.log(1.5) ** 2, 9);
  expect(Math.min(...bounds)).toBeLessThan(0.01);
});
