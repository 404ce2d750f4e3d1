import { describe, expect, test } from 'vitest';
import { loadScenario, solve, verify } from '../../dist/index.js';
import { reference, referenceScenario } from '../support/files.js';
import { expectFeasible, expectOverlap } from '../support/model.js';

const CASES = reference('optima');
// supply-and-terms.test.ts has those of unequal-slots.
const PERIODIC = reference('more-optima').filter(
  ({ scenario, sharing }) => sharing === 'periodic' && scenario !== 'unequal-slots',
);

async function expectAgreement(wanted, options, scenario = loadScenario(referenceScenario(wanted.scenario))) {
  const optimum = await solve(scenario, {
    sharing: wanted.sharing,
    hyperperiod: wanted.hyperperiod,
    guarantee: wanted.guarantee,
    schedule: true,
    relax: false,
    ...options,
  });
  expectOverlap(optimum, wanted);
  if (options.certificate) expect(verify(scenario, optimum.certificate).passed).toBe(true);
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
  ['decomposed', 'glpk', tiny.filter(({ guarantee }) => guarantee !== 'exact')],
  ['direct', 'glpk', CASES.filter(({ scenario, guarantee }) => scenario === 'tiny' || guarantee === 'exact')],
  ['direct', 'jslp', tiny.filter(({ guarantee }) => guarantee === 'hinge' || guarantee === 'off')],
])('%s on %s', (method, solver, cases) => {
  test.each(cases)('$scenario, $sharing, $guarantee', (wanted) => expectAgreement(wanted, { method, solver }));
});

const tinyInThrees = PERIODIC.filter(({ hyperperiod }) => hyperperiod === 3);

describe.each([
  ['direct', 'highs', PERIODIC.filter((each) => each.guarantee !== 'exact' || tinyInThrees.includes(each))],
  ['decomposed', 'highs', PERIODIC.filter(({ guarantee }) => guarantee !== 'exact')],
  ['direct', 'glpk', PERIODIC.filter((each) => each.guarantee === 'exact' || tinyInThrees.includes(each))],
  ['direct', 'jslp', tinyInThrees.filter(({ guarantee }) => guarantee === 'hinge')],
])('periodic sharing, %s on %s', (method, solver, cases) => {
  test.each(cases)('$scenario, H = $hyperperiod, $guarantee', (wanted) =>
    expectAgreement(wanted, { method, solver, certificate: true }),
  );
});

test.each(PERIODIC.filter(({ guarantee }) => guarantee === 'exact'))(
  'the search in stages needs no branch and bound on $scenario, H = $hyperperiod',
  async (wanted) => {
    const scenario = loadScenario(referenceScenario(wanted.scenario));
    const optimum = await solve(scenario, { ...wanted, gap: 1e-2, schedule: true, certificate: true });
    expectOverlap(optimum, wanted);
    expectFeasible(scenario, optimum);
    expect(verify(scenario, optimum.certificate)).toMatchObject({ passed: true, status: 'optimal' });
  },
);

// Whole, this case takes HiGHS as long as all the others together. GLPK is held to its reference above.
test('direct on highs agrees with glpk on the first half of outages, static, exact', async () => {
  const whole = loadScenario(referenceScenario('outages'));
  const half = loadScenario(referenceScenario('outages'), { periods: whole.periods / 2 });
  const question = { sharing: 'static', guarantee: 'exact', method: 'direct' };
  const wanted = await solve(half, { ...question, solver: 'glpk' });
  expect(wanted.status).toBe('optimal');
  await expectAgreement(wanted, { ...question, solver: 'highs' }, half);
});
