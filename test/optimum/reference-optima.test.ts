import { describe, expect, test } from 'vitest';
import { loadScenario, solve } from '../../dist/index.js';
import { reference, referenceScenario } from '../support/files.js';
import { expectFeasible, expectOverlap } from '../support/model.js';

const CASES = reference('optima');

async function expectAgreement(wanted, options, scenario = loadScenario(referenceScenario(wanted.scenario))) {
  const optimum = await solve(scenario, {
    sharing: wanted.sharing,
    guarantee: wanted.guarantee,
    schedule: true,
    relax: false,
    ...options,
  });
  expectOverlap(optimum, wanted);
  if (wanted.status === 'infeasible')
    return expect(optimum).toMatchObject({ lower: null, upper: null, budgets: null, schedule: null });
  expect(optimum.upper - optimum.lower).toBeLessThanOrEqual(1e-4 * Math.max(1, Math.abs(optimum.upper)));
  expectFeasible(scenario, optimum);
}

const convex = CASES.filter(({ guarantee }) => guarantee !== 'exact');
const tiny = CASES.filter(({ scenario }) => scenario === 'tiny');
const slowOnHighs = ({ scenario, sharing, guarantee }) =>
  `${scenario} ${sharing} ${guarantee}` === 'outages static exact';

describe.each([
  ['direct', 'highs', CASES.filter((each) => !slowOnHighs(each))],
  ['decomposed', 'highs', convex],
  ['decomposed', 'glpk', convex],
  ['direct', 'glpk', CASES.filter(({ scenario, guarantee }) => scenario === 'tiny' || guarantee === 'exact')],
  ['direct', 'jslp', tiny.filter(({ guarantee }) => guarantee === 'hinge' || guarantee === 'off')],
])('%s on %s', (method, solver, cases) => {
  test.each(cases)('$scenario, $sharing, $guarantee', (wanted) => expectAgreement(wanted, { method, solver }));
});

// Whole, this case takes HiGHS as long as all the others together. GLPK is held to its reference above.
test('direct on highs agrees with glpk on the first half of outages, static, exact', async () => {
  const whole = loadScenario(referenceScenario('outages'));
  const half = loadScenario(referenceScenario('outages'), { periods: whole.periods / 2 });
  const question = { sharing: 'static', guarantee: 'exact', method: 'direct' };
  const wanted = await solve(half, { ...question, solver: 'glpk' });
  expect(wanted.status).toBe('optimal');
  await expectAgreement(wanted, { ...question, solver: 'highs' }, half);
});
