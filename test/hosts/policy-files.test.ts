import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { loadScenario, simulate } from '../../dist/index.js';
import { json, run, start } from '../support/command.js';
import { scratch } from '../support/files.js';
import { limitOf, PATIENT } from '../support/patience.js';

const file = scratch();
const SHORT = ['--periods', '6'];
const policy = (name, body, before = '') =>
  file(`${name}.mjs`, `${before}\nexport default () => ({ allocate(cell, budget) { ${body} } });`);
const grid = (name, policies, more = {}) => [
  'sweep',
  file(`${name}.json`, { policies, optima: [], set: { periods: 6 }, ...more }),
  ...['--out', file(`${name}-out`), '--jobs', '1'],
];

test('TypeScript loads with its own imports, in a run and in a sweep', () => {
  file('ts/share.json', { share: 1 });
  file('ts/kind/index.ts', 'export enum Kind { Equal = 1 }');
  file('ts/one.cts', 'const one: number = 1; export = one;');
  file(
    'ts/split.ts',
    `import { CellPeriod } from 'bandshare'; import one from './one.cts';
     export function split(cell: CellPeriod, slots: number): void {
       for (let k = 0; k < cell.count; k++) cell.slots[cell.packets[k]] = (one * slots) / cell.count;
     }`,
  );
  const path = file(
    'ts/mine.ts',
    `import { allocate, type PolicyContext } from 'bandshare'; import type { Policy } from 'bandshare';
     import { split } from './split.js'; import { Kind } from './kind'; import data from './share.json';
     export default (_: PolicyContext): Policy => ({
       allocate: (cell, budget) => split(cell, allocate({ budget, mbps: [1] }).slots[0] * Kind.Equal * data.share),
     });`,
  );
  const { qoe } = simulate(loadScenario('paper', { periods: 6 }), { policy: 'equal-split' });
  expect(json(['simulate', ...SHORT, '--policy', path]).qoe).toBeCloseTo(qoe, 9);
  json(grid('ts', [path]));
  expect(JSON.parse(readFileSync(file('ts-out/results.jsonl'), 'utf8').split('\n')[0]).rows[0].qoe).toBeCloseTo(qoe, 9);
});

test.each([
  ['interface A {\n  a: 1;\n}\n\nexport function f(): void {\n  throw new Error("oops");\n}', /\(part.ts:6\): oops/],
  ['type A = 1;\n\nexport function f( {', /part.ts:3: Expected/],
])('a fault in TypeScript is told with its own file and line: %#', (source, message) => {
  const folder = `fault${source.length}`;
  file(`${folder}/part.ts`, source);
  const path = file(`${folder}/mine.ts`, "import { f } from './part.ts'; export default () => ({ allocate: f });");
  expect(run(['simulate', ...SHORT, '--policy', path])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test('simulate fails a policy that spends twice its budget', () => {
  const greedy = policy('greedy', 'if (cell.count) cell.slots[cell.packets[0]] = 2 * budget;');
  const { status, stdout } = run(['simulate', ...SHORT, '--policy', greedy, '--json']);
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { valid: false, brokenRules: ['budget'] }]);
});

test.each([
  ['simulate', policy('caught', 'try { process.exit(0); } catch {}')],
  ['validate', policy('named', 'exit(0);', "import { exit } from 'node:process';")],
  ['frontier', policy('early', '', 'process.exit(0);')],
  ['compare', policy('late', 'setTimeout(() => process.exit(0));')],
])('process.exit(0) in a policy is no pass in %s', (command, path) => {
  expect(run([command, ...SHORT, '--policy', path])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/called process.exit/),
  });
});

test('a sweep refuses a policy that exits as it loads', () => {
  expect(run(grid('exit', [policy('exits', '', 'process.exit(0);')]))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/policies.0: .*exits.mjs:1.*process.exit/),
  });
});

/** As endless as a bare loop, but it leaves the processor to other tests. */
const DOZE = 'for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);';

test.concurrent.for([
  [(limit) => ['compare', ...SHORT, '--time-limit', limit, '--policy', policy('loop', '', DOZE)], /loading ran past/],
  [
    (limit) => ['simulate', '--time-limit', limit, '--policy', policy('stuck', 'for (;;);')],
    /allocate in period 0 ran past/,
  ],
  [() => ['validate', '--policy', policy('never', '', 'await new Promise(() => {});')], /will never come/],
  [(timeLimit) => grid('hang', [policy('spin', '', DOZE)], { timeLimit }), /loading it ran past the time limit/],
])('a hang is ended: %#', PATIENT, async ([wordsFor, message], context) => {
  const child = start(wordsFor(limitOf(context, 0.1)).map(String));
  context.onTestFinished(() => void child.kill('SIGKILL'));
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
});

test('what a policy logs stays out of the answer, and its timers do not keep the command alive', () => {
  const noisy = policy(
    'noisy',
    'console.log("a"); process.stdout.write("b\\n"); writeSync(1, "c\\n");',
    "import { writeSync } from 'node:fs'; console.log('loading'); setInterval(() => console.log('tick'), 50);",
  );
  for (const words of [['simulate', ...SHORT, '--policy', noisy], grid('noisy', [noisy])]) {
    const { status, stdout, stderr } = run([...words, '--json'], { timeout: 200_000 });
    expect([status, JSON.parse(stdout).version]).toEqual([0, 1]);
    expect(stderr.split('\n')).toEqual(expect.arrayContaining(['loading', 'a', 'b', 'c']));
  }
});
