import { expect, test } from 'vitest';
import { loadScenario } from '../../../dist/index.js';
import { nextMu } from '../../../dist/optimum/decomposed/barrier.js';
import { centralPath } from '../../../dist/optimum/decomposed/central-path.js';
import { Products, RatioTest } from '../../../dist/optimum/decomposed/ratio-test.js';
import { poseProblem } from '../../../dist/optimum/problem/pose.js';

// Cells of 3 clients and of 1, in one region. Every client always has a packet, and 20 slots give it 10 Mbit/s.
const cells = [3, 1].map((clients, cell) => ({
  operator: 'AB'[cell],
  region: 'town',
  clients,
  arrivals: { rate: 1 },
  channel: { mbps: 10 },
}));
const scenario = loadScenario({ periods: 2, warmup: 0, slotsPerPeriod: 20, balanceBound: 4, cells });
/** Q′(x), for Q = ln((x / 2 + 0.1) / 0.4) / 0.8. */
const slope = (x) => 1.25 / (x + 0.2);
const near = (values) => values.map((value) => expect.closeTo(value, 6));

async function restAt(gap, sharing, lockstep) {
  const problem = poseProblem(scenario, { sharing, guarantee: 'off' });
  let iterations = 0;
  for await (const iterate of centralPath(problem, { lockstep, restingGap: () => gap }))
    if (++iterations === 30) return { gap: iterate.gap, ...(await iterate.read()) };
}

test.each([true, false])('the path rests at the central point for the gap asked; lockstep %s', async (lockstep) => {
  const { gap, schedule, prices } = await restAt(0.06, 'none', lockstep);
  // A period has six products: four packets and two rounds. With n packets, Q′(x) + μ/x = λ and n·x + μ/λ = 20.
  const mu = 0.06 / 6;
  const [x, lambda] = [schedule.slots[0], prices.slots[0]];
  expect([gap, slope(x) + mu / x, 3 * x + mu / lambda]).toEqual(near([0.06, lambda, 20]));
});

test.each(['static', 'dynamic'])('the path ends at the optimum under %s sharing', async (sharing) => {
  const { schedule, prices } = await restAt(1e-9, sharing, true);
  // B lends all that ζ allows, so the budgets are 24 and 16. The toll is the difference of the prices.
  expect([...schedule.slots]).toEqual(near([8, 8, 8, 8, 8, 8, 16, 16]));
  expect([...prices.slots]).toEqual(near([8, 8, 16, 16].map(slope)));
  expect(prices.tolls[2]).toBeCloseTo(slope(8) - slope(16), 6);
});

test.each([
  ['falls tenfold after a full step', 1, 0, 0, 0.1],
  ['is σ = (1 − t)² times the mean product', 0.5, 0, 0, 0.25 * 1.5],
  ['stops at its resting value', 1, 0, 0.4, 0.4],
  ['does not rise to its resting value', 1, 0, 5, 1],
  ['covers the priced violation', 1, 0.4, 0, 0.6],
  ['at most doubles to do so', 1, 100, 0, 2],
])('μ %s', (_, stepLength, pricedViolation, restingMu, expected) => {
  const totals = Float64Array.of(20, 10, 0, pricedViolation);
  expect(nextMu(1, stepLength, totals, restingMu)).toBeCloseTo(expected, 12);
});

test('the ratio test clips no more than its share of each kind of product', () => {
  const ratioTest = new RatioTest();
  for (let packet = 0; packet < 99; packet++) ratioTest.note(Products.packets, 1, -0.5, 1, 3);
  ratioTest.note(Products.packets, 1, 0, 2, -14);
  // 0.95 / 7 is just above 2^(−3), and steps are rounded down to eighths of an octave.
  expect([ratioTest.stepLength(0), ratioTest.stepLength(0.03)]).toEqual([2 ** -3, 1]);
  ratioTest.note(Products.tolls, 1, -1.8, 1, 0);
  expect(ratioTest.stepLength(0.03)).toBe(0.5);
});
