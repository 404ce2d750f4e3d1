import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  compare,
  formatComparison,
  formatStudy,
  loadScenario,
  openStudy,
  simulate,
  solve,
  studyOf,
  sweep,
  validate,
} from '../../dist/index.js';
import { studyFigureNames } from '../../dist/report/study-figures.js';
import { JobStore } from '../../dist/sweep/job-store.js';
import { run } from '../support/command.js';
import { scratch } from '../support/files.js';
import { quality } from '../support/problems.js';
import { randomScenario, seeds } from '../support/random-scenario.js';

const file = scratch();
const oneLine = (text) => text.replace(/\s+/g, ' ');
const cell = (operator, sent, mbps = 10) => ({
  operator,
  region: 'x',
  clients: 1,
  arrivals: { model: 'recorded', values: sent.map((each) => [each]) },
  channel: { mbps },
});
// A sends alone for two periods, then B does, and then they take turns. A sender can have both operators' slots.
const turns = (mbps = 10) => ({
  warmup: 0,
  balanceBound: 0,
  policies: { abs: { hyperperiod: 2 } },
  cells: [cell('A', [1, 1, 0, 0, 1, 0], mbps), cell('B', [0, 0, 1, 1, 0, 1], mbps)],
});
const BEST = { 1: quality(20), 2: (4 * quality(20) + 2 * quality(10)) / 6, 6: quality(10) };
const ceilingAt = (hyperperiod) => ({
  hyperperiod,
  status: 'optimal',
  lower: expect.closeTo(BEST[hyperperiod], 2),
  upper: expect.closeTo(BEST[hyperperiod], 2),
});

/** It keeps its own slots, but says so again in every period, and after `from` periods lends one. */
const lender = (name, from) => ({
  name,
  create: ({ inherit }) =>
    inherit('abs', {
      balancesInLongRun: true,
      renegotiate: (period) => [[period < from ? [20, 0] : [19, 1], [0, 20]]],
    }),
});

test("each policy's ceiling has its own H, and is no row", async () => {
  const scenario = loadScenario({ ...turns(), policies: { abs: { hyperperiod: 2 }, 'abs-exact': { hyperperiod: 6 } } });
  const policies = ['abs', 'abs-exact', 'online-dynamic', lender('on-blocks', 4), lender('off-blocks', 3)];
  const comparison = await compare(scenario, { policies, guarantee: 'hinge' });
  const { rows } = comparison;
  expect(rows.filter(({ kind }) => kind === 'policy').map(({ ceiling }) => ceiling)).toEqual(
    [2, 6, 1, 2, 1].map(ceilingAt),
  );
  expect(rows.filter(({ kind }) => kind === 'optimum').map(({ name }) => name)).toEqual([
    'no-sharing',
    'static',
    'dynamic',
    'static-exact',
    'dynamic-exact',
  ]);
  expect((await validate(scenario)).ceiling).toEqual(ceilingAt(2));
  const table = await formatComparison(scenario, comparison, 'terminal');
  expect(table).toMatch(/\(OPT\) +[\d.]+ +150%\n.*\(OPT-2\) +[\d.]+ +100%\n.*\(OPT-6\) +[\d.]+ +0%\n/);
  expect(await formatComparison(scenario, comparison, 'terminal', { guarantee: 'hinge' })).toMatch(
    /shortfall +guarantee/,
  );
  const means = await formatStudy(studyOf(scenario, [comparison, { ...comparison, seed: 2 }]), 'terminal');
  expect(means).toMatch(/^abs-exact +[\d.]+ +OPT-6 /m);
  expect(oneLine(means)).toContain('Without sharing, the miss guarantee can be kept in 2 of 2 seeds.');
});

test('no policy that keeps the rules, the guarantee and the balance beats its ceiling', async () => {
  let bound = 0;
  for (const seed of seeds(14)) {
    const hyperperiod = 2 + (seed % 4);
    const input = {
      ...randomScenario(seed, 18),
      warmup: 0.2,
      wholeSlots: seed % 3 === 0,
      policies: { abs: { hyperperiod, stepSize: 0.5 } },
    };
    const scenario = loadScenario({ ...input, guarantee: { missRate: 0.3 } });
    const kept = ['abs', 'abs-plus', 'abs-exact', 'equal-split']
      .map((policy) => simulate(scenario, { policy }))
      .filter(({ satisfied }) => satisfied === 1);
    if (kept.length === 0) continue;
    const { upper } = await solve(scenario, { sharing: 'periodic', guarantee: 'exact', gap: 2e-2, relax: false });
    for (const { qoe } of kept) expect(qoe, `seed ${seed}`).toBeLessThanOrEqual(upper + 1e-6);
    bound += kept.length;
  }
  expect(bound).toBeGreaterThan(20);
});

describe('whether the guarantee can be kept alone', () => {
  test('it can, at a QoE of its own', async () => {
    const { alone } = await compare(loadScenario(turns()), { policies: [] });
    expect(alone).toMatchObject({ status: 'optimal', lower: expect.closeTo(quality(10), 3) });
    expect(alone.operators.map(({ qoe }) => qoe)).toEqual([0, 1].map(() => expect.closeTo(quality(10) / 2, 3)));
  });

  test('an operator that cannot is not called worse off than alone', async () => {
    // A needs 27 slots for a packet, so it keeps the guarantee only by borrowing. B is at ease, and loses by lending.
    const cells = [cell('A', [1, 1], 0.3), cell('B', [1, 1])];
    const scenario = loadScenario({ warmup: 0, balanceBound: 20, cells });
    const comparison = await compare(scenario, { policies: ['abs'] });
    expect(comparison.alone).toMatchObject({ status: 'infeasible', lower: null, upper: null });
    expect(comparison.alone.operators).toContainEqual({
      name: 'B',
      status: 'optimal',
      qoe: expect.closeTo(quality(10), 2),
    });
    const table = oneLine(await formatComparison(scenario, comparison, 'terminal'));
    expect(table).toContain('Without sharing, the guarantee cannot be kept.');
    expect(table).toMatch(/same guarantee alone, in QoE: B by [\d.]+ under OPT-SS/);
    expect(table).not.toContain('A by');
  });
});

describe('in a sweep', () => {
  const grid = {
    scenario: turns(),
    policies: ['abs'],
    optima: ['periodic', 'periodic-exact'],
    vary: { 'policies.abs.hyperperiod': [1, 2, 6] },
  };
  const warningsOf = async (changes) => {
    const warnings = [];
    await sweep({ ...grid, ...changes }, { out: file('dry'), dryRun: true, onWarning: (text) => warnings.push(text) });
    return warnings.join('\n');
  };

  test('the periodic optima follow H, and a stored policy that beats one is a fault', async () => {
    const out = file('by-h');
    await sweep(grid, { out, threads: 1 });
    const runs = [...openStudy(out).runs];
    expect(runs.map(({ rows }) => rows.map(({ name }) => name))).toEqual(
      runs.map(() => ['periodic', 'abs', 'periodic-exact']),
    );
    expect(runs.map(({ rows }) => rows[1].ceiling)).toEqual([1, 2, 6].map(ceilingAt));
    expect(runs.map(({ rows }) => [rows[0].qoe, rows[0].exchanges])).toEqual(
      [1, 2, 6].map((length) => [expect.closeTo(BEST[length], 2), 6 / length - 1]),
    );
    expect(readFileSync(join(out, 'results.csv'), 'utf8')).toMatch(/^.*,gapToPeriodicExact,.*,ceiling.upper\n/);
    expect(studyFigureNames(openStudy(out))).toContain('qoe-against-policies-abs-hyperperiod');

    expect(oneLine(await formatStudy(openStudy(out), 'terminal'))).toMatch(/^(?!.*infeasible).* periodic .*\(%\)/);

    const store = new JobStore(out);
    for (const name of readdirSync(join(out, 'jobs'), { recursive: true }).filter((each) => each.endsWith('.json'))) {
      const job = store.read(basename(name, '.json'));
      if (job.row.kind === 'policy')
        store.write(basename(name, '.json'), { ...job, row: { ...job.row, qoe: BEST[2] + 0.01 } });
    }
    const { status, stderr } = run(['sweep', file('grid.json', grid), '--out', out, '--gather']);
    expect([status, stderr]).toEqual([3, expect.stringMatching(/abs kept the rules .* its ceiling at H = 2 allows/)]);
  });

  test("it warns that ABS's step grows with H, unless that is varied too", async () => {
    expect(await warningsOf({})).toMatch(/real step grows with H/);
    expect(
      await warningsOf({ policies: ['tuned'], set: { 'policies.tuned': { from: 'abs', stepSize: 0.1 } } }),
    ).toMatch(/real step/);
    expect(await warningsOf({ policies: ['abs-exact'] })).toBe('');
    expect(await warningsOf({ vary: { ...grid.vary, 'policies.abs.stepSize': [0.1, 0.2] } })).toBe('');
    expect(await warningsOf({ policies: ['abs-exact'], vary: { 'policies.abs-exact.hyperperiod': [2, 3] } })).toMatch(
      /periodic optima do not follow/,
    );
  });
});
