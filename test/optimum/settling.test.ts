import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { settlingTrial } from '../../benchmarks/harness/random-scenario.js';
import { loadScenario, solve } from '../../dist/index.js';
import { Thread } from '../../dist/io/process/thread.js';
import { ROOT } from '../support/files.js';
import { expectFeasible, expectOverlap } from '../support/model.js';

const hard = (name, changes?) => loadScenario(join(ROOT, 'fixtures/solver', `${name}.json`), changes);
const decomposed = { method: 'decomposed', relax: false };

describe('scenarios near the edge of feasibility, or with many operators', () => {
  // The ranges are the direct method's.
  test.each([
    ['one-class', 40.7184, 40.7199],
    ['three-operators-with-classes', 81.6629, 81.6644],
  ])('%s has its optimum', async (name, lower, upper) => {
    const optimum = await solve(hard(name), { ...decomposed, sharing: 'dynamic', schedule: true });
    expectOverlap(optimum, { status: 'optimal', lower, upper });
    expectFeasible(hard(name), optimum);
  });

  test.each([
    ['just-infeasible', 'static'],
    ['just-infeasible-longer', 'static'],
    ['five-operators', 'dynamic'],
    ['eight-regions', 'static'],
    // This stalls with a step length for each region, and is settled only by the restart in lockstep.
    ['nine-regions', 'static'],
  ])('%s is infeasible', async (name, sharing) => {
    expect(await solve(hard(name), { ...decomposed, sharing })).toMatchObject({ status: 'infeasible' });
  });

  test.each([
    ['eight-operators', {}],
    ['twenty-operators', { periods: 120 }],
  ])('%s gains from dynamic sharing', async (name, changes) => {
    const dynamic = await solve(hard(name, changes), { ...decomposed, sharing: 'dynamic' });
    expect(dynamic.status).toBe('optimal');
    expect(dynamic.lower).toBeGreaterThan((await solve(hard(name, changes), { ...decomposed, gap: 1e-2 })).upper);
  });
});

// Seed 227 is refuted only by the ray along which its prices diverge.
test.each([1, 6, 35, 91, 227])('random scenario %i settles', async (seed) => {
  const { input, sharing } = settlingTrial(seed);
  const optimum = await solve(loadScenario(input), { ...decomposed, sharing });
  // Odd seeds lie just inside the edge and just outside it by turns.
  expect(optimum.status).toBe(seed % 4 === 3 ? 'infeasible' : 'optimal');
});

test.each(['hinge', 'cvar'])('cells of 500 clients, too wide for a dense matrix, keep %s', async (guarantee) => {
  const channel = { model: 'levels', mbps: [110, 150, 220] };
  const set = { 'cells.*.clients': 500, 'cells.*.channel': channel, slotsPerPeriod: 270, warmup: 0 };
  const scenario = loadScenario('paper', { periods: 12, set });
  const optimum = await solve(scenario, { ...decomposed, guarantee, schedule: true });
  expect(optimum.status).toBe('optimal');
  expectFeasible(scenario, optimum);
});

test('a second thread shares the work, and changes nothing', async () => {
  const scenario = loadScenario(join(ROOT, 'benchmarks/large-mixed.yaml'), { periods: 1400 });
  const run = vi.spyOn(Thread.prototype, 'run');
  onTestFinished(() => run.mockRestore());
  const one = await solve(scenario, { gap: 1, threads: 1 });
  expect(run.mock.calls.length).toBe(0);
  const two = await solve(scenario, { gap: 1, threads: 2 });
  // A second thread, which needs 600,000 packets to be started, took part in every step.
  expect(run.mock.calls.filter(([task]) => task.method === 'advance').length).toBe(two.rounds);
  expect([one.lower, one.upper, one.rounds > 5]).toEqual([expect.any(Number), expect.any(Number), true]);
  expect(two).toEqual({ ...one, seconds: two.seconds });
});

test('a problem too large to finish is refused at once, with the limit', async () => {
  const cells = Array.from({ length: 32 * 400 }, (_, cell) => ({
    operator: `o${cell % 32}`,
    region: `r${cell >> 5}`,
    clients: 1,
  }));
  await expect(solve(loadScenario({ periods: 100, cells }), { sharing: 'dynamic' })).rejects.toThrow(
    /32 operators.*the limit is 50 billion.*--periods/,
  );
});
