import { expect, test } from 'vitest';
import { balancedSchedule } from '../../../dist/optimum/pooled/balance.js';
import { ShortfallPlayer } from '../../../dist/optimum/whole/shortfall-player.js';
import { bracketFor, busyCell } from '../../support/problems.js';

test.each([0, 4])('pooled slots are moved back until lending is within a bound of %i', (balanceBound) => {
  const input = { periods: 10, wholeSlots: true, balanceBound, cells: [busyCell('A', 1), busyCell('B', 4)] };
  const bracket = bracketFor(input, 'dynamic', 'off');
  const player = new ShortfallPlayer(bracket, 5);
  for (let period = 0; period < 10; period++) player.play({ cells: [0, 1], budget: 40 }, period, () => 0);
  expect([...new Set(player.slots)]).toEqual([8]);
  const schedule = balancedSchedule(player);
  expect(bracket.offerSchedule(schedule).fault).toBeUndefined();
  const meanOf = (from, to) => schedule.slots.subarray(from, to).reduce((sum, slots) => sum + slots) / 10;
  expect([meanOf(0, 10), meanOf(10, 50)]).toEqual([20 - balanceBound, 20 + balanceBound]);
});
