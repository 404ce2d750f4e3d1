import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { json, run } from './support/command.js';
import { scratch } from './support/files.js';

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
  const { qoe } = json(['simulate', ...SHORT, '--policy', 'equal-split']);
  expect(json(['simulate', ...SHORT, '--policy', path]).qoe).toBeCloseTo(qoe, 9);
  json(grid('ts', [path]));
  expect(JSON.parse(readFileSync(file('ts-out/results.jsonl'), 'utf8').split('\n')[0]).rows[0].qoe).toBeCloseTo(qoe, 9);
}, 60_000);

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

test.each([
  [['compare', ...SHORT, '--time-limit', '0.1', '--policy', policy('loop', '', 'for (;;);')], /loading ran past/],
  [['simulate', '--time-limit', '0.1', '--policy', policy('stuck', 'for (;;);')], /allocate in period 0 ran past/],
  [['validate', '--policy', policy('never', '', 'await new Promise(() => {});')], /will never come/],
  [grid('hang', [policy('spin', '', 'for (;;);')], { timeLimit: 0.1 }), /loading it ran past the time limit/],
])(
  'a hang is ended: %#',
  (words, message) => {
    expect(run(words, { timeout: 20_000 })).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  },
  30_000,
);

test('what a policy logs stays out of the answer, and its timers do not keep the command alive', () => {
  const noisy = policy(
    'noisy',
    'console.log("a"); process.stdout.write("b\\n"); writeSync(1, "c\\n");',
    "import { writeSync } from 'node:fs'; console.log('loading'); setInterval(() => console.log('tick'), 50);",
  );
  for (const words of [['simulate', ...SHORT, '--policy', noisy], grid('noisy', [noisy])]) {
    const { status, stdout, stderr } = run([...words, '--json'], { timeout: 20_000 });
    expect([status, JSON.parse(stdout).version]).toEqual([0, 1]);
    expect(stderr.split('\n')).toEqual(expect.arrayContaining(['loading', 'a', 'b', 'c']));
  }
}, 60_000);
