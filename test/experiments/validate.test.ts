import { expect, test } from 'vitest';
import { compare, loadPolicy, loadScenario, registerPolicy, simulate, validate } from '../../dist/index.js';
import { run } from '../support/command.js';
import { referenceScenario, scratch } from '../support/files.js';

const file = scratch();
const tiny = loadScenario(referenceScenario('tiny'));
const short = loadScenario('paper', { periods: 5 });

function split(cell, budget) {
  for (const client of cell.packets.subarray(0, cell.count)) cell.slots[client] = budget / cell.count;
}

const policyOf = (parts) => ({ name: 'mine', create: () => ({ allocate: split, ...parts }) });
const once = (sharing) => ({
  renegotiate: (period) =>
    period === 5
      ? sharing
      : period === 6
        ? [
            [
              [4, 0],
              [0, 4],
            ],
            [
              [4, 0],
              [0, 4],
            ],
          ]
        : undefined,
});
const ONE_WAY = [
  [
    [3, 1],
    [0, 4],
  ],
  [
    [4, 0],
    [0, 4],
  ],
];

async function broken(parts) {
  const { checks, passed } = await validate(tiny, { policy: policyOf(parts) });
  const names = checks.filter(({ kind, holds }) => kind === 'hard' && !holds).map(({ name }) => name);
  expect(passed).toBe(names.length === 0);
  return names;
}

function afterSplit(change) {
  return {
    allocate(cell, budget) {
      split(cell, budget);
      if (cell.count > 0) change(cell);
    },
  };
}

test.each([
  ['nothing', {}, []],
  [
    'a negative gift',
    once([
      [
        [4, -1],
        [-1, 4],
      ],
      [
        [4, 0],
        [0, 4],
      ],
    ]),
    ['non-negative'],
  ],
  ['negative slots', afterSplit((cell) => cell.slots.fill(-1, cell.packets[0], cell.packets[0] + 1)), ['non-negative']],
  [
    'slots from nowhere, once',
    once([
      [
        [4.001, 0],
        [0, 4],
      ],
      [
        [4, 0],
        [0, 4],
      ],
    ]),
    ['supply'],
  ],
  ['a little over budget', { allocate: (cell, budget) => split(cell, budget + 1e-5) }, ['budget']],
  ['far over budget', { allocate: (cell, budget) => split(cell, 3 * budget) }, ['budget', 'matched-optimum']],
  ['one unbalanced period', once(ONE_WAY), ['balance']],
  [
    'one period unbalanced the other way',
    once([
      [
        [4, 0],
        [1, 3],
      ],
      ONE_WAY[1],
    ]),
    ['balance'],
  ],
  ['slots for idle clients', { allocate: (cell, budget) => cell.slots.fill(budget / 4) }, ['packets-only']],
  ['a false claim to RA', { allocatorClaim: () => ({ v: 1, debts: [0, 0, 0, 0] }) }, ['allocator-optimality']],
])('a policy that cheats by %s', async (_, parts, expected) => {
  expect(await broken(parts)).toEqual(expected);
});

test('a claim to RA with the wrong price, or with slots unspent, is caught', async () => {
  const verdict = async (parts) =>
    (
      await validate(short, {
        policy: policyOf({ allocatorClaim: () => ({ v: 1, debts: Array(30).fill(0) }), ...parts }),
      })
    ).passed;
  expect(await verdict({})).toBe(true);
  expect(await verdict({ allocate: (cell, budget) => split(cell, 0.99 * budget) })).toBe(false);
  // The true prices lie between 0.06 and 1.5.
  for (const price of [0.01, 1, 100])
    expect(await verdict({ allocatorClaim: () => ({ v: 1, debts: Array(30).fill(0), price }) })).toBe(false);
});

const lone = (mbps) =>
  loadScenario({
    periods: 4,
    cells: [{ operator: 'A', region: 'x', clients: 1, arrivals: { rate: 1 }, channel: { mbps } }],
  });
const holds = async (name, scenario, parts) =>
  (await validate(scenario, { policy: policyOf(parts) })).checks.find((check) => check.name === name).holds;

test('a QoE 0.1% above the matched optimum is caught', async () => {
  const spending = (share) =>
    holds('matched-optimum', lone(10), { allocate: (cell, budget) => split(cell, share * budget) });
  expect([await spending(1), await spending(1.004)]).toEqual([true, false]);
});

test('the hinge is kept at 0.99 of the allowance, and broken at 1.01', async () => {
  const at = (share) => holds('shortfall', lone(0.4 * Math.exp(0.8 * (0.308 - share * 0.0004)) - 0.1), {});
  expect([await at(0.99), await at(1.01)]).toEqual([true, false]);
});

test('a policy that balances in the long run is held to its mean, and only under strict', async () => {
  const policy = policyOf({ balancesInLongRun: true, ...once(ONE_WAY) });
  const { checks, passed } = await validate(tiny, { policy });
  expect(checks.find(({ name }) => name === 'mean-balance')).toMatchObject({
    kind: 'long-run',
    holds: false,
    value: expect.closeTo(1 / 12, 9),
  });
  expect([passed, (await validate(tiny, { policy, strict: true })).passed]).toEqual([true, false]);
});

test('rewriting its inputs gains a policy nothing', () => {
  const forger = policyOf(afterSplit((cell) => cell.mbps.fill(1000)));
  expect(simulate(tiny, { policy: forger }).qoe).toBe(simulate(tiny, { policy: 'equal-split' }).qoe);
});

test('a registered policy runs by name, and compare marks one that cheats', async () => {
  registerPolicy({ ...policyOf({ allocate: (cell, budget) => split(cell, 2 * budget) }), name: 'greedy' });
  expect((await compare(tiny, { policies: ['greedy'], gap: 0.1 })).rows[3]).toMatchObject({
    name: 'greedy',
    brokenRules: ['budget'],
  });
  expect(() => registerPolicy({ ...policyOf({}), name: 'abs' })).toThrow(/built-in/);
});

test('the command exits 1 for a hard rule, and for a guarantee only under --strict', () => {
  const cheat = file(
    'cheat.mjs',
    'export default () => ({ allocate(cell) { console.log("hello"); cell.slots.fill(9); } });',
  );
  const validated = (name, ...flags) => run(['validate', referenceScenario(name), '--method', 'decomposed', ...flags]);
  const { status, stdout } = validated('tiny', '--policy', cheat, '--json');
  expect([status, JSON.parse(stdout).policy]).toEqual([1, 'cheat']);
  expect(validated('overloaded').status).toBe(0);
  expect(validated('overloaded', '--strict').status).toBe(1);
});

test.each(
  [
    ['export default () => ({ allocate() { null.x; } });', /allocate failed in period 0 \(faulty0.mjs:1\)/],
    ['export default () => ({ allocate(cell) { cell.slots[0] = NaN; } });', /NaN slots to client 0/],
    ['export default () => ({ allocate() {}, renegotiate: () => [1] });', /2 × 2 × 2/],
    ['export default () => ({ async allocate() {} });', /synchronous/],
    ['export default () => ({ allocate() {}, renegociate() {} });', /renegotiate may be meant/],
    ['export default 5;', /is not a policy/],
    ['export default {', /cannot be loaded/],
  ].map((row, place) => [...row, place]),
)('a faulty policy file gets a message: %s', async (source, message, place) => {
  const played = loadPolicy(file(`faulty${place}.mjs`, source)).then((policy) => simulate(short, { policy }));
  await expect(played).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

test('the command shows that message without a stack trace', () => {
  const path = file('thrower.mjs', 'export default () => ({ allocate() { null.x; } });');
  const { status, stderr } = run(['simulate', '--periods', '5', '--policy', path]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/allocate failed in period 0 \(thrower.mjs:1\)/)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});
