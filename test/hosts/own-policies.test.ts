import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, loadPolicy, loadScenario, record, simulate, validate } from '../../dist/index.js';
import { BUILT_IN } from '../../dist/policies/built-in.js';
import { json } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const DISTORTION = { model: 'distortion', ceiling: 3, theta: 2, offsetMbps: 0.3, exponent: 0.5 };
const scenarioWith = (set = {}) =>
  loadScenario('paper', { periods: 130, set: { 'cells.1.classes': [{ clients: 9, quality: DISTORTION }], ...set } });
const scenario = scenarioWith();
const own = (create, more = {}) => ({ name: 'mine', create, ...more });
const qoeOf = (policy, played = scenario) => simulate(played, { policy }).qoe;
const MOMENTUM = join(ROOT, 'docs/examples/momentum.mjs');

function split(cell, budget) {
  for (let k = 0; k < cell.count; k++) cell.slots[cell.packets[k]] = budget / cell.count;
}

test('the momentum example is short, is abs at 0 under any settings of abs, and differs above', async () => {
  const policy = await loadPolicy(MOMENTUM);
  expect(readFileSync(MOMENTUM, 'utf8').trimEnd().split('\n').length).toBeLessThanOrEqual(15);
  for (const abs of [{}, { v: 0.01, stepSize: 1, stepDecay: 0.5, hyperperiod: 7 }]) {
    const still = scenarioWith({ 'policies.abs': abs, 'policies.custom.momentum': 0 });
    expect(qoeOf(policy, still)).toBeCloseTo(qoeOf('abs', still), 9);
  }
  expect(Math.abs(qoeOf(policy) - qoeOf('abs'))).toBeGreaterThan(0.1);
  expect((await validate(loadScenario('paper', { periods: 45 }), { policy })).passed).toBe(true);
});

test.each([...BUILT_IN.keys()])('a policy that inherits all of %s plays as it does', (name) => {
  const result = simulate(scenario, { policy: own(({ inherit }) => inherit(name)) });
  expect(result).toMatchObject({ valid: true, qoe: qoeOf(name) });
});

test('a report holds what the run itself counted', () => {
  const reports = [];
  const exchange = (report) => void reports.push(report);
  const { hyperperiods, exchanges } = simulate(scenario, {
    policy: own(({ inherit }) => inherit('equal-split', { hyperperiod: 30, exchange })),
  });
  expect([exchanges, reports.map(({ period }) => period)]).toEqual([0, [30, 60, 90, 120]]);
  for (const { round, cells } of reports) {
    const { packets, misses, budgets } = hyperperiods[round - 1];
    expect(['packets', 'misses', 'budget'].map((key) => cells.map((cell) => cell[key]))).toEqual([
      packets,
      misses,
      budgets,
    ]);
    expect(cells.every(({ price }) => price > 0)).toBe(true);
  }
});

test('a scheduler of its own gets the sharing step of abs, at its own price if it gives one', () => {
  const withScheduler = (allocate) =>
    simulate(scenario, { policy: own(({ inherit }) => inherit('abs', { allocate })) });
  const shared = withScheduler(split);
  expect(shared).toMatchObject({ valid: true, exchanges: simulate(scenario).exchanges });
  expect(shared.qoe).toBeGreaterThan(qoeOf('equal-split'));
  const priceless = withScheduler((cell, budget) => {
    split(cell, budget);
    return 0;
  });
  expect(priceless.qoe).toBeCloseTo(qoeOf('equal-split'), 6);
  expect(qoeOf(own(({ ra }) => ({ allocate: ra })))).toBeCloseTo(qoeOf('no-sharing'), 9);
});

test('a whole policy keeps its own members, even those named as the host names its own', () => {
  const never = () => expect.unreachable();
  const policy = own(() => ({ allocate: split, previewPeriod: never, close: never, from: 'abs' }), {
    settings: { a: 1 },
  });
  const result = simulate(scenarioWith({ 'policies.custom.b': 1 }), { policy });
  expect(result).toMatchObject({ exchanges: 0, qoe: qoeOf('equal-split') });
});

test('a policy is closed once, however its run ends, and a fault in closing hides no other', () => {
  let closed = 0;
  const closing = (make) =>
    own(({ onClose }) => {
      onClose(() => closed++);
      return make(onClose);
    });
  qoeOf(closing(() => ({ allocate: split })));
  expect(() => qoeOf(closing(() => null.x))).toThrow(/create failed/);
  const twiceFaulty = closing((onClose) => {
    onClose(() => null.x);
    return { allocate: () => null.x };
  });
  expect(() => qoeOf(twiceFaulty)).toThrow(/allocate failed/);
  expect(closed).toBe(3);
});

test('changing the guarantee that it was shown gains a policy nothing', () => {
  const forger = own(({ network }) => {
    network.guarantee.minQuality = -100;
    return { allocate: split };
  });
  expect(simulate(scenario, { policy: forger }).missRate).toBe(
    simulate(scenarioWith(), { policy: 'equal-split' }).missRate,
  );
});

test('a key under custom is an error only if every policy declares its settings and none claims it', async () => {
  const tiny = (custom) =>
    loadScenario({ periods: 2, policies: { custom }, cells: [{ operator: 'A', region: 'x', clients: 1 }] });
  const declaring = (name, declaredSettings) => own(() => ({ allocate: split }), { name, declaredSettings });
  const [first, second, silent] = [
    declaring('a', { rate: 1 }),
    declaring('b', { depth: 1 }),
    declaring('c', undefined),
  ];
  await compare(tiny({ rate: 2, depth: 2 }), { policies: [first, second, 'abs'] });
  await compare(tiny({ rates: 2 }), { policies: [first, silent] });
  simulate(tiny({ rates: 2 }));
  await expect(compare(tiny({ rates: 2 }), { policies: [first, second] })).rejects.toThrow(/custom.rates.*"rate"/);
  expect(() => qoeOf(first, tiny({ rate: '0,5' }))).toThrow(/custom.rate: "0,5".*a number/);
});

test("a variant is its policy under the scenario's settings and then its own", async () => {
  const varied = scenarioWith({
    'policies.abs.hyperperiod': 10,
    'policies.tuned': { from: 'abs', v: 0.01, stepSize: 1 },
    'policies.calmer': { from: 'tuned', stepSize: 0.5 },
    'policies.still': { from: MOMENTUM, momentum: 0 },
  });
  const plain = (abs) => qoeOf('abs', scenarioWith({ 'policies.abs': { hyperperiod: 10, ...abs } }));
  expect(qoeOf('calmer', varied)).toBe(plain({ v: 0.01, stepSize: 0.5 }));
  expect(qoeOf('tuned', loadScenario(record(varied)))).toBe(plain({ v: 0.01, stepSize: 1 }));
  expect(qoeOf(await loadPolicy('still', varied), varied)).toBeCloseTo(plain({}), 9);
  expect(() => qoeOf('still', varied)).toThrow(/loadPolicy/);
});

test("compare pairs variants by seed, and finds a variant's file beside the scenario", () => {
  file('study/idle.mjs', 'export default () => ({ allocate() {} });');
  const path = file('study/s.json', {
    periods: 4,
    policies: { same: { from: 'abs' }, lazy: { from: './idle.mjs' } },
    cells: [{ operator: 'A', region: 'x', clients: 2, arrivals: { rate: 1 } }],
  });
  const { differences } = json(['compare', path, '--policy', 'abs,same,lazy', '--seeds', '2']);
  expect(differences.map(({ policy, metrics }) => [policy, Math.sign(metrics.qoe.mean)])).toEqual([
    ['same', 0],
    ['lazy', -1],
  ]);
});

test.each([
  [{ abss: { v: 1 } }, /policies.abss: unknown key. Did you mean "abs"/],
  [{ x: { from: 'abs', stepsize: 1 } }, /policies.x.stepsize: unknown key. Did you mean "stepSize"/],
  [{ x: { from: 'abs', v: -1 } }, /policies.x.v: -1 is too small/],
  [{ x: { from: 'abs', initialSharing: [[[1]]] } }, /policies.x.initialSharing: has the wrong shape/],
  [{ x: { from: 'max-rate', v: 1 } }, /policies.x.v: unknown key/],
  [{ x: { from: 'abbs' } }, /policies.x.from: .*Did you mean "abs"/],
  [{ x: { from: 'y' }, y: { from: 'x' } }, /circle/],
  [{ static: { from: 'abs' } }, /name of an optimum/],
  [{ 'max-rate': { from: 'abs' } }, /built-in/],
  [{ 'a,b': { from: 'abs' } }, /no comma/],
])('a bad variant is refused: %j', (policies, message) => {
  expect(() => loadScenario('paper', { set: { policies } })).toThrow(message);
});

test("simulate's schedule and packets give back each client's and each cell's QoE", () => {
  const words = ['--periods', '50', '--set', 'warmup=0.2', '--schedule', file('s.json'), '--packets', file('p.csv')];
  const { qoe, clients, cellQoe, hyperperiods, valid } = json(['simulate', ...words]);
  const { slots, sharing } = JSON.parse(readFileSync(file('s.json'), 'utf8'));
  expect([valid, slots.length, slots[0].length, slots[0][0].length, sharing.length]).toEqual([true, 4, 40, 30, 40]);
  const sums = clients.map((cell) => cell.map(() => 0));
  for (const line of readFileSync(file('p.csv'), 'utf8').trim().split('\n').slice(1)) {
    const [period, cell, , , client, mbps, given, quality] = line.split(',').map(Number);
    expect(slots[cell][period - 10][client]).toBe(given);
    expect(quality).toBeCloseTo(Math.log(((given * mbps) / 20 + 0.1) / 0.4) / 0.8, 9);
    sums[cell][client] += quality / 40;
  }
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const near = (values) => values.map((value) => expect.closeTo(value, 9));
  expect(clients.flat().map((client) => client.qoe)).toEqual(near(sums.flat()));
  expect([...cellQoe, qoe]).toEqual(near([...sums.map(total), total(sums.flat())]));
  expect(total(hyperperiods[1].cellQoe)).toBeCloseTo(hyperperiods[1].qoe, 9);
});
