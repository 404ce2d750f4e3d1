import { expect, test } from 'vitest';
import { loadScenario } from '../../../dist/index.js';
import { poseProblem } from '../../../dist/optimum/problem/pose.js';
import { WorkBudget } from '../../../dist/optimum/problem/work.js';
import { Bracket } from '../../../dist/optimum/proof/bracket.js';
import { search } from '../../../dist/optimum/search.js';
import { close } from '../../../dist/optimum/strategy.js';
import { busyCell } from '../../support/problems.js';
import { randomScenario } from '../../support/random-scenario.js';

const inFours = (input, guarantee) =>
  poseProblem(loadScenario({ ...input, wholeSlots: true }), { sharing: 'periodic', hyperperiod: 4, guarantee });

/** With no mixed-integer search to fall back on. */
const inStages = (problem) => search(problem, { deadline: Infinity, method: 'decomposed', extraWork: 0 });

// Without the heuristic, the bounds stay 9.1e-4, 1.3e-3, 4.8e-4 and 5.8e-4 apart.
test.each([
  ['trades of slots', 90, 'hinge'],
  ['trials of the budgets that the bound rests on', 131, 'exact'],
  ['budgets below those tried, as a last resort', 153, 'hinge'],
  ["surcharges that start from the relaxation's tolls", 95, 'hinge'],
])('the bounds close with %s', async (_, seed, guarantee) => {
  expect(await inStages(inFours(randomScenario(seed, 24), guarantee))).toMatchObject({ status: 'optimal', gap: 1e-4 });
});

test('raised penalties prove infeasible what the relaxation keeps', async () => {
  expect((await inStages(inFours(randomScenario(132, 24), 'cvar'))).status).toBe('infeasible');
});

test("the relaxation's prices prove that whole lifts do not fit, where real-valued ones would", async () => {
  // Each of 12 packets needs 1.02 of the 20 slots.
  const cells = ['A', 'B'].map((operator) => ({ ...busyCell(operator, 12), channel: { mbps: 8 } }));
  const problem = inFours({ periods: 20, warmup: 0, cells }, 'exact');
  const bracket = new Bracket(problem, { gap: 1e-3, deadline: Infinity, extraWork: 0 });
  await close(bracket, { method: 'decomposed' });
  expect([bracket.status, bracket.evidence.kind]).toEqual(['infeasible', 'prices']);
  expect(bracket.rounds).toBeLessThan(15);
});

test('a round of trading ends when the work is spent', async () => {
  const work = new WorkBudget(4);
  const bracket = new Bracket(inFours(randomScenario(118, 24), 'cvar'), {
    gap: 1e-4,
    deadline: Infinity,
    extraWork: 0,
    work,
  });
  await close(bracket, { method: 'decomposed' });
  expect(work.left).toBeLessThan(0);
  // The rest of the round would overspend by 1.9.
  expect(work.left).toBeGreaterThan(-1);
});
