import { expect, test } from 'vitest';
import { distinctNames } from '../../dist/hosts/files/names.js';
import { compare, loadScenario, openStudy, sweep } from '../../dist/index.js';
import { scratch } from '../support/files.js';

const file = scratch();
const scenario = { periods: 2, cells: [{ operator: 'A', region: 'x', clients: 1, arrivals: { rate: 1 } }] };
const spending = (name, share) =>
  file(name, `export default () => ({ allocate(cell, budget) { cell.slots[0] = ${share} * budget; } });`);
const sharesOf = ({ rows }) =>
  Object.fromEntries(rows.filter(({ kind }) => kind === 'policy').map(({ name, slotUse }) => [name, slotUse]));

test('files that share a name, with each other or with a built-in policy, share a table', async () => {
  const shares = { 'a/p.mjs': 0.5, 'b/p.mjs': 0.25, 'p.ts': 0.125, 'abs.mjs': 0.75 };
  const policies = ['equal-split', ...Object.entries(shares).map(([name, share]) => spending(name, share))];
  const expected = { 'equal-split': 1, ...shares };
  expect(sharesOf(await compare(loadScenario(scenario), { policies }))).toEqual(expected);
  await sweep({ scenario, policies, optima: [] }, { out: file('out'), threads: 1 });
  expect([...openStudy(file('out')).runs].map(sharesOf)).toEqual([expected]);
});

test('only a file whose name is taken gets another', () => {
  const own = (name, path) => ({ name, file: path });
  expect(distinctNames([own('a', '/x/a.mjs'), own('a', '/x/a.py'), own('b', '/x/b.py')])).toEqual([
    'a.mjs',
    'a.py',
    'b',
  ]);
  expect(distinctNames([own('a', '/x/a.py'), own('a', '/x/old/a.py')])).toEqual(['a.py', 'old/a.py']);
  expect(distinctNames([own('abs-exact', '/abs-exact.py')])).toEqual(['abs-exact']);
  expect(distinctNames([own('abs-exact', '/abs-exact.py'), own('abs-exact')])).toEqual(['abs-exact.py', 'abs-exact']);
  expect(distinctNames([own('mine', '/x/v1.mjs'), own('mine', '/x/v2.mjs')])).toEqual(['v1.mjs', 'v2.mjs']);
});

test('a file that is listed twice is refused', async () => {
  const policies = [spending('twice.mjs', 1), `${file('.')}/./twice.mjs`];
  await expect(compare(loadScenario(scenario), { policies })).rejects.toThrow(/"twice" is named twice/);
});
