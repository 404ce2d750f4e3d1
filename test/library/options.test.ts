import { expect, test } from 'vitest';
import { frontier, loadScenario, reproduce, solve } from '../../dist/index.js';
import { COMMAND_OPTIONS } from '../../dist/library/options.js';
import { attempt } from '../support/program.js';

const scenario = loadScenario({ periods: 2, cells: [{ operator: 'A', region: 'x', clients: 2 }] });

test('the options of the commands are plain data', () => {
  expect(JSON.parse(JSON.stringify(COMMAND_OPTIONS))).toEqual(COMMAND_OPTIONS);
});

test.each(Object.entries(COMMAND_OPTIONS))('each flag of %s has help, and conflicts only with its own', (_, specs) => {
  const faulty = Object.values<{ flag?: string; help?: string; conflicts?: string[] }>(specs).filter(
    ({ flag, help, conflicts = [] }) => flag && !(help && conflicts.every((name) => name in specs)),
  );
  expect(faulty).toEqual([]);
});

test.each([
  ['solve --gap 2', () => solve(scenario, { gap: 2 })],
  ['solve --time-limit 0', () => solve(scenario, { timeLimit: 0 })],
  ['frontier --threads 1.5', () => frontier(scenario, { threads: 1.5 })],
  ['frontier --miss-rates 0.1,5', () => frontier(scenario, { missRates: [0.1, 5] })],
  ['reproduce --out unused --seeds 1', () => reproduce({ seeds: 1 })],
])('the command and the library refuse %s in the same words', async (line, call) => {
  const { error } = await attempt(line.split(' '));
  expect(error.message).toMatch(/is out of range/);
  await expect(call()).rejects.toThrow(error.message);
});

test('inherited options reach the search', async () => {
  const { points } = await frontier(scenario, Object.create({ gap: 0.25, missRates: [] }));
  expect(new Set(points.map(({ gap }) => gap))).toEqual(new Set([0.25]));
});
