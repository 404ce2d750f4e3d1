import { expect, test } from 'vitest';
import { checkWhole } from '../../dist/bench/cases/answer-check.js';
import { benchCases } from '../../dist/bench/cases/cases.js';
import { play } from '../../dist/experiments/rows/play.js';
import { loadPolicy, loadScenario, simulate, validate } from '../../dist/index.js';
import { BUILT_IN } from '../../dist/policies/built-in.js';
import { scratch } from '../support/files.js';
import { hasPython } from '../support/python.js';
import { randomScenario, seeds } from '../support/random-scenario.js';

const file = scratch();
const paper = (set = {}, periods = 100) => loadScenario('paper', { periods, set: { wholeSlots: true, ...set } });
const own = (create) => ({ name: 'own', create });
const LENDING = [
  [
    [7.7, 12.3],
    [0, 20],
  ],
  [
    [20, 0],
    [12.3, 7.7],
  ],
];

test.each([...BUILT_IN.keys()])('%s keeps every hard rule in whole slots', (policy) => {
  for (const seed of seeds(6)) {
    const input = { ...randomScenario(seed, 45), wholeSlots: true, ...(seed === 5 && { slotsPerPeriod: 7.5 }) };
    const { inspector } = play(loadScenario(input), policy, { inspect: true });
    expect(inspector.brokenRules(), `seed ${seed}`).toEqual([]);
  }
});

test('alike clients take turns at the slots that do not go round', () => {
  const cells = [{ operator: 'A', region: 'x', clients: 25, arrivals: { rate: 1 } }];
  for (const policy of ['no-sharing', 'equal-split', 'max-rate']) {
    const { worstMissRate } = simulate(loadScenario({ periods: 500, wholeSlots: true, cells }), { policy });
    expect(worstMissRate, policy).toBeCloseTo(5 / 25, 1);
  }
});

test('with fine slots, each policy that shares scores about what it does with real-valued ones', () => {
  for (const policy of ['abs', 'abs-exact', 'online-dynamic']) {
    const [real, whole] = [false, true].map(
      (wholeSlots) =>
        simulate(paper({ wholeSlots, slotsPerPeriod: 1000, 'policies.abs.stepSize': 25 }, 400), { policy }).qoe,
    );
    expect(Math.abs(whole / real - 1), policy).toBeLessThan(0.01);
  }
});

test("a user's policy gets whole slots from what it inherits, and is caught if its own are not", () => {
  const broken = (create) => simulate(paper(), { policy: own(create) }).brokenRules;
  const giving = (slotsOf) => () => ({
    initialSharing: LENDING,
    allocate({ count, packets, slots }, budget) {
      if (count > 0) slots[packets[0]] = slotsOf(budget);
    },
  });
  expect(broken(({ inherit }) => inherit('abs', { exchange: () => LENDING }))).toBeUndefined();
  expect(
    broken(({ ra }) => ({ initialSharing: LENDING, allocate: (cell, budget) => ra(cell, budget) })),
  ).toBeUndefined();
  expect(broken(giving(Math.floor))).toBeUndefined();
  expect(broken(giving(() => 1.5))).toEqual(['whole-slots']);
  expect(broken(giving((budget) => budget))).toEqual(['budget', 'whole-slots']);
  expect(broken(giving(Math.ceil))).toEqual(['budget']);
});

test('validate checks whole slots only where they are asked for, and holds a claim to RA in whole numbers', async () => {
  const checksOf = async (scenario, policy) =>
    Object.fromEntries((await validate(scenario, { policy })).checks.map(({ name, holds }) => [name, holds]));
  const allToOne = own(() => ({
    allocate({ count, packets, slots }, budget) {
      if (count > 0) slots[packets[0]] = budget;
    },
    allocatorClaim: () => ({ v: 1, debts: new Array(30).fill(0) }),
  }));
  expect(await checksOf(paper(), 'abs')).toMatchObject({
    'whole-slots': true,
    'allocator-optimality': true,
    'matched-optimum': true,
  });
  expect(await checksOf(paper(), allToOne)).toMatchObject({ 'whole-slots': true, 'allocator-optimality': false });
  expect(await checksOf(paper({ wholeSlots: false }, 10), 'abs')).not.toHaveProperty('whole-slots');
});

test.skipIf(!hasPython())('a Python policy sees the flag, and its RA is whole', async () => {
  const lines = [
    'def create(context):',
    '    assert context.network.whole_slots',
    '    return context.inherit("abs", allocate=context.ra)',
  ];
  const policy = await loadPolicy(file('whole.py', `${lines.join('\n')}\n`));
  expect(simulate(paper({}, 25), { policy }).valid).toBe(true);
});

test("bench's whole cases pass a check that a worse answer fails", async () => {
  const cases = benchCases().filter(({ implementation, clients }) => implementation === 'whole' && clients === 27);
  expect(cases).toHaveLength(3);
  for (const { prepare } of cases) await prepare();
  const input = { mbps: Float64Array.of(10, 10), debt: new Float64Array(2), budget: 4.5 };
  const price = Math.log(1.6 / 1.1) / 0.8;
  checkWhole('even', input, Float64Array.of(2, 2), price);
  for (const slots of [
    [3, 1],
    [2, 1],
    [2.25, 2.25],
  ])
    expect(() => checkWhole('worse', input, Float64Array.from(slots), price)).toThrow(/worse/);
});

test.each([...BUILT_IN.keys()])(
  'in whole slots, %s gives each cell the same whatever the order of the cells',
  (policy) => {
    const places = [
      ['A', 'x', 0.3],
      ['B', 'x', 0.9],
      ['A', 'y', 0.8],
      ['B', 'y', 0.2],
    ];
    const cells = places.map(([operator, region, rate]) => ({ operator, region, clients: 25, arrivals: { rate } }));
    const input = { operators: ['A', 'B'], regions: ['x', 'y'], periods: 100, wholeSlots: true };
    const slotsOf = (listed) =>
      simulate(loadScenario({ ...input, cells: listed }), { policy, schedule: true }).schedule.slots;
    expect(slotsOf(cells.toReversed()).toReversed()).toEqual(slotsOf(cells));
  },
);
