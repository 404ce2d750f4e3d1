import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explain, loadScenario, writeExplanationFigure } from '../../dist/index.js';
import { explanationTables } from '../../dist/report/tables/explanation-tables.js';
import { OUTAGES } from '../support/closed-forms.js';
import { run } from '../support/command.js';
import { scratch } from '../support/files.js';

const file = scratch();
const quality = (mbps) => Math.log((mbps + 0.1) / 0.4) / 0.8;
const notesOf = (explanation) => explanationTables(explanation)[0].notes.join(' ');

/** Splits this share of each budget equally. */
const spending = (share, parts = {}) => ({
  name: 'mine',
  create: () => ({
    allocate(cell, budget) {
      for (const client of cell.packets.subarray(0, cell.count)) cell.slots[client] = (share * budget) / cell.count;
    },
    ...parts,
  }),
});

function expectLosses({ losses }, expected) {
  expect(losses.map(({ name }) => name)).toEqual(['coordination', 'sharing', 'scheduling']);
  for (const [place, { lower, upper }] of losses.entries()) {
    expect(lower).toBeLessThanOrEqual(expected[place] + 1e-7);
    expect(upper).toBeGreaterThanOrEqual(expected[place] - 1e-7);
    expect(upper - lower).toBeLessThan(2e-3);
  }
}

describe('on suite-1/load-swap, with the swap brought forward', () => {
  const set = Object.fromEntries([0, 1, 2, 3].map((cell) => [`cells.${cell}.arrivals.changes.0.at`, 140]));
  const scenario = loadScenario('suite-1/load-swap', { periods: 200, set });

  test('no-sharing loses to sharing', async () => {
    const explanation = await explain(scenario, { policy: 'no-sharing', threads: 1 });
    expect(explanation).toMatchObject({ largest: 'sharing', judgedBy: 'exact', hyperperiod: 20, keptGuarantee: false });
    expect(notesOf(explanation)).toMatch(/largest loss is to sharing.*BROKE the 95% guarantee/);
  });

  test('a policy that wastes a fifth of its slots loses to scheduling', async () => {
    expect((await explain(scenario, { policy: spending(0.8), threads: 1 })).largest).toBe('scheduling');
  });

  test('a search that is stopped at once gives open bounds, and blames nothing', async () => {
    const explanation = await explain(scenario, { timeLimit: 1e-6, threads: 1 });
    expect(explanation.largest).toBeNull();
    expect(explanation.losses[0]).toEqual({ name: 'coordination', lower: 0, upper: null });
    expect(notesOf(explanation)).toMatch(/do not tell.*time limit/);
  });
});

// Each cell has one client, who gets 1 Mbit/s from a slot. Only one cell of a region has a packet in any period:
// A's in three periods of four in the north, and B's likewise in the south.
describe('where the cells take turns', () => {
  const cell = (operator, region, turns) => ({
    operator,
    region,
    clients: 1,
    arrivals: { model: 'recorded', values: turns.map((busy) => [busy]) },
    channel: { mbps: 4 },
  });
  const [often, seldom] = [
    [1, 1, 1, 0],
    [0, 0, 0, 1],
  ];
  const TURNS = {
    slotsPerPeriod: 4,
    warmup: 0,
    policies: { abs: { hyperperiod: 4 } },
    cells: [
      cell('A', 'north', often),
      cell('B', 'north', seldom),
      cell('A', 'south', seldom),
      cell('B', 'south', often),
    ],
  };
  const scenario = loadScenario(TURNS);
  const qoeAt = (busy, quiet = busy) => 2 * (0.75 * quality(busy) + 0.25 * quality(quiet));
  // The best split of 8 slots makes slots + 0.1 stand as 3 to 1.
  const [dynamic, periodic, own, wasteful] = [qoeAt(8), qoeAt(6.05, 1.95), qoeAt(4), qoeAt(3.2)];
  const lending = (slots) => {
    const region = [
      [4, 0],
      [slots, 4 - slots],
    ];
    return [region, region];
  };

  test.each(['exact', 'hinge'])('the losses under %s match their closed forms', async (guarantee) => {
    const explanation = await explain(scenario, { policy: spending(0.8), guarantee });
    expect(explanation.qoe).toBeCloseTo(wasteful, 9);
    expectLosses(explanation, [dynamic - periodic, periodic - own, own - wasteful]);
    expect(explanation).toMatchObject({ largest: 'coordination', keptGuarantee: true, brokenBy: [] });
  });

  test('so do those in whole slots, for a policy that is off by a rounding error', async () => {
    const explanation = await explain(loadScenario({ ...TURNS, wholeSlots: true }), { policy: spending(0.75 + 1e-12) });
    expectLosses(explanation, [dynamic - qoeAt(6, 2), qoeAt(6, 2) - own, own - qoeAt(3)]);
  });

  test("and each cell's and each period's part", async () => {
    const { cells, stretches } = await explain(scenario, { policy: spending(0.8), gap: 1e-8 });
    const [busy, quiet] = [6.05, 1.95].map((slots) => quality(slots) - quality(3.2));
    const near = (values) => values.map((value) => expect.closeTo(value, 2));
    expect(cells.map(({ loss }) => loss)).toEqual(near([0.75 * busy, 0.25 * quiet, 0.25 * quiet, 0.75 * busy]));
    expect(cells.map(({ ceilingBudget }) => ceilingBudget)).toEqual(near([6.05, 1.95, 1.95, 6.05]));
    expect(stretches.map(({ loss }) => loss)).toEqual(near([busy / 2, busy / 2, busy / 2, quiet / 2]));
  });

  test('a policy that lends one way from inside a block loses nothing to coordination, and has ζ eased', async () => {
    const renegotiate = (period) => (period === 1 ? lending(1) : undefined);
    const explanation = await explain(scenario, { policy: spending(1, { balancesInLongRun: true, renegotiate }) });
    expect(explanation).toMatchObject({ hyperperiod: 1, eased: { balanceBound: expect.closeTo(1.5, 2) } });
    expect(explanation.losses[0]).toEqual({ name: 'coordination', lower: 0, upper: 0 });
    expectLosses(explanation, [0, dynamic - explanation.qoe, 0]);
  });

  test('a policy that breaks a hard rule is refused', () => {
    const greedy = file('greedy.mjs', 'export default () => ({ allocate(cell) { cell.slots[0] = 9 * cell.count; } });');
    const { status, stdout, stderr } = run(['explain', file('turns.json', TURNS), '--policy', greedy]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(/greedy: cannot be explained.*budget \(period 0, A in north\).*validate/);
  });
});

test('a guarantee that nobody can keep is eased, and the period in which it broke is named', async () => {
  const scenario = loadScenario({ ...OUTAGES, warmup: 0.05, guarantee: { missRate: 0.1 } });
  const explanation = await explain(scenario, { policy: spending(1) });
  // Period 0 is the warm-up, and 19 packets earn one miss.
  expect(explanation.brokenBy).toEqual([
    { cell: 0, client: 0, amount: 2, allowance: 1, ranOutAt: 2, worstStretch: { first: 1, last: 1, amount: 1 } },
  ]);
  expectLosses(explanation, [0, 0, 0]);
  expect(notesOf(explanation)).toMatch(/little to gain/);
  const [{ amount, ranOutAt }] = (await explain(scenario, { policy: spending(1), guarantee: 'hinge' })).brokenBy;
  expect([amount, ranOutAt]).toEqual([expect.closeTo(2 * (0.308 - quality(0)), 9), 1]);
});

test('the figure of a long run with many cells draws the worst, and its CSV has them all', async () => {
  const cells = Array.from({ length: 8 }, (_, region) => ({
    operator: 'A',
    region: `r${region}`,
    clients: 1,
    arrivals: { rate: region < 2 ? 0 : 1 },
  }));
  const scenario = loadScenario({ periods: 300, warmup: 0, policies: { abs: { hyperperiod: 3 } }, cells });
  await writeExplanationFigure(await explain(scenario, { policy: spending(0.8), threads: 1 }), file('charts'));
  expect(readdirSync(file('charts'))).toEqual(expect.arrayContaining(['budgets.pdf', 'budgets.png']));
  expect(
    readFileSync(file('charts/budgets.svg'), 'utf8')
      .match(/(?<=>A in r)\d/g)
      .join(''),
  ).toBe('234567');
  expect(readFileSync(file('charts/budgets.csv'), 'utf8').trimEnd().split('\n')).toHaveLength(1 + 50 * 8);
});
