import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadScenario, solve } from '../../dist/index.js';
import { installed, json, run, start } from '../support/command.js';
import { referenceScenario, scratch } from '../support/files.js';
import { expectFeasible, expectOverlap } from '../support/model.js';

const file = scratch();
const tiny = referenceScenario('tiny');
afterEach(() => vi.restoreAllMocks());

const shorter = loadScenario('paper', { periods: 2000 });
let solved: ReturnType<typeof solve> | undefined;
const cvarOptimum = () => {
  solved ??= solve(shorter, { guarantee: 'cvar', schedule: true });
  return solved;
};

describe("at the paper's size", () => {
  test('a long run approaches the closed forms', async () => {
    const scenario = loadScenario('paper', { periods: 20_000, set: { warmup: 0 } });
    expect((await solve(scenario, { sharing: 'none', guarantee: 'off', threads: 1 })).lower).toBeCloseTo(25.809, 1);
    expect((await solve(scenario, { sharing: 'dynamic', threads: 1 })).lower).toBeCloseTo(48.623, 1);
    // The unluckiest client sets the budget, so this one closes in from below, and slowly.
    const { lower, budgets, status } = await solve(scenario, { gap: 1e-3, threads: 1 });
    expect(status).toBe('optimal');
    expect(Math.abs(lower - 46.176)).toBeLessThan(0.3);
    expect(Math.abs(budgets[0] - 7.177)).toBeLessThan(0.4);
  });

  test('cvar reaches the default gap, between hinge and off, with an α for each client', async () => {
    const cvar = await cvarOptimum();
    expect(cvar.status).toBe('optimal');
    expectFeasible(shorter, cvar);
    expect(cvar.lower).toBeGreaterThan((await solve(shorter, { gap: 1e-3 })).upper);
    expect(cvar.upper).toBeLessThan((await solve(shorter, { guarantee: 'off' })).lower);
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
  const words = ['solve', tiny, '--method', 'decomposed'];
  const best = json([...words, '--schedule', file('best.json')]);
  expectOverlap(json([...words, '--sharing', file('best.json')]), best);
  expect(
    json([...words, '--guarantee', 'off', '--sharing', file('s.yaml', '[[[3, 1], [0, 4]], [[4, 0], [1, 3]]]')]).budgets,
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

  test.each([0.9, 0.5, 1.1])(
    'names the highest Qmin, which for equal packets at %d Mbit/s has a closed form',
    async (mbps) => {
      const { infeasibility } = await solve(oneCell([[mbps, mbps, mbps]]));
      const highest = Math.log((mbps / 3 + 0.1) / 0.4) / 0.8 - 0.008 + 0.0004;
      expect(infeasibility).toMatchObject({ cause: 'together', cells: [{ cell: 0, clients: [0, 1, 2] }] });
      // The answer is given in thousandths.
      expect(infeasibility.minQuality).toEqual({
        feasible: Math.floor(1000 * highest) / 1000,
        infeasible: Math.ceil(1000 * highest) / 1000,
      });
    },
  );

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

test('a time limit ends a solver that ignores its own', () => {
  // javascript-lp-solver has no time limit, and needs minutes for this gap.
  const words = '--sharing dynamic --guarantee cvar --solver jslp --gap 1e-9 --time-limit 0.5'.split(' ');
  expect(json(['solve', tiny, ...words])).toMatchObject({ status: 'limit', obstacle: 'the time limit was reached' });
});

// Each gives its options, and a way to stop the search at a moment that the test chooses and no clock does.
function bySignal() {
  const controller = new AbortController();
  return [{ signal: controller.signal }, () => controller.abort()];
}

function byTimeLimit() {
  const { calls } = vi.spyOn(globalThis, 'setTimeout').mock;
  return [{ timeLimit: 100_000 }, () => calls.find(([, milliseconds]) => milliseconds > 99_000_000)[0]()];
}

test.each([
  ['it was interrupted', bySignal],
  ['the time limit was reached', byTimeLimit],
])('when %s, the bounds so far are true, and come with their schedule', async (obstacle, stopper) => {
  const [options, stop] = stopper();
  const onProgress = ({ lower, upper }) => lower !== null && upper !== null && stop();
  const early = await solve(shorter, { guarantee: 'cvar', gap: 1e-9, schedule: true, ...options, onProgress });
  expect(early).toMatchObject({ status: 'limit', obstacle, lower: expect.any(Number), upper: expect.any(Number) });
  expectFeasible(shorter, early);
  expectOverlap({ ...early, status: 'optimal' }, await cvarOptimum());
});

test('Ctrl-C ends a solve', async () => {
  const child = start(['solve', '--guarantee', 'cvar', '--gap', '1e-9', '--periods', '12000']);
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
