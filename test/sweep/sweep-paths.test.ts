import { join, posix, win32 } from 'node:path';
import { expect, test } from 'vitest';
import { policyFileIn } from '../../dist/sweep/entrants.js';
import { planSweep } from '../../dist/sweep/plan.js';
import { idleAxes } from '../../dist/sweep/unread.js';
import { ROOT } from '../support/files.js';

const RATE = 'cells.0.arrivals.rate';
const small = (more) => ({ set: { periods: 10 }, policies: ['abs'], optima: [], ...more });

async function warningsOf(source) {
  const warnings = [];
  await planSweep(source, (message) => warnings.push(message));
  return warnings;
}

test.each([
  join(ROOT, 'fixtures/sweeps/sweep-overridden.yaml'),
  small({ vary: { 'cells.*.arrivals.rate': [0.5, 0.6], [RATE]: [0.1] } }),
  small({ vary: { [RATE]: [0.1, 0.3], 'cells[00].arrivals.rate': [0.5] } }),
  small({ vary: { [RATE]: [0.1, 0.3] }, tie: { 'cells.0.arrivals': [{}] } }),
  small({ vary: { 'policies.abs': [{}, { v: 2 }], 'policies.abs.v': [1, 3] } }),
])('paths that overlap are refused: %#', async (source) => {
  await expect(planSweep(source)).rejects.toThrow(/overlaps .* values that they did not run/);
});

test('a path may add a key to a varied value, and may replace what is set', async () => {
  const set = { periods: 10, 'cells.*.arrivals.rate': 0.5 };
  const vary = { 'policies.abs': [{ v: 2 }], 'policies.abs.stepSize': [0.25], [RATE]: [0.1] };
  const [{ scenario }] = (await planSweep(small({ set, vary }))).points();
  expect(scenario.policies.abs).toMatchObject({ v: 2, stepSize: 0.25 });
  expect(scenario.cells.map(({ arrivals }) => arrivals.rate)).toEqual([0.1, 0.5, 0.5, 0.5]);
});

test.each([
  [join(ROOT, 'fixtures/sweeps/sweep-unused.yaml'), 'policies.abs-plus.memory'],
  [small({ policies: [], optima: ['static'], vary: { 'policies.abs.v': [1, 2] } }), 'policies.abs.v'],
  [small({ tie: { [RATE]: [0.1, 0.2], 'policies.custom.k': [1, 2] } }), 'policies.custom.k'],
  [
    small({ policies: ['own'], set: { 'policies.own': { from: 'abs', v: 3 } }, vary: { 'policies.abs.v': [1, 2] } }),
    'policies.abs.v',
  ],
])('a varied setting that no job reads is warned of: %#', async (source, path) => {
  expect(await warningsOf(source)).toEqual([expect.stringContaining(`${path}: nothing in this sweep reads it`)]);
});

test('a setting that only some points read, or that another policy inherits, is not', async () => {
  const vary = { 'policies.own.from': ['abs', 'abs-plus'], 'policies.abs-plus.memory': [100, 200] };
  expect(await warningsOf(small({ policies: ['own'], vary }))).toEqual([]);
  expect(await warningsOf(small({ policies: ['abs-plus'], vary: { 'policies.abs.hyperperiod': [2, 5] } }))).toEqual([]);
});

test('the results show which axis moved nothing, whatever the timings', () => {
  const runs = [1, 2].flatMap((a) =>
    [1, 2].map((b) => ({ scenario: 's', seed: 1, values: [a, b, 7], rows: [{ qoe: a, seconds: b }] })),
  );
  expect(idleAxes({ axes: [['a'], ['b'], ['c']], parameters: ['a', 'b', 'c'], runs })).toEqual([['b']]);
});

test.each([
  [win32, 'C:\\study', './mine.mjs', 'C:\\study\\mine.mjs'],
  [win32, 'C:\\study', '..\\mine.py', 'C:\\mine.py'],
  [win32, 'C:\\study', 'D:/code/mine.ts', 'D:/code/mine.ts'],
  [win32, '\\\\server\\share\\study', './mine.mjs', '\\\\server\\share\\study\\mine.mjs'],
  [win32, 'C:\\study', 'abs', undefined],
  [posix, '/study', './mine.mjs', '/study/mine.mjs'],
])("a policy's file is found from the sweep's folder: %#", (system, folder, text, wanted) => {
  expect(policyFileIn(folder, text, system)).toBe(wanted);
});
