// Calls that worked in 0.1.0 give what they gave then, with a warning.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { afterEach, expect, test, vi } from 'vitest';
import { addBench } from '../../dist/cli/commands/bench.js';
import { addCompare } from '../../dist/cli/commands/compare.js';
import { addInit } from '../../dist/cli/commands/init.js';
import { addRecord } from '../../dist/cli/commands/record.js';
import { addSolve } from '../../dist/cli/commands/solve.js';
import { addSweep } from '../../dist/cli/commands/sweep.js';
import { checkOutputs } from '../../dist/cli/output-files.js';
import * as library from '../../dist/index.js';
import { readDocument } from '../../dist/io/documents/document.js';
import { writeFileAtomically } from '../../dist/io/files/write-file.js';
import { scratch } from '../support/files.js';

const { allocate, compare, describeTrace, loadScenario, project, simulate, solve, sweep, validate } = library;
const file = scratch();
const SMALL = { periods: 2, cells: [{ operator: 'A', region: 'x', clients: 2, arrivals: { rate: 1 } }] };
const scenario = loadScenario(SMALL);
const request = { budget: 5, mbps: [10, 3] };
const point = [
  [
    [1, 30],
    [2, 4],
  ],
];

afterEach(() => vi.restoreAllMocks());

/** What a command, with the checks before it, wrote to standard error. */
async function told(line, act = true) {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const program = new Command().exitOverride().hook('preAction', (_, command) => checkOutputs(command));
  for (const add of [addBench, addCompare, addInit, addRecord, addSolve, addSweep]) add(program);
  if (!act) for (const command of program.commands) command.action(() => {});
  file('small.json', SMALL);
  await program.parseAsync(
    line.split(' ').map((word) => word.replace('@', `${file('')}/`)),
    { from: 'user' },
  );
  return write.mock.calls.map(([text]) => text).join('');
}

test.each([
  [
    'compare @small.json --format csv --out',
    'a.tsv',
    /^scenario,/,
    /writes CSV here, not .tsv. End the name with .csv/,
  ],
  ['compare @small.json --json --out', 'a.csv', /^\{"version"/, /writes JSON here, not .csv/],
  ['compare @small.json --out', 'a.rst', /^no sharing, /m, /plain text here.* Give --format/],
  [
    'compare @small.json --solver jslp --out',
    'jslp.csv',
    /static-exact,optimum,optimal/,
    /highs finds the exact optima/,
  ],
  ['record @small.json --out', 'recorded.js', /^\{/, /End the name with .json/],
  ['init', 'my.toml', /^# A bandshare/, /End the name with .yaml/],
])('%s %s is written, with a warning', async (line, name, content, warning) => {
  expect(await told(`${line} @${name}`)).toMatch(warning);
  expect(readFileSync(file(name), 'utf8')).toMatch(content);
});

test.each([
  ['solve --schedule @s.csv', /warning: .*End the name with .json/],
  ['bench --save @base.db', /warning: .*End the name with .json/],
  ['sweep grid.yaml --out @runs.csv', /warning: .*names a folder/],
])('%s passes its checks, with a warning', async (line, warning) => {
  expect(await told(line, false)).toMatch(warning);
});

test('init writes JSON under a name that asks for it', async () => {
  expect(await told('init @my.json')).toMatch(/warning: .*no comments/);
  await told('init @my.yaml');
  expect(loadScenario(JSON.parse(readFileSync(file('my.json'), 'utf8')))).toEqual(loadScenario(file('my.yaml')));
});

test('bench may replace the baseline that it reads', async () => {
  const saved = file('a.json', '{}');
  expect(await told('bench --against @a.json --save @./a.json', false)).toMatch(/warning: .*replaces the baseline/);
  readDocument(saved, () => {});
  writeFileAtomically(saved, 'new');
  expect(readFileSync(saved, 'utf8')).toBe('new');
});

const qoe = (...words) => simulate(...words).qoe;
const rows = async (options) => (await compare(scenario, options)).rows.map(({ name, qoe }) => [name, qoe]);
const lower = async (options) => (await solve(scenario, options)).lower;
const checks = async (options) => (await validate(scenario, options)).checks;
const count = (options) => sweep({ scenario: SMALL }, { dryRun: true, ...options });

test.each([
  [(options) => loadScenario('paper', options), { seeds: [7] }, {}, /seeds .* Did you mean "seed"/],
  [rows, { policy: 'max-rate' }, {}, /policy .* Did you mean "policies"/],
  [rows, { guarantee: 'cvar' }, {}, /ignored. Give one of hinge, exact/],
  [lower, { time_limit: 1 }, {}, /"timeLimit"/],
  [lower, { gap: '0.01' }, { gap: 0.01 }, /taken as 0.01. Give a number/],
  [lower, { threads: 0 }, {}, /Give a whole number/],
  [checks, { strict: 'yes' }, { strict: true }, /taken as true/],
  [(options) => qoe(scenario, options), 'abs', {}, /Give an object/],
  [(policies) => qoe({ ...scenario, policies }), { abs: scenario.policies.abs }, scenario.policies, /defaults fill/],
  [(more) => allocate({ ...request, ...more }), { debts: [0, 2] }, {}, /"debt"/],
  [(more) => allocate({ ...request, ...more }), { debt: false }, {}, /debt is false, which is ignored/],
  [(more) => allocate({ ...request, ...more }), { kernel: 'js' }, {}, /one of simd, scalar/],
  [(quality) => allocate({ ...request, quality }), { gama: 1 }, {}, /"gamma"/],
  [(quality) => allocate({ ...request, quality }), { theta: 1 }, {}, /Add model/],
  [(more) => project({ point, ...more }), { balancebound: 1 }, {}, /"balanceBound"/],
  [(more) => project({ point, ...more }), { point: [point[0].map((row) => row.map(String))] }, {}, /Give numbers/],
  [count, { gather: true }, { out: file('none') }, /one of only, never/],
])('the library warns once, and answers as it did: %#', async (call, earlier, right, warning) => {
  const emit = vi.spyOn(process, 'emitWarning').mockReturnValue(undefined);
  const expected = await call(right);
  expect(emit).not.toHaveBeenCalled();
  expect([await call(earlier), await call(earlier)]).toEqual([expected, expected]);
  expect(emit.mock.calls).toEqual([[expect.stringMatching(warning), 'BandshareWarning']]);
});

test("a call's own onWarning is told instead", () => {
  const [emit, onWarning] = [vi.spyOn(process, 'emitWarning'), vi.fn()];
  loadScenario('paper', { period: 5, onWarning });
  expect([onWarning.mock.calls, emit.mock.calls]).toEqual([[[expect.stringMatching(/"periods"/)]], []]);
});

test('a path may be a URL', () => {
  const trace = file('t.csv', 'time_s,mbps\n0,5\n1,9\n');
  expect(describeTrace(pathToFileURL(trace))).toEqual(describeTrace(trace));
});
