import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, run } from '../support/command.js';
import { ROOT, referenceScenario, scratch } from '../support/files.js';
import { attempt } from '../support/program.js';

const file = scratch();
const tiny = referenceScenario('tiny');
/** A new process takes a second longer to compile HiGHS than GLPK. */
const QUICK = ['--gap', '5e-2', '--solver', 'glpk'];

test("the main job prints the README's table within 100 columns, and says what a reader would misread", () => {
  const { status, stdout, stderr } = run(['compare']);
  const qoeOf = (label) => Number(new RegExp(`^${label} +([\\d.]+)`, 'm').exec(stdout)[1]);
  const [, shown] = /```text\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
  expect(status).toBe(0);
  expect(stdout).toBe(shown);
  expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(100);
  expect(Math.abs(qoeOf('no sharing, no guarantee') - 25.809)).toBeLessThan(0.3);
  expect(Math.abs(qoeOf('every period \\(OPT\\)') - 48.623)).toBeLessThan(0.1);
  // An independent estimate, with budgets on a grid.
  expect(Math.abs(qoeOf('every 20 periods \\(OPT-20\\)') - 47.68)).toBeLessThan(0.05);
  expect(stdout).toMatch(/^abs +[\d.]+ +98% +7\.7% +broken$/m);
  expect(stdout).toMatch(/^abs-exact .* kept$/m);
  expect(stdout).toMatch(/above OPT-SS\*, the paper's baseline, but only by breaking the hinge/);
  expect(stderr).toMatch(/static optimum/);
});

test("JSON has the interface's keys", () => {
  const number = expect.any(Number);
  const optimum = (name, guarantee) => ({
    name,
    kind: 'optimum',
    qoe: number,
    guarantee,
    status: 'optimal',
    lower: number,
    upper: number,
  });
  expect(json(['compare', tiny, '--policy', 'abs', '--matched', ...QUICK])).toMatchObject({
    version: 1,
    rows: [
      optimum('no-sharing', 'off'),
      optimum('static', 'hinge'),
      optimum('dynamic', 'hinge'),
      { name: 'abs', kind: 'policy', worstMissRate: number, matchedUpper: number },
      optimum('static-exact', 'exact'),
      optimum('dynamic-exact', 'exact'),
    ],
  });
  expect(json(['solve', referenceScenario('outages'), '--no-relax'])).toMatchObject({
    version: 1,
    status: 'infeasible',
    lower: null,
    upper: null,
  });
  const four = Array(4).fill(number);
  expect(json(['simulate', '--periods', '30', '--seed', '3', '--set', 'cells.0.arrivals.rate=0'])).toMatchObject({
    version: 1,
    seed: 3,
    hyperperiods: Array(2).fill({
      qoe: number,
      budgets: four,
      packets: [0, ...four.slice(1)],
      misses: four,
      shortfall: four,
    }),
  });
});

test("several seeds give the same on two threads as on one, with a user's policy among them", () => {
  const timeless = (key, value) => (key === 'seconds' ? undefined : value);
  const [one, two] = ['1', '2'].map((threads) => {
    const policies = `abs,${join(ROOT, 'docs/examples/momentum.mjs')}`;
    const words = ['compare', '--periods', '120', '--seeds', '3', '--policy', policies, '--threads', threads, ...QUICK];
    return JSON.parse(JSON.stringify(json([...words, '--set', 'cells.*.clients=8']), timeless));
  });
  expect(one).toMatchObject({ seeds: [1, 2, 3], runs: [1, 2, 3].map((seed) => ({ version: 1, seed })) });
  expect(two).toEqual(one);
});

test.each([
  [['compare', 'papr'], /Did you mean "paper"/],
  [['compare', '--set', 'cells.0.arrivals.rate=1.5'], /cells.0.arrivals.rate: 1.5 is too large/],
  [['compare', '--set', 'oops'], /path.to.key=value/],
  [['compare', '--periods', 'many'], /--periods.*Give a number/],
  [['compare', '--guarantee', 'cvar'], /hinge, exact/],
  [['frontier', '--miss-rates', '5'], /--miss-rates: 5 is out of range.*0.05 for 5%/],
  [['frontier', '--miss-rates', '0.1,,x'], /commas between/],
  [['simulate', '--policy', 'abz'], /Did you mean "abs"/],
  [['solve', '--sharing', 'statik'], /Did you mean "static"/],
  [['solve', '--gap', '0'], /--gap/],
  [['sweep', 'x.yaml', '--out', file('x'), '--shard', '3/2'], /from 1 to N/],
  [['table', 'nowhere'], /no such file/],
])('%j is refused as bad input', async (words, message) => {
  const { error } = await attempt(words);
  expect(['InputError', 'CommanderError', 'InvalidArgumentError']).toContain(error.name);
  expect(error.message).toMatch(message);
});

test.each([
  [['compare', 'missing.yaml'], /missing.yaml: no such file/],
  [['solve', tiny, '--export', 'x.txt'], /\.mps or \.lp/],
  [['compaer'], /Did you mean compare/],
])('%j exits 2 with a message and no stack trace', (words, message) => {
  const { status, stdout, stderr } = run(words, { cwd: file('.') });
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('no command writes over its own scenario', () => {
  const path = file('input.yaml', 'cells: [{ operator: A, region: x }]');
  for (const [command, flag] of [
    ['compare', '--out'],
    ['record', '--out'],
    ['solve', '--schedule'],
  ])
    expect(run([command, path, flag, path]).status).toBe(2);
  expect(readFileSync(path, 'utf8')).toMatch(/^cells/);
});

test('init never overwrites a file', () => {
  const path = file('mine.yaml', 'precious');
  expect([run(['init', path]).status, readFileSync(path, 'utf8')]).toEqual([2, 'precious']);
});

test('every command has examples in its help', async () => {
  const commands = [
    ...run(['--help'])
      .stdout.split('Commands:')[1]
      .matchAll(/^ {2}(\w+)(?: [[<]| {2,}\w)/gm),
  ]
    .map(([, name]) => name)
    .filter((name) => name !== 'help');
  expect(commands).toHaveLength(readdirSync(join(ROOT, 'src/cli/commands')).length);
  for (const name of commands)
    expect((await attempt([name, '--help'])).printed.split('Examples:')[1]).toContain(`\n  bandshare ${name}`);
});
