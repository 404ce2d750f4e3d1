import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadScenario, solve, verify } from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { explainStop } from '../../dist/optimum/problem/stop.js';
import { audit } from '../../dist/optimum/proof/audit.js';
import { search } from '../../dist/optimum/search.js';
import { scratch } from '../support/files.js';
import { randomScenario } from '../support/random-scenario.js';
import { enumerateOptimum, tinyCase } from '../support/whole-enumeration.js';

const file = scratch();
const GUARANTEES = ['off', 'hinge', 'cvar', 'exact'];
const paper = (set = {}, periods = 200) =>
  loadScenario('paper', { periods, set: { wholeSlots: true, slotsPerPeriod: 200, ...set } });

test.each(['none', 'static', 'dynamic'])(
  '%s sharing in whole slots meets enumeration, with and without a solver',
  async (sharing) => {
    const statuses = new Set();
    for (const seed of [1, 2]) {
      const tiny = tinyCase(seed);
      const scenario = loadScenario(tiny.input);
      for (const guarantee of GUARANTEES) {
        const best = enumerateOptimum(tiny, sharing, guarantee);
        const { status, lower, certificate } = await solve(scenario, {
          sharing,
          guarantee,
          relax: false,
          certificate: true,
        });
        statuses.add(status);
        expect(status).toBe(best === -Infinity ? 'infeasible' : 'optimal');
        expect(verify(scenario, certificate).passed).toBe(true);
        if (best === -Infinity) continue;
        expect(lower).toBeCloseTo(best, 3);
        expect(lower).toBeLessThanOrEqual(best + 1e-9);
        expect(certificate.upper).toBeGreaterThanOrEqual(best - 1e-9);
      }
    }
    expect(statuses).toContain('optimal');
  },
);

test.each([
  ['static', 'exact'],
  ['dynamic', 'hinge'],
])(
  'among four operators, the search for %s %s brackets what the mixed-integer programme finds',
  async (sharing, guarantee) => {
    const scenario = loadScenario({ ...randomScenario(6, 2), wholeSlots: true });
    const request = { sharing, guarantee, deadline: Infinity };
    const direct = await search(poseProblem(scenario, request), { ...request, method: 'direct' });
    const alone = await search(poseProblem(scenario, request), { ...request, extraWork: 0 });
    expect([direct.status, alone.status]).toEqual(['optimal', 'optimal']);
    expect(alone.lower).toBeLessThanOrEqual(direct.upper);
    expect(alone.upper).toBeGreaterThanOrEqual(direct.lower);
  },
);

test.each([
  ['static', 'hinge'],
  ['static', 'exact'],
  ['dynamic', 'cvar'],
])('%s %s closes to 1e-3 at 200 slots, with a whole schedule', async (sharing, guarantee) => {
  const scenario = paper({ 'cells.1.channel': { model: 'levels', mbps: [8, 10, 25] } });
  const { status, lower, schedule, certificate, operators } = await solve(scenario, {
    sharing,
    guarantee,
    gap: 1e-3,
    schedule: true,
    certificate: true,
  });
  expect(status).toBe('optimal');
  expect(schedule.slots.flat(2).every(Number.isInteger)).toBe(true);
  expect(operators[0].qoe + operators[1].qoe).toBeCloseTo(lower, 9);
  expect(verify(scenario, certificate).passed).toBe(true);
  expect(verify(scenario, { ...certificate, upper: lower - 1e-3 }).passed).toBe(false);
  expect(verify({ ...scenario, wholeSlots: undefined }, certificate).checks[0].holds).toBe(false);
});

test('cvar closes where slots are very fine, and where no packet may miss', async () => {
  for (const set of [{ slotsPerPeriod: 1e5 }, { slotsPerPeriod: 40, 'guarantee.missRate': 0 }])
    expect((await solve(paper(set, 60), { guarantee: 'cvar', gap: 1e-3 })).status).toBe('optimal');
});

test('a guarantee that only fractions of a slot can keep is proven infeasible', async () => {
  // 21 packets need 0.41 slots each, of 20.
  const cells = [{ operator: 'A', region: 'x', clients: 21, arrivals: { rate: 1 }, channel: { mbps: 20 } }];
  const [real, whole] = [false, true].map((wholeSlots) => loadScenario({ periods: 200, wholeSlots, cells }));
  expect((await solve(real)).status).toBe('optimal');
  const { status, proof, certificate, operators } = await solve(whole, { relax: false, certificate: true });
  expect([status, proof, operators]).toEqual(['infeasible', 'certificate', null]);
  expect(verify(whole, certificate).passed).toBe(true);
});

test('a tree of budgets proves nothing if a range or a cell is left out', async () => {
  const scenario = paper({ slotsPerPeriod: 20 }, 100);
  const { certificate } = await solve(scenario, { guarantee: 'off', certificate: true });
  const { tree, ceilings } = certificate.bound;
  const passes = (change) => verify(scenario, { ...certificate, bound: { ...certificate.bound, ...change } }).passed;
  expect(passes({})).toBe(true);
  expect(passes({ tree: [] })).toBe(false);
  expect(passes({ tree: [{ node: 'split', cell: 0, upTo: 2 }, ...tree] })).toBe(false);
  expect(passes({ tree: [{ node: 'split', cell: 9, upTo: 2 }, ...tree, ...tree] })).toBe(false);
  expect(passes({ ceilings: ceilings.with(1, []) })).toBe(false);
  expect(passes({ ceilings: ceilings.map((own) => own.map((each) => ({ ...each, reach: 2 }))) })).toBe(false);
  expect(passes({ ceilings: ceilings.map((own) => own.map((each) => ({ ...each, trees: [] }))) })).toBe(false);
});

test('the audit refuses a part of a slot, and a slot that the budget holds only nearly', () => {
  const cells = [{ operator: 'A', region: 'x', clients: 1, arrivals: { rate: 1 } }];
  const scenario = loadScenario({ periods: 1, wholeSlots: true, cells });
  const fault = (slots, budget) => {
    const sharing = Float64Array.of(budget);
    return audit(poseProblem(scenario, { sharing, guarantee: 'off' }), { slots: Float64Array.of(slots), sharing })
      .fault;
  };
  expect([fault(3, 3 - 1e-12), fault(2.5, 3), fault(3, 3 - 1e-8)]).toEqual([
    undefined,
    'the rule of whole slots',
    '(4)',
  ]);
});

test('a search that stops short says why, and a solver that cannot help is refused', async () => {
  expect(explainStop({ reason: 'whole-slots' }, { lower: 9.7, upper: 10 }).advice).toMatch(
    /slotsPerPeriod.*--gap 4e-2/,
  );
  await expect(solve(paper(), { solver: 'jslp' })).rejects.toThrow(/whole slots.*highs or glpk/);
});

test.skipIf(spawnSync('glpsol', ['--version']).error)(
  'glpsol finds the enumerated optimum in an exported file',
  async () => {
    const tiny = tinyCase(0);
    await solve(loadScenario(tiny.input), { exportTo: file('whole.lp') });
    spawnSync('glpsol', ['--lp', file('whole.lp'), '-o', file('whole.txt')]);
    const [, found] = /INTEGER OPTIMAL\s+Objective:.*= (\S+)/.exec(readFileSync(file('whole.txt'), 'utf8'));
    expect(Number(found)).toBeCloseTo(enumerateOptimum(tiny, 'static', 'hinge'), 5);
  },
);
