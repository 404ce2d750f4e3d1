import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadScenario, record, simulate, solve } from '../../dist/index.js';
import { json, run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';
import { sum } from '../support/model.js';

const file = scratch();
const policy = 'abs-exact';
const paper = (set = {}, periods = 2000) => loadScenario('paper', { periods, set });
const play = (set = {}, periods = 2000) => simulate(paper(set, periods), { policy });
const unsatisfied = (clients, missRate = 0.05) =>
  clients.flat().filter(({ packets, misses }) => misses > missRate * packets + 1e-9).length;
const weakest = (count, mbps) => Array.from({ length: 30 }, (_, client) => (client < count ? mbps : 10));
const SPORT = { 'cells.1.classes': [{ clients: 10, quality: { gamma: 1.6, scaleMbps: 0.6 } }] };

describe('keeps the guarantee', () => {
  test.each([
    ["the paper's channel", {}, 47.5],
    ['Rayleigh fading', { 'cells.*.channel': { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 } }, 54.9],
  ])('on %s, at a high QoE', (_name, set, qoe) => {
    const played = play(set, 6000);
    expect(unsatisfied(played.clients)).toBe(0);
    expect(played.qoe).toBeGreaterThan(qoe);
    expect(played.exchanges).toBe(150);
  });

  test('through a swap of the rates', () => {
    const swap = [0.9, 0.1, 0.1, 0.9].map((rate, cell) => [`cells.${cell}.arrivals.changes`, [{ at: 2500, rate }]]);
    expect(unsatisfied(play(Object.fromEntries(swap), 4000).clients)).toBe(0);
  });

  test.each([101, 104])('through a swap that throws the first step too far, at seed %i', (seed) => {
    const { clients, hyperperiods } = simulate(loadScenario('suite-1/load-swap', { seed }), { policy });
    expect(unsatisfied(clients)).toBe(0);
    // The rates swap at hyperperiod 140, and the cell that is then busy needs about 30 slots.
    for (const { budgets } of hyperperiods.slice(148)) expect(Math.abs(budgets[0] - 30)).toBeLessThan(5);
  });

  test('for a demanding class, again after an overload has passed', () => {
    const changes = [
      { at: 300, mbps: 3 },
      { at: 800, mbps: 10 },
    ];
    expect(unsatisfied([play({ ...SPORT, 'cells.1.channel.changes': changes }, 4000).clients[1]])).toBe(0);
  });

  test('for a demanding class, though the first budget is far too small', () => {
    expect(unsatisfied([play(SPORT, 400).clients[1]])).toBe(0);
  });
});

test('a lone client whose packets are too rare to earn a budget bids for one, and has most of them lifted', () => {
  const set = { 'cells.0.clients': 1, 'cells.3.clients': 1 };
  expect(play({ ...set, 'guarantee.missRate': 1 }).worstMissRate).toBeGreaterThan(0.9);
  expect(play(set, 6000).worstMissRate).toBeLessThan(0.15);
});

test('with every miss allowed it nears the optimum with no guarantee, and stricter rates cost QoE and cut misses', async () => {
  const runs = [1, 0.05, 0].map((missRate) => play({ 'guarantee.missRate': missRate }));
  const { lower } = await solve(paper(), { guarantee: 'off', gap: 1e-3 });
  expect(Math.abs(runs[0].qoe / lower - 1)).toBeLessThan(0.003);
  for (const k of [1, 2]) {
    expect(runs[k].qoe).toBeLessThan(runs[k - 1].qoe);
    expect(runs[k].missRate).toBeLessThan(runs[k - 1].missRate / 3);
  }
});

test('among thousands of packets it lifts as many as fit, and spends the budget exactly', () => {
  const cells = [{ operator: 'A', region: 'x', clients: 2000, arrivals: { rate: 1 }, channel: { mbps: 800 } }];
  const { missRate, slotUse } = simulate(loadScenario({ periods: 1, guarantee: { missRate: 0 }, cells }), { policy });
  const fit = Math.floor(800 / (0.4 * Math.exp(0.8 * 0.3) - 0.1));
  const lifted = Math.round(2000 * (1 - missRate));
  expect(lifted).toBeLessThanOrEqual(fit);
  expect(lifted).toBeGreaterThanOrEqual(fit - 1);
  expect(slotUse).toBeCloseTo(1, 9);
});

test('eight operators reach their budgets in ten exchanges', async () => {
  const cells = Array.from({ length: 16 }, (_, cell) => ({
    operator: cell % 8,
    region: cell >> 3,
    arrivals: { rate: (cell + (cell >> 3)) % 2 ? 0.9 : 0.1 },
  }));
  // Four copies of the paper's scenario, whose static optimum is 47.6.
  expect(simulate(loadScenario({ periods: 400, warmup: 0.5, cells }), { policy }).qoe).toBeGreaterThan(4 * 46);
});

describe('out of reach', () => {
  test.each([0, 0.3])('clients at %d Mbit/s cost the rest neither their guarantee nor their quality', (mbps) => {
    const set = { 'cells.*.channel.mbps': weakest(3, mbps) };
    const played = play(set, 4000);
    expect(unsatisfied(played.clients.map((cell) => cell.slice(3)))).toBe(0);
    expect(played.qoe).toBeGreaterThan(0.99 * play({ ...set, 'guarantee.missRate': 1 }, 4000).qoe);
  });

  test('an overloaded cell shares its slots equally, and starves nobody', () => {
    const cells = [{ operator: 'A', region: 'x', clients: 50, arrivals: { rate: 1 } }];
    const { clientQuality } = simulate(loadScenario({ periods: 400, warmup: 0.5, cells }), { policy });
    for (const quality of clientQuality) expect(quality).toBeCloseTo(Math.log((0.2 + 0.1) / 0.4) / 0.8, 6);
  });
});

test.each([
  ['quality', { 'quality.gamma': 0.08, 'guarantee.minQuality': 3 }, 10, 1],
  ['slots', { slotsPerPeriod: 200, balanceBound: 0.01 }, 1, 10],
])('ten times the unit of %s changes nothing else', (_unit, set, qualityScale, slotScale) => {
  const fading = { 'cells.*.channel': { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 } };
  const [plain, scaled] = [play(fading, 400), play({ ...fading, ...set }, 400)];
  expect(scaled.qoe / qualityScale).toBeCloseTo(plain.qoe, 5);
  expect(scaled.budgets[0] / slotScale).toBeCloseTo(plain.budgets[0], 5);
  expect(scaled.missRate).toBe(plain.missRate);
});

test('on random networks, with idle and missing cells, budgets are lawful and scores finite', () => {
  const cell = fc.record({
    clients: fc.integer({ min: 0, max: 6 }),
    arrivals: fc.record({ rate: fc.constantFrom(0, 0.1, 1) }),
    channel: fc.constantFrom({ mbps: 0 }, { mbps: 3 }, { model: 'levels', mbps: [0, 0.01, 2, 500] }),
    quality: fc.constantFrom({}, { gamma: 5 }, { scaleMbps: 0.01 }, { model: 'distortion', ceiling: 3, theta: 1.5 }),
  });
  const network = fc.record({
    operators: fc.integer({ min: 1, max: 5 }),
    cells: fc.array(cell, { minLength: 1, maxLength: 12 }),
    missRate: fc.constantFrom(0, 0.05, 0.6, 1),
    hyperperiod: fc.constantFrom(1, 7, 30),
  });
  const lawful = ({ operators, cells, missRate, hyperperiod }) => {
    const scenario = loadScenario({
      periods: 70,
      guarantee: { missRate },
      policies: { [policy]: { hyperperiod, memory: 10 } },
      cells: cells.map((each, k) => ({ ...each, operator: k % operators, region: Math.floor(k / operators) })),
    });
    const { qoe, slotUse, netLending, budgets, exchanges } = simulate(scenario, { policy });
    expect(Number.isFinite(qoe)).toBe(true);
    expect(slotUse).toBeLessThanOrEqual(1 + 1e-9);
    expect(Math.max(...netLending.flat())).toBeLessThanOrEqual(0.001 + 1e-7);
    expect(Math.min(...budgets)).toBeGreaterThanOrEqual(0);
    expect(sum(budgets)).toBeLessThanOrEqual(20 * scenario.operators.length * scenario.regions.length + 1e-7);
    expect(exchanges).toBe(Math.floor(69 / hyperperiod));
  };
  fc.assert(fc.property(network, lawful), { seed: 1, numRuns: 60 });
});

describe('settings', () => {
  test('a wider margin leaves fewer misses, and a low cap more', () => {
    const [usual, wide, cheap] = [{}, { margin: 4 }, { mostPenalty: 0.01 }].map(
      (own) => play({ 'policies.abs-exact': own }).missRate,
    );
    expect(wide).toBeLessThan(usual);
    expect(cheap).toBeGreaterThan(usual);
  });

  test('it starts from the sharing given, which must lie in Ω', () => {
    const lending = (back) => ({
      'policies.abs-exact.initialSharing': [
        [
          [15, 5],
          [0, 20],
        ],
        [
          [20, 0],
          [back, 20 - back],
        ],
      ],
    });
    expect(play(lending(5), 20).budgets).toEqual([15, 25, 25, 15]);
    expect(() => paper(lending(0))).toThrow(/abs-exact\.initialSharing/);
  });

  test("they stay out of a scenario that gives none, since the jobs of users' policies are keyed by all settings", () => {
    expect(record(paper({}, 2)).policies).not.toHaveProperty(policy);
  });

  test('a bad one is refused by its place', () => {
    const { status, stderr } = run(['simulate', '--policy', policy, '--set', 'policies.abs-exact.memory=2']);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('policies.abs-exact.memory') });
  });
});

test("a user's policy may bear a name that came after the first release", () => {
  const idle = Math.log(0.1 / 0.4) / 0.8;
  // In a process of its own, since a registered policy stays registered and test files share their workers.
  const program = `import { loadScenario, policyNames, registerPolicy, simulate } from 'bandshare';
    const best = ['abs-exact', 'static-exact', 'dynamic-exact'].map((name) => {
      registerPolicy({ name, create: () => ({ allocate() {} }) });
      return simulate(loadScenario('paper', { periods: 10 }), { policy: name }).clientQuality[4];
    });
    console.log(JSON.stringify([best, policyNames().filter((name) => name === 'abs-exact')]));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT });
  expect(JSON.parse(printed)).toEqual([Array(3).fill(expect.closeTo(idle, 9)), [policy]]);
  const path = file('abs-exact.mjs', 'export default () => ({ allocate() {} });');
  expect(json(['simulate', '--periods', '10', '--policy', path])).toMatchObject({ policy, slotUse: 0 });
});
