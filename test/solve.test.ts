import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadScenario, solve } from '../dist/index.js';
import { installed, json, run, start } from './support/command.js';
import { referenceScenario, scratch } from './support/files.js';
import { expectFeasible, expectOverlap } from './support/model.js';

const file = scratch();
const tiny = referenceScenario('tiny');

describe("at the paper's size", () => {
  test('a long run approaches the closed forms', async () => {
    const scenario = loadScenario('paper', { periods: 20_000, set: { warmup: 0 } });
    expect((await solve(scenario, { sharing: 'none', guarantee: 'off' })).lower).toBeCloseTo(25.809, 1);
    expect((await solve(scenario, { sharing: 'dynamic' })).lower).toBeCloseTo(48.623, 1);
    // The unluckiest client sets the budget, so this one closes in from below, and slowly.
    const { lower, budgets, status } = await solve(scenario, { gap: 1e-3 });
    expect(status).toBe('optimal');
    expect(Math.abs(lower - 46.176)).toBeLessThan(0.3);
    expect(Math.abs(budgets[0] - 7.177)).toBeLessThan(0.4);
  });

  test('cvar reaches the default gap, between hinge and off, with an α for each client', async () => {
    const scenario = loadScenario();
    const cvar = await solve(scenario, { guarantee: 'cvar', schedule: true });
    expect(cvar.status).toBe('optimal');
    expectFeasible(scenario, cvar);
    expect(cvar.lower).toBeGreaterThan((await solve(scenario, { gap: 1e-3 })).upper);
    expect(cvar.upper).toBeLessThan((await solve(scenario, { guarantee: 'off' })).lower);
  });

  test('solvers that cannot take it refuse, and name the way out', async () => {
    await expect(solve(loadScenario(), { solver: 'jslp' })).rejects.toThrow(
      /jslp takes at most.*(--solver highs|--method decomposed)/,
    );
    await expect(solve(loadScenario(), { solver: 'glpk', method: 'direct' })).rejects.toThrow(/glpk takes at most/);
    await expect(solve(loadScenario(tiny), { solver: 'jslp', method: 'decomposed' })).rejects.toThrow(
      /no duals.*highs or glpk/,
    );
  });
});

test('a given sharing is kept, and the static schedule given back scores the static optimum', () => {
  const best = json(['solve', tiny, '--schedule', file('best.json')]);
  expectOverlap(json(['solve', tiny, '--sharing', file('best.json')]), best);
  expect(
    json(['solve', tiny, '--guarantee', 'off', '--sharing', file('s.yaml', '[[[3, 1], [0, 4]], [[4, 0], [1, 3]]]')])
      .budgets,
  ).toEqual([3, 5, 5, 3]);
  expect(run(['solve', tiny, '--sharing', file('bad.yaml', '[[[3, 1], [0, 4]], [[4, 0], [0, 4]]]')])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/bad.yaml.*balanceBound/),
  });
});

describe('infeasibility', () => {
  const oneCell = (values) =>
    loadScenario({
      cells: [{ operator: 'A', region: 'x', arrivals: { rate: 1 }, channel: { model: 'recorded', values } }],
    });

  test('names the highest Qmin, which for equal packets has a closed form', async () => {
    const { infeasibility } = await solve(oneCell([[0.9, 0.9, 0.9]]));
    const highest = Math.log((0.3 + 0.1) / 0.4) / 0.8 - 0.008 + 0.0004;
    expect(infeasibility).toMatchObject({
      cause: 'together',
      cells: [{ cell: 0, clients: [0, 1, 2] }],
      minQuality: { feasible: -0.008, infeasible: -0.007 },
    });
    expect(highest).toBeCloseTo(-0.0076, 9);
  });

  test.each(['direct', 'decomposed'])(
    '%s blames the overloaded cells, and not the idle ones beside them',
    async (method) => {
      const { infeasibility } = await solve(loadScenario(referenceScenario('paper-40')), {
        sharing: 'none',
        method,
        relax: false,
      });
      expect(infeasibility.cells.map(({ cell }) => cell)).toEqual([1, 2]);
    },
  );

  test('after an outage, names the client and the least allowance', async () => {
    const { infeasibility } = await solve(
      oneCell([
        [10, 0],
        [10, 10],
      ]),
    );
    const least = (0.308 - Math.log(0.25) / 0.8) / (2 * 0.0004);
    expect(infeasibility).toMatchObject({ cause: 'alone', cells: [{ cell: 0, clients: [1] }] });
    expect(infeasibility.allowanceFactor.feasible / least).toBeGreaterThanOrEqual(1);
    expect(infeasibility.allowanceFactor.feasible / least).toBeLessThan(1.011);
  });
});

test('a time limit ends a solver that ignores its own, and gives no false bounds', () => {
  // javascript-lp-solver has no time limit, and needs far longer than this for the LP.
  const optimum = json([
    'solve',
    tiny,
    '--sharing',
    'dynamic',
    '--guarantee',
    'cvar',
    '--solver',
    'jslp',
    '--gap',
    '1e-9',
    '--time-limit',
    '1',
  ]);
  expect(optimum).toMatchObject({ status: 'limit', obstacle: 'the time limit was reached' });
  expect(optimum.lower ?? -Infinity).toBeLessThanOrEqual(10.1451979);
  expect(optimum.upper ?? Infinity).toBeGreaterThanOrEqual(10.1451742);
});

test('a signal returns the bounds so far, with their schedule', async () => {
  const [scenario, stop] = [loadScenario('paper', { periods: 2000 }), new AbortController()];
  const optimum = await solve(scenario, {
    guarantee: 'cvar',
    gap: 1e-9,
    schedule: true,
    signal: stop.signal,
    onProgress: ({ lower }) => lower !== null && stop.abort(),
  });
  expect(optimum).toMatchObject({ status: 'limit', obstacle: 'it was interrupted' });
  expectFeasible(scenario, optimum);
});

test('Ctrl-C ends a solve', async () => {
  const child = start(['solve', '--guarantee', 'cvar', '--periods', '60000']);
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
});

describe.skipIf(!installed('glpsol'))('glpsol, on an exported file', () => {
  test.each([
    ['static', 'hinge'],
    ['dynamic', 'cvar'],
    ['none', 'off'],
    ['static', 'exact'],
  ])('finds the %s, %s optimum', async (sharing, guarantee) => {
    for (const [ending, flag, sign] of [
      ['lp', '--lp', 1],
      ['mps', '--freemps', -1],
    ]) {
      const path = file(`exported.${ending}`);
      const { lower, upper } = await solve(loadScenario(tiny), { sharing, guarantee, solver: 'glpk', exportTo: path });
      spawnSync('glpsol', [flag, path, '-o', file('answer.txt')]);
      const answer = readFileSync(file('answer.txt'), 'utf8');
      expect(answer).toMatch(/Status: +(INTEGER )?OPTIMAL/);
      const qoe = sign * Number(/Objective: +\S+ = (\S+)/.exec(answer)[1]);
      expect(qoe).toBeGreaterThan(lower - 1e-5);
      expect(qoe).toBeLessThan(upper + 1e-5);
    }
  });
});
