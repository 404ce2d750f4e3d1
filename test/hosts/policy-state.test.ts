import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, frontier, loadPolicy, loadScenario, openStudy, simulate, sweep, validate } from '../../dist/index.js';
import { json, run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const input = { periods: 2, cells: [{ operator: 'A', region: 'x', clients: 1, arrivals: { rate: 1 } }] };
const scenario = loadScenario(input);
const policiesIn = ({ rows }) => rows.filter(({ kind }) => kind === 'policy');
const sharesOf = (result) => policiesIn(result).map((row) => row.error ?? row.slotUse);

/** It spends its whole budget only if every counter is new, and otherwise fails, with their values. */
const counting = (name, before, counts) =>
  file(
    name,
    `${before}
     export default () => {
       const counts = [${counts}];
       if (counts.some((count) => count !== 1)) throw new Error('counted ' + counts);
       return { allocate(cell, budget) { cell.slots[0] = budget; } };
     };`,
  );

const ESM = 'let n = 0; export const next = () => ++n;';
const CJS = 'let n = 0; exports.next = () => ++n;';
for (const name of ['esm.mjs', 'typed.ts', 'computed.mjs', 'via-cjs.mjs', 'required.mjs', 'node_modules/own/index.mjs'])
  file(name, ESM);
for (const name of ['cjs.cjs', 'deep.cjs', 'late.cjs', 'typed.cts', 'required.ts']) file(name, CJS);
for (const name of ['imported.json', 'required.json']) file(name, { n: 0 });
file('node_modules/own/package.json', { main: 'index.mjs' });
file('bridge.cjs', "module.exports = require('./inner.cjs');");
file('inner.cjs', "exports.deep = require('./deep.cjs'); exports.esm = import('./via-cjs.mjs');");
const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";
const EVERY_STATE = [
  `${REQUIRE} let n = 0; globalThis.plays ??= 0;
   import * as esm from './esm.mjs'; import * as typed from './typed.js'; import * as own from 'own';
   import cjs from './cjs.cjs'; import cts from './typed.cts'; import bridge from './bridge.cjs';
   import json from './imported.json';
   const [computed, viaCjs] = [await import('./comp' + 'uted.mjs'), await bridge.esm];
   const counters = [esm, typed, own, cjs, cts, bridge.deep, computed, viaCjs, require('./required.ts')];
   if (require('./cjs.cjs') !== cjs) throw new Error('one run has two copies');`,
  `++n, ++globalThis.plays, ++json.n, ++require('./required.json').n, require('./late.cjs').next(),
   ...counters.map((each) => each.next())`,
];
const [first, second] = ['first.ts', 'second.ts'].map((name) => counting(name, ...EVERY_STATE));
const requiring = counting('requiring.mjs', `${REQUIRE} const { next } = require('./required.mjs');`, 'next()');

async function sweptShares(name, policies, more, threads = 1) {
  await sweep({ scenario: input, optima: [], policies, ...more }, { out: file(name), threads });
  return [...openStudy(file(name)).runs].flatMap(sharesOf);
}

test.each([1, 2])('every job of a sweep starts from new modules, on %d threads', async (threads) => {
  const more = { seeds: 3, set: { 'policies.variant': { from: first } } };
  expect(await sweptShares(`out-${threads}`, [first, 'variant'], more, threads)).toEqual(Array(6).fill(1));
});

test('so does every seed and row of compare, and Node has nothing to warn of', () => {
  const path = file('variants.json', { ...input, policies: { a: { from: first }, b: { from: first } } });
  const { stdout, stderr } = run(['compare', path, '--policy', `a,b,${second}`, '--seeds', '2', '--json']);
  expect(stderr).not.toMatch(/warning/i);
  expect(JSON.parse(stdout).runs.flatMap(sharesOf)).toEqual(Array(6).fill(1));
});

test('a policy that was loaded once is new in each call, under whatever name, and in calls made together', async () => {
  const policy = await loadPolicy(first);
  expect(simulate(scenario, { policy }).slotUse).toBe(1);
  expect((await validate(scenario, { policy })).passed).toBe(true);
  expect((await frontier(scenario, { policies: [policy], missRates: [] })).policies).toHaveLength(1);
  const calls = [policy, { ...policy, name: 'renamed' }].map((each) => compare(scenario, { policies: [each] }));
  expect((await validate(scenario, { policy })).passed).toBe(true);
  expect((await Promise.all(calls)).flatMap(policiesIn)).toMatchObject([
    { name: 'first', slotUse: 1 },
    { name: 'renamed', slotUse: 1 },
  ]);
});

test("a policy's Math.random is its own", async () => {
  const seeded = (value) =>
    counting(`seeded-${value}.mjs`, `Math.random = () => ${value};`, `Math.random() / ${value}`);
  const { random } = Math;
  expect(sharesOf(await compare(scenario, { policies: [seeded(0.25), seeded(0.5)] }))).toEqual([1, 1]);
  await loadPolicy(counting('plain.mjs', '', ''));
  expect(Math.random).toBe(random);
});

test('an ES module that is required, which Node cannot load twice on a thread, is new in each run too', async () => {
  expect(await sweptShares('out-required', [requiring], { seeds: 2 })).toEqual([1, 1]);
  const { runs } = json(['compare', file('tiny.json', input), '--policy', requiring, '--seeds', '2']);
  expect(runs.flatMap(sharesOf)).toEqual([1, 1]);
});

test('the modules of finished runs do not pile up', () => {
  // Three copies of 80 MB would not fit in this heap.
  const heavy = counting('heavy.mjs', 'export const table = new Array(1e7).fill(0.5);', '++table[0] - 0.5');
  const grid = file('heavy.json', { scenario: input, optima: [], policies: [heavy], seeds: 3 });
  for (const words of [
    ['sweep', grid, '--out', file('out-heavy'), '--jobs', '1'],
    ['compare', file('tiny.json', input), '--policy', heavy, '--seeds', '3'],
  ]) {
    const main = join(ROOT, 'dist/cli/main.js');
    const { status, stderr } = spawnSync(process.execPath, ['--max-old-space-size=200', main, ...words]);
    expect(status, String(stderr)).toBe(0);
  }
});
