import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadScenario, solve, verify } from '../../dist/index.js';
import { ProgramBuilder } from '../../dist/lp/linear-program.js';
import { openSolver } from '../../dist/lp/open-solver.js';
import { findRelaxation } from '../../dist/optimum/infeasibility.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { EXTRA_WORK, WorkBudget } from '../../dist/optimum/problem/work.js';
import { search } from '../../dist/optimum/search.js';
import { randomStream } from '../../dist/scenario/random.js';
import { ROOT, referenceScenario } from '../support/files.js';
import { expectFeasible } from '../support/model.js';
import { randomScenario } from '../support/random-scenario.js';

const fixture = (name) => join(ROOT, 'fixtures/solver', `${name}.json`);
const timeless = ({ seconds, solverSeconds, ...rest }) => rest;

/** Makes this machine look a million times slower. */
function hurryTheClocks() {
  for (const clock of [Date, performance]) {
    const now = clock.now.bind(clock);
    const start = now();
    vi.spyOn(clock, 'now').mockImplementation(() => start + 1e6 * (now() - start));
  }
}

afterEach(() => vi.restoreAllMocks());

describe('with no time limit, a slow machine gives the same', () => {
  const tiny = loadScenario(referenceScenario('tiny'));
  const whole = loadScenario({ ...randomScenario(6, 2), wholeSlots: true });
  const overloaded = loadScenario('paper', { periods: 10 });
  test.each([
    ['search under exact', tiny, { guarantee: 'exact', method: 'direct' }, 'optimal'],
    ['search on glpk', tiny, { guarantee: 'exact', method: 'direct', solver: 'glpk' }, 'optimal'],
    ['search in whole slots', whole, { method: 'direct' }, 'optimal'],
    ['LP on glpk', tiny, { solver: 'glpk' }, 'optimal'],
    ['easier guarantee', overloaded, { sharing: 'none', method: 'decomposed' }, 'infeasible'],
  ])('%s', async (_, scenario, options, status) => {
    const usual = timeless(await solve(scenario, options));
    hurryTheClocks();
    expect(timeless(await solve(scenario, options))).toEqual({ ...usual, status });
  });
});

describe.each(['highs', 'glpk'])('%s', (name) => {
  test('ends a search that could run for years when its work is spent, whatever the clock says', async () => {
    // Cornuéjols and Dawande's market split: halve five sums of forty weights at once, as nearly as can be.
    const random = randomStream('market');
    const weights = Array.from({ length: 5 }, () => Array.from({ length: 40 }, () => Math.floor(100 * random())));
    const builder = new ProgramBuilder();
    const halves = weights.map((own) => Math.floor(own.reduce((sum, weight) => sum + weight) / 2));
    const rows = halves.map((half) => builder.addRow(-Infinity, half));
    for (let item = 0; item < 40; item++) {
      builder.addIntegerColumn(
        weights.reduce((sum, own) => sum + own[item], 0),
        0,
        1,
      );
      for (const row of rows) builder.addEntry(row, weights[row][item]);
    }
    const solver = await openSolver(name);
    const { now } = Date;
    const brief = await solver.solve(builder.build(), { mostWork: 100 });
    expect(Date.now).toBe(now);
    expect(brief).toMatchObject({ status: 'limit', values: expect.any(Float64Array) });
    expect((await solver.solve(builder.build(), { mostWork: 1000 })).work).toBeGreaterThan(brief.work);
    hurryTheClocks();
    expect(await solver.solve(builder.build(), { mostWork: 100 })).toEqual(brief);
  });
});

test.each([
  ['hinge', false],
  ['hinge', true],
  ['exact', false],
])('the trials of an easier %s guarantee end when their work is spent (whole slots: %s)', async (guarantee, whole) => {
  const scenario = loadScenario('paper', { periods: 300, set: { wholeSlots: whole } });
  const problem = poseProblem(scenario, { sharing: 'none', guarantee });
  const widthAfter = async (work) => {
    const found = await findRelaxation(problem, { deadline: Infinity, work: new WorkBudget(work) });
    const { feasible, infeasible } = found.minQuality ?? found.allowanceFactor;
    return Math.abs(feasible - infeasible);
  };
  expect(await widthAfter(200)).toBeLessThan(await widthAfter(10));
});

test.each([
  ['small-slow', 40.1555, 40.17],
  ['small-limit', 119.858, 119.884],
])('%s settles for the gap that it reached', async (name, least, most) => {
  const request = { sharing: 'none', guarantee: 'exact', deadline: Infinity, extraWork: EXTRA_WORK.row };
  const { status, gap, lower, upper } = await search(poseProblem(loadScenario(fixture(name)), request), request);
  expect({ status, gap }).toEqual({ status: 'optimal', gap: 1e-3 });
  expect(lower).toBeGreaterThan(least);
  expect(upper).toBeLessThan(most);
});

describe('at the edge of feasibility, and too large for a mixed-integer search', () => {
  async function expectSettled(scenario, question, known) {
    const optimum = await solve(scenario, { ...question, schedule: true, certificate: true });
    expect(optimum.status).toBe('optimal');
    expect(optimum.upper - optimum.lower).toBeLessThanOrEqual(2e-2 * optimum.upper);
    expect(optimum.upper).toBeGreaterThanOrEqual(known);
    expect(verify(scenario, optimum.certificate).passed).toBe(true);
    expectFeasible(scenario, optimum);
  }

  test.each([
    ['exact-edge', { guarantee: 'exact' }, 4.829],
    ['whole-slots-edge', { sharing: 'dynamic' }, 4.9055],
  ])('%s settles', (name, question, known) => expectSettled(loadScenario(fixture(name)), question, known));

  // In the first, the LP rounds a budget to just above a trial's. In the second, a far plan promises the impossible.
  test.each([
    ['rounded-budget', 550],
    ['far-plan', 660],
  ])('%s settles when its few periods are repeated', async (name, periods) => {
    const short = JSON.parse(readFileSync(fixture(name), 'utf8'));
    const repeated = ({ model, values }) => ({
      model,
      values: Array.from({ length: periods }, (_, period) => values[period % values.length]),
    });
    const cells = short.cells.map((cell) => ({
      ...cell,
      arrivals: repeated(cell.arrivals),
      channel: repeated(cell.channel),
    }));
    const { lower } = await solve(loadScenario(short), { guarantee: 'exact', method: 'direct', solver: 'glpk' });
    await expectSettled(loadScenario({ ...short, periods, cells }), { guarantee: 'exact' }, lower);
  });
});
