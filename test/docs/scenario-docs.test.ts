import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadScenario, STARTER_SCENARIO, simulate } from '../../dist/index.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const read = (page) => readFileSync(join(ROOT, 'docs', page), 'utf8');
const examplesIn = (page) => [...read(page).matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => parse(text));
const load = (scenario, options = {}) => loadScenario(file('example.json', scenario), options);

file('city.csv', 'square_id,time_s,internet\n4159,0,1\n4159,600,2\n');
file('drives/a.csv', 'time_s,CQI\n0,7\n1,9\n');
file('my-trace.csv', 'time_s,mbps\n0,7\n1,9\n');
for (const name of ['vr-frames.csv', 'my-frames.csv']) file(name, '# bytes, gap\n100,0.016\n300,0.016\n');

const startersChoices = [...STARTER_SCENARIO.matchAll(/^ {2}# {3}(.*)/gm)].map(([, line]) => parse(line));

test.each([
  ['scenarios.md', examplesIn('scenarios.md')],
  ['radio.md', examplesIn('radio.md')],
  ['the starter', startersChoices],
])('the examples of %s play', (_, examples) => {
  expect(examples.length).toBeGreaterThan(4);
  for (const example of examples) {
    const scenario = example.cells ? example : { cells: [{ operator: 'A', region: 'x', ...example }] };
    expect(simulate(load(scenario, { periods: 4 })).valid).toBe(true);
  }
});

test('the overrides shown change the cells that they are said to', () => {
  const [, city] = examplesIn('scenarios.md');
  const before = load(city).cells;
  const changed = [...read('scenarios.md').matchAll(/^\| `--set '?(.*?)=(.*?)'?`/gm)].map(([, path, value]) => {
    const { cells } = load(city, { set: { [path]: parse(value) } });
    return cells.filter((cell, index) => JSON.stringify(cell) !== JSON.stringify(before[index])).length;
  });
  expect(changed).toEqual([100, 50, 150, 50]);
});

test('a carrier of 40.239 Mbit/s serves five streams of 8 Mbit/s, or one of 30, and no more', () => {
  const [{ quality, guarantee }] = examplesIn('radio.md');
  const channel = { model: 'nr', bandwidthMhz: 20, subcarrierKhz: 30, snrDb: 15 };
  const satisfied = (clients, curve) => {
    const cells = [{ operator: 'A', region: 'x', clients, arrivals: { rate: 1 }, channel }];
    return simulate(load({ periods: 4, quality: curve, guarantee, cells }), { policy: 'equal-split' }).satisfied;
  };
  expect([5, 6].map((clients) => satisfied(clients, quality))).toEqual([1, 0]);
  expect([1, 2].map((clients) => satisfied(clients, { scaleMbps: 30, offsetMbps: 7.5 }))).toEqual([1, 0]);
});
