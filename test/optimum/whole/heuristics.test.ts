import { expect, test } from 'vitest';
import { loadScenario, solve } from '../../../dist/index.js';
import { roundedUp } from '../../../dist/optimum/whole/rounded-up.js';
import { bracketFor, busyCell } from '../../support/problems.js';

const paper = (slotsPerPeriod, missRate) =>
  loadScenario('paper', { periods: 160, set: { wholeSlots: true, slotsPerPeriod, 'guarantee.missRate': missRate } });

// Without the heuristic, the bounds stay 1.5e-2 and 7.4e-3 apart.
test.each([
  ['levelled penalties', paper(40, 0.4), { sharing: 'none', guarantee: 'exact', gap: 1e-3 }],
  ["the real-valued optimum's multipliers", paper(100, 0.1), { guarantee: 'cvar', gap: 5e-3 }],
])('the bounds close with %s', async (_, scenario, options) => {
  expect(await solve(scenario, options)).toMatchObject({ status: 'optimal', proof: 'certificate' });
});

test('rounding up gives each packet the whole slots that its guarantee rests on', () => {
  const cells = [{ ...busyCell('A', 3), channel: { mbps: 4 } }];
  const { problem } = bracketFor({ periods: 2, wholeSlots: true, cells }, 'static', 'hinge');
  // The knee needs 2.06 slots.
  const { budgets, slots } = roundedUp(problem, {
    slots: new Float64Array(6).fill(20 / 3),
    sharing: Float64Array.of(20),
  });
  expect([budgets, [...slots]]).toEqual([[9], new Array(6).fill(3)]);
});
