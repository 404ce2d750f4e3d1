import { describe, expect, test } from 'vitest';
import { loadScenario, simulate, solve, verify } from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { audit } from '../../dist/optimum/proof/audit.js';
import { allowsSharing } from '../../dist/optimum/proof/orderings.js';
import { search } from '../../dist/optimum/search.js';
import { json, run } from '../support/command.js';
import { referenceScenario, scratch } from '../support/files.js';
import { expectFeasible, expectOverlap } from '../support/model.js';
import { quality } from '../support/problems.js';
import { randomScenario } from '../support/random-scenario.js';

const file = scratch();
const GUARANTEES = ['off', 'hinge', 'cvar', 'exact'];
const SLOTS_AND_GUARANTEES = [false, true].flatMap((whole) => GUARANTEES.map((guarantee) => [whole, guarantee]));

/** One client each for A and B, which send in these periods. All 20 of a cell's slots carry 10 Mbit/s. */
const taking = (turns, rest = {}) =>
  loadScenario({
    periods: turns[0].length,
    warmup: 0,
    balanceBound: 0,
    cells: turns.map((sent, operator) => ({
      operator: 'AB'[operator],
      region: 'x',
      clients: 1,
      arrivals: { model: 'recorded', values: sent.map((each) => [each]) },
      channel: { mbps: 10 },
    })),
    ...rest,
  });
const TURNS = [
  [1, 1, 0, 0, 1, 0],
  [0, 0, 1, 1, 0, 1],
];
const periodic = (hyperperiod, guarantee = 'off') => ({ sharing: 'periodic', hyperperiod, guarantee });

/** With no mixed-integer search to fall back on. */
const inStages = (scenario, question) =>
  search(poseProblem(scenario, question), { deadline: Infinity, method: 'decomposed', extraWork: 0 });

/** Solves, and checks the schedule and the certificate. */
async function checked(scenario, options) {
  const optimum = await solve(scenario, { ...options, schedule: true, certificate: true, relax: false });
  if (optimum.schedule) expectFeasible(scenario, optimum);
  expect(verify(scenario, JSON.parse(JSON.stringify(optimum.certificate))).passed).toBe(true);
  return optimum;
}

const exactly = (best) => ({ status: 'optimal', lower: best, upper: best });

describe.each(['direct', 'decomposed'])('periodic sharing by the %s method', (method) => {
  test.each([
    [1, quality(20)],
    [2, (4 * quality(20) + 2 * quality(10)) / 6],
    [6, quality(10)],
  ])('has the closed form at H = %i', async (hyperperiod, best) => {
    expectOverlap(await checked(taking(TURNS), { ...periodic(hyperperiod), method }), exactly(best));
  });

  // The stages have 1, 3 and 1 periods. A borrows all of B's slots in the two short ones, and repays them over three periods.
  test.each(GUARANTEES)('counts blocks from the start of the warm-up, and weighs them by length: %s', async (kind) => {
    const turns = [
      [1, 1, 1, 0, 0, 0, 1],
      [1, 1, 0, 1, 1, 1, 0],
    ];
    const optimum = await checked(taking(turns, { warmup: 0.3 }), { ...periodic(3, kind), method });
    expectOverlap(optimum, exactly((2 * quality(20) + 3 * quality(10 + 20 / 3)) / 5));
  });

  test('proves infeasible what only dynamic sharing can keep', async () => {
    const scenario = taking(TURNS, { guarantee: { minQuality: quality(15), missRate: 0 } });
    for (const guarantee of GUARANTEES.slice(1)) {
      expect((await checked(scenario, { ...periodic(1, guarantee), method })).status).toBe('optimal');
      const { status, certificate } = await checked(scenario, { ...periodic(2, guarantee), method });
      expect(status).toBe('infeasible');
      if (method === 'direct' && guarantee === 'exact') continue;
      expect(certificate.status).toBe('infeasible');
      expect(verify(scenario, { ...certificate, hyperperiod: 1 }).passed).toBe(false);
    }
  });
});

test('H = 1 is dynamic sharing, one block is static, and a divisor of H does no worse', async () => {
  const scenario = loadScenario(referenceScenario('one-region'));
  const at = (hyperperiod) => solve(scenario, { ...periodic(hyperperiod, 'hinge'), method: 'decomposed' });
  const optima = [await at(1), await at(2), await at(10), await at(1e9)];
  expectOverlap(optima[0], await solve(scenario, { sharing: 'dynamic' }));
  expectOverlap(optima[3], await solve(scenario, { sharing: 'static' }));
  for (const [place, { upper }] of optima.slice(1).entries()) expect(upper).toBeLessThan(optima[place].lower);
});

test('the orderings hold between two periodic sharings only if one H divides the other', () => {
  const rules = [
    { sharing: 'dynamic' },
    ...[1, 2, 3, 6].map((H) => periodic(H)),
    { sharing: 'static' },
    { sharing: 'none' },
  ];
  const allowed = rules.map((wider) => rules.map((narrower) => Number(allowsSharing(wider, narrower))).join(''));
  expect(allowed).toEqual(['1111111', '1111111', '0010111', '0001111', '0000111', '0000011', '0000001']);
});

test('the audit holds a schedule to the sharing of each stage', async () => {
  const [dynamic, inTwos] = [1, 2].map((hyperperiod) => poseProblem(taking(TURNS), periodic(hyperperiod)));
  const { schedule } = await search(dynamic, { deadline: Infinity });
  const size = schedule.sharing.length / 6;
  const sharing = schedule.sharing.filter((_, at) => Math.floor(at / size) % 2 === 0);
  expect(audit(dynamic, schedule).fault).toBeUndefined();
  expect(audit(inTwos, { slots: schedule.slots, sharing }).fault).toBeDefined();
});

test.each(SLOTS_AND_GUARANTEES.filter(([whole, kind]) => whole || kind === 'exact'))(
  'the search in stages holds the mixed-integer answer: whole slots %s, %s',
  async (wholeSlots, guarantee) => {
    for (const seed of [1, 2]) {
      const scenario = loadScenario({ ...randomScenario(seed, 8), wholeSlots, warmup: 0.2 });
      const wanted = await checked(scenario, { ...periodic(3, guarantee), method: 'direct' });
      const { lower, upper, status } = await inStages(scenario, periodic(3, guarantee));
      if (wanted.status === 'infeasible') expect(lower).toBeNull();
      else expectOverlap({ status, lower, upper }, wanted);
    }
  },
);

describe('a given sharing that varies', () => {
  const set = {
    balanceBound: 40,
    'policies.abs.hyperperiod': 3,
    'guarantee.missRate': 0.5,
    'guarantee.minQuality': -0.5,
  };
  const tiny = (wholeSlots) => loadScenario(referenceScenario('tiny'), { set: { ...set, wholeSlots } });

  test.each(SLOTS_AND_GUARANTEES)('is kept, and both methods agree: whole slots %s, %s', async (whole, guarantee) => {
    const scenario = tiny(whole);
    const { sharing } = simulate(scenario, { policy: 'abs', schedule: true }).schedule;
    const wanted = await checked(scenario, { sharing, guarantee, method: 'direct' });
    const optimum = await checked(scenario, { sharing, guarantee, method: 'decomposed', gap: 2e-2 });
    expectOverlap(optimum, wanted);
    expect(optimum.schedule.sharing).toEqual(sharing);
    expect(optimum.certificate.laterSharings.length).toBeGreaterThan(0);
  });

  test("the command reads it from simulate's schedule, and does no worse than the policy", () => {
    const scenario = loadScenario('paper', { periods: 100, set: { balanceBound: 40 } });
    const { qoe, schedule } = simulate(scenario, { policy: 'online-dynamic', schedule: true });
    const path = file('played.json', schedule);
    const words = ['solve', '--periods', '100', '--set', 'balanceBound=40', '--guarantee', 'off', '--sharing', path];
    expect(json(words).upper).toBeGreaterThan(qoe);
    expect(run([...words, '--periods', '50'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/played\.json: sharing: holds a sharing for each of \d+ periods.*--periods/s),
    });
  });

  const lending = (slots) => [
    [
      [20 - slots, slots],
      [0, 20],
    ],
  ];
  const lastly = (table) => [...new Array(5).fill(lending(0)), table];
  test.each([
    [[lending(0), lending(0)], /each of 2 periods, and the scenario scores 6/],
    [lastly([[[20, 0]]]), /sharing\[5\]: has the wrong shape/],
    [lastly(lending(21)), /sharing\[5\]/],
    [lastly(lending(0).map(([, second]) => [[20, 1], second])), /sharing\[5\]: an operator keeps and gives 21/],
    [lastly(lending(6)), /mean net lending is 1\.000 slots above its balanceBound/],
  ])('is refused if it is bad (%#)', (sharing, message) =>
    expect(solve(taking(TURNS), { sharing })).rejects.toThrow(message),
  );
});

test.each([0, 1.5, -1])('a hyperperiod of %d is refused', (hyperperiod) =>
  expect(solve(taking(TURNS), periodic(hyperperiod))).rejects.toThrow(/hyperperiod.*whole number/),
);

test('a bound from real-valued slots still verifies where slots are too fine to lose anything', async () => {
  const fine = loadScenario('paper', { periods: 40, set: { wholeSlots: true, slotsPerPeriod: 1e6 } });
  for (const sharing of ['static', 'periodic']) {
    const { certificate } = await solve(fine, { sharing, hyperperiod: 5, certificate: true, gap: 2e-2 });
    expect(verify(fine, certificate)).toMatchObject({ passed: true, proven: 'optimal' });
  }
});
