import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { tightenPoint } from '../../dist/experiments/frontier/points.js';
import { formatFrontier, frontier, loadScenario } from '../../dist/index.js';
import { OUTAGES, OUTAGES_OPTIMUM, UNEQUAL, unequalOptimum } from '../support/closed-forms.js';
import { run } from '../support/command.js';
import { scratch } from '../support/files.js';

const file = scratch();
const policyOf = (name) => ({
  name,
  create() {
    let period = 0;
    return { allocate: (cell) => cell.slots.set(period++ < 7 ? [15, 5] : [5, 15]) };
  },
});
const result = await frontier(loadScenario(UNEQUAL), { policies: [policyOf('<b>&_%|')], missRates: [0, 0.4] });

test('every point brackets the closed form, and a policy is measured at its own misses', () => {
  expect(result.points.map(({ sharing, missRate }) => `${sharing} ${missRate}`)).toEqual(
    ['static', 'dynamic'].flatMap((sharing) => [0, 0.2, 0.4, 0.7, 1].map((rate) => `${sharing} ${rate}`)),
  );
  for (const { status, missRate, lower, upper } of result.points) {
    expect(status).toBe('optimal');
    expect(lower).toBeLessThanOrEqual(unequalOptimum(missRate) + 1e-6);
    expect(upper).toBeGreaterThanOrEqual(unequalOptimum(missRate) - 1e-6);
  }
  const [policy] = result.policies;
  expect(policy).toMatchObject({ missRate: 0.7, keptMissRate: false, static: { missRate: 0.7, sharing: 'static' } });
  expect(policy.qoe + policy.gapToDynamicExact).toBeCloseTo(unequalOptimum(0.7), 3);
});

test('it is infeasible below the least missRate, and starts there', async () => {
  const found = await frontier(loadScenario(OUTAGES), { policies: [] });
  for (const { missRate, status, lower } of found.points)
    expect([status, lower]).toEqual(
      missRate < 0.15 ? ['infeasible', null] : ['optimal', expect.closeTo(OUTAGES_OPTIMUM, 3)],
    );
  expect(found.points.find(({ lower }) => lower !== null).missRate).toBeLessThanOrEqual(0.16);
  expect(await formatFrontier(found, 'markdown')).toMatch(
    /guarantee is infeasible; the lowest missRate shown feasible is 1[56]/,
  );
  expect(await formatFrontier(found, 'svg')).not.toMatch(/NaN/);
});

test('a point takes schedules from below, and bounds and proofs from above', () => {
  const point = (sharing, missRate, lower, upper, status = 'limit') => ({
    sharing,
    missRate,
    lower,
    upper,
    status,
    gap: 0.01,
  });
  const points = [
    point('static', 0, null, null),
    point('static', 0.1, 5, 20),
    point('static', 0.2, null, 9),
    point('dynamic', 0.05, null, null, 'infeasible'),
    point('dynamic', 0.1, null, null),
    point('dynamic', 0.2, 3, 12),
  ];
  const witnesses = [
    { sharing: 'static', missRate: 0.1, qoe: 5 },
    { sharing: 'dynamic', missRate: 0.15, qoe: 11.9 },
  ];
  expect(
    points
      .map((each) => tightenPoint(each, points, witnesses))
      .map(({ status, lower, upper }) => [status, lower, upper]),
  ).toEqual([
    ['infeasible', null, null],
    ['limit', 5, 9],
    ['limit', 5, 9],
    ['infeasible', null, null],
    ['limit', 5, 12],
    ['optimal', 11.9, 12],
  ]);
});

test("a policy's name stays text in the page and its chart", async () => {
  const html = await formatFrontier(result, 'html');
  expect(html).toMatch(/<svg[\s\S]*&lt;b&gt;&amp;_%\|[\s\S]*<\/svg>/);
  expect(html).not.toMatch(/<b>|NaN/);
});

test('the command prints within 100 columns, and writes the chart with its data', () => {
  const words = ['frontier', file('outages.json', OUTAGES), '--miss-rates', '30%', '--figures', file('charts')];
  const { status, stdout } = run([...words, '--out', file('chart.png')]);
  expect([status, Math.max(...stdout.split('\n').map((line) => line.length)) <= 100]).toEqual([0, true]);
  expect(readFileSync(file('chart.png')).toString('latin1', 1, 4)).toBe('PNG');
  const rows = parse(readFileSync(file('charts/frontier.csv')), { columns: true });
  expect(Number(rows.find(({ name, missRate }) => name === 'static' && missRate === '0.3').qoe)).toBeCloseTo(
    OUTAGES_OPTIMUM,
    3,
  );
  expect(rows.filter(({ kind }) => kind === 'policy').map(({ name }) => name)).toEqual([
    'abs',
    'abs-plus',
    'abs-exact',
  ]);
});
