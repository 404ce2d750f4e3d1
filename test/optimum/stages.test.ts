import { expect, test } from 'vitest';
import { loadScenario } from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { audit } from '../../dist/optimum/proof/audit.js';
import { search } from '../../dist/optimum/search.js';
import { quality } from '../support/problems.js';

const cell = (operator, sent) => ({
  operator,
  region: 'x',
  clients: 1,
  arrivals: { model: 'recorded', values: sent.map((each) => [each]) },
  channel: { mbps: 10 },
});
// A sends alone for two periods, then B does, and then they take turns.
const scenario = loadScenario({
  warmup: 0,
  balanceBound: 0,
  cells: [cell('A', [1, 1, 0, 0, 1, 0]), cell('B', [0, 0, 1, 1, 0, 1])],
});
const inStagesOf = (stagePeriods, guarantee = 'off') => ({
  ...poseProblem(scenario, { sharing: 'static', guarantee }),
  stagePeriods,
});

test.each([
  [1, quality(20)],
  [2, (4 * quality(20) + 2 * quality(10)) / 6],
  [6, quality(10)],
])('the direct method and the proofs hold for stages of %i periods', async (stagePeriods, best) => {
  const { status, lower, upper } = await search(inStagesOf(stagePeriods), { deadline: Infinity, method: 'direct' });
  expect(status).toBe('optimal');
  expect(lower).toBeLessThanOrEqual(best + 1e-9);
  expect(upper).toBeGreaterThanOrEqual(best - 1e-9);
});

test('the audit holds a schedule to the sharing of each stage', async () => {
  const { schedule } = await search(inStagesOf(1), { deadline: Infinity });
  const size = schedule.sharing.length / 6;
  const sharing = schedule.sharing.filter((_, at) => Math.floor(at / size) % 2 === 0);
  expect(audit(inStagesOf(1), schedule).fault).toBeUndefined();
  expect(audit(inStagesOf(2), { slots: schedule.slots, sharing }).fault).toBeDefined();
});

test.each(['hinge', 'exact'])('a search under %s that knows only static and dynamic sharing takes no other', (kind) =>
  expect(search(inStagesOf(2, kind), { deadline: Infinity, method: 'decomposed' })).rejects.toThrow(/stages of 2/),
);
