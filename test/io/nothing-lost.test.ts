import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  closeSync,
  cpSync,
  existsSync,
  linkSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addCompare } from '../../dist/cli/commands/compare.js';
import { addFrontier } from '../../dist/cli/commands/frontier.js';
import { addRecord } from '../../dist/cli/commands/record.js';
import { addSimulate } from '../../dist/cli/commands/simulate.js';
import { addSweep } from '../../dist/cli/commands/sweep.js';
import { addTable } from '../../dist/cli/commands/table.js';
import { checkOutputs } from '../../dist/cli/output-files.js';
import { formatStudy, loadScenario, openStudy, sweep } from '../../dist/index.js';
import { writeOwnFiles } from '../../dist/io/files/own-files.js';
import { explainWriteError } from '../../dist/io/files/write-advice.js';
import { writeFileAtomically } from '../../dist/io/files/write-file.js';
import { run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';
import { attempt } from '../support/program.js';

const file = scratch();
const read = (name) => readFileSync(file(name), 'utf8');
const SCENARIO =
  'periods: 4\ncells: [{ operator: A, region: x, clients: 1, channel: { model: trace, files: [t.csv] } }]';
const TRACE = 'time_s,mbps\n0,5\n1,9\n';

/** The checks that come before a command, without the command. */
function check(...words) {
  const program = new Command().exitOverride().hook('preAction', (_, command) => checkOutputs(command));
  for (const add of [addCompare, addFrontier, addRecord, addSimulate, addSweep, addTable]) add(program);
  for (const command of program.commands) command.action(() => {});
  program.parse(words, { from: 'user' });
}

test('a file that was read is not replaced, under any of its names', () => {
  const trace = file('read/t.csv', TRACE);
  loadScenario(file('read/s.yaml', SCENARIO));
  symlinkSync(trace, file('read/soft.csv'));
  linkSync(trace, file('read/hard.csv'));
  for (const name of ['t.csv', 'soft.csv', 'hard.csv', '../read/s.yaml'])
    expect(() => writeFileAtomically(file(`read/${name}`), 'x'), name).toThrow(/is an input/);
  expect(read('read/t.csv')).toBe(TRACE);
});

test('an output that turns out to be an input is refused as it is read, before the run', () => {
  const scenario = file('early/s.yaml', SCENARIO);
  check('compare', scenario, '--out', file('early/t.csv', TRACE));
  expect(() => loadScenario(scenario)).toThrow(/t.csv: is an input/);
});

test('what a policy imports is an input too', () => {
  const policy = "import w from './w.json' with { type: 'json' }; export default () => ({ allocate() {} });";
  const words = ['--periods', '2', '--policy', file('guest/mine.mjs', policy), '--schedule', file('guest/w.json', '1')];
  expect(run(['simulate', ...words])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/w.json: is an input/),
  });
  expect(read('guest/w.json')).toBe('1');
});

test.each([
  ['compare --out @fig.pdf', /plain text here, not .pdf.*--figures FOLDER/],
  ['table runs --out @fig.PNG', /--figures FOLDER/],
  ['frontier --out @fig.eps', /--figures FOLDER/],
  ['compare --out @t.xlsx', /End the name with .txt, .md/],
  ['simulate --packets @same --schedule @new/../same', /both --schedule and --packets/],
  ['simulate --packets @both/p --schedule @both', /one as a file and one as a folder/],
  ['compare --out @charts --figures @charts/', /one as a file and one as a folder/],
  ['compare --out @', /it is a folder/],
])('%s is refused', (line, message) => {
  expect(() => check(...line.split(' ').map((word) => word.replace('@', `${file('')}/`)))).toThrow(message);
});

test.each([
  'compare --out @t.txt',
  'compare --format csv --out @run.2',
  'frontier --out @chart.svg',
  'frontier --out @chart.pdf',
  'record --out @s.yaml',
  'simulate --packets /dev/null --schedule /dev/null',
])('%s is allowed', (line) => {
  expect(() => check(...line.split(' ').map((word) => word.replace('@', `${file('')}/`)))).not.toThrow();
});

test('two outputs are one file by wherever their links lead', () => {
  file('real/deep/other', '');
  symlinkSync(file('real/deep'), file('short'));
  symlinkSync('../short/../s', file('real/pointer'));
  for (const other of [`${file('short')}/../s`, file('real/pointer')])
    expect(() => check('simulate', '--schedule', file('real/s'), '--packets', other)).toThrow(/both --schedule and/);
  check('simulate', '--schedule', file('s'), '--packets', `${file('short')}/../s`);
  if (existsSync('/dev/shm'))
    expect(() => check('simulate', '--schedule', '/dev/shm/s', '--packets', '/dev/shm/s')).toThrow(/both/);
});

test.each([
  ['compare', 'gaps.csv'],
  ['compare', 'convergence-part-2.csv'],
  ['frontier', 'frontier.pdf'],
  ['table', 'runtime.csv'],
])('%s refuses an --out that is its figure %s, and writes nothing', async (command, name) => {
  const [figures, link] = [file(`g-${name}`), file(`link-${name}`)];
  symlinkSync(figures, link);
  const input = command === 'table' ? [file('drawn')] : ['--periods', '2'];
  if (command === 'table')
    await sweep({ policies: ['abs'], seeds: 1, optima: [], set: { periods: 2 } }, { out: input[0], threads: 1 });
  for (const folder of [figures, link]) {
    const { error } = await attempt([command, ...input, '--out', join(folder, name), '--figures', figures]);
    expect(error?.message).toMatch(/both --out and --figures would write it/);
  }
  expect(existsSync(figures)).toBe(false);
});

test("a folder's files may not be links to each other", async () => {
  file('linked/other', '');
  symlinkSync('results.csv', file('linked/table.csv'));
  await expect(sweep({}, { out: file('linked'), tables: true })).rejects.toThrow(/both results.csv and table.csv/);
});

test("a replaced file keeps its mode, and a link to it stays one, even before it's there", () => {
  symlinkSync('target.txt', file('link.txt'));
  writeFileAtomically(file('link.txt'), 'old');
  chmodSync(file('target.txt'), 0o660);
  writeFileAtomically(file('link.txt'), 'new');
  expect([read('target.txt'), statSync(file('target.txt')).mode & 0o777]).toEqual(['new', 0o660]);
  expect(lstatSync(file('link.txt')).isSymbolicLink()).toBe(true);
});

test('what an open descriptor already holds is kept', () => {
  const log = openSync(file('log', 'earlier\n'), 'a');
  writeFileAtomically(`/dev/fd/${log}`, 'then\n');
  run(['init', '/dev/stdout', '--force'], { stdio: ['ignore', log, 'ignore'] });
  closeSync(log);
  expect(read('log')).toMatch(/^earlier\nthen\n#/);
});

test('a read-only folder and a read-only file are each called that', () => {
  const paths = [join(file('locked'), 'new.txt'), file('open/kept.txt', 'kept')];
  file('locked/other', '');
  const modes = { '': 0o755, locked: 0o555, open: 0o777, 'open/kept.txt': 0o444 };
  for (const [name, mode] of Object.entries(modes)) chmodSync(file(name), mode);
  // Root may write anything, so the process gives that up.
  const code = `import { writeFileAtomically } from './dist/io/files/write-file.js';
    if (process.getuid() === 0) process.setuid(65534);
    for (const path of process.argv.slice(1)) try { writeFileAtomically(path, ''); } catch (e) { console.log(e.message); }`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', code, ...paths], { cwd: ROOT });
  chmodSync(file('locked'), 0o755);
  expect(String(stdout)).toMatch(/the folder \S+locked is read-only.*\n.*kept.txt: .* the file is read-only/);
});

test.each(['EPERM', 'EACCES', 'EBUSY'])('on Windows, %s in replacing a file means that it is open', (code) => {
  const { message } = explainWriteError('C:\\runs\\results.csv', 'C:\\runs', { code, syscall: 'rename' }, 'win32');
  expect(message).toMatch(/such as Excel, has it open. Close it/);
});

test("a chart's files are replaced, but not a user's of the same name", () => {
  const chart = (text) => ({ 'a.csv': `x,y\n${text}\n`, 'a.svg': `<svg xmlns="" class="marks">${text}</svg>` });
  for (const text of ['1', '2']) writeOwnFiles(file('charts'), chart(text));
  file('charts/a.csv', 'my,notes\n');
  expect(() => writeOwnFiles(file('charts'), chart('3'))).toThrow(/a.csv: was not written by bandshare/);
  expect([read('charts/a.csv'), read('charts/a.svg')]).toEqual(['my,notes\n', chart('2')['a.svg']]);
});

const stored = (name) => join(ROOT, 'fixtures/formats/sweep-0.1.0', name);
const gather = (source, out, more = {}) => sweep(source, { out: file(out), gather: 'only', ...more });

test.each(['results.csv', 'results.jsonl', 'table.md'])("a sweep does not start over a user's own %s", async (name) => {
  file(`own-${name}/${name}`, 'mine\n');
  await expect(sweep({}, { out: file(`own-${name}`), tables: true })).rejects.toThrow(/not written by bandshare/);
  expect([readdirSync(file(`own-${name}`)), read(`own-${name}/${name}`)]).toEqual([[name], 'mine\n']);
});

test("table does not write over a sweep's results", () => {
  cpSync(stored('defaults'), file('tabled'), { recursive: true });
  for (const name of ['results.jsonl', 'results.csv'])
    expect(() => check('table', file('tabled'), '--out', file(`tabled/${name}`))).toThrow(/is an input/);
});

test('new results take the earlier tables away, and keep whatever a user wrote', async () => {
  const grid = (seeds) => ({ seeds, policies: ['equal-split'], optima: [], set: { periods: 2 } });
  await sweep(grid(2), { out: file('stale'), threads: 1 });
  for (const [format, name] of Object.entries({ markdown: 'table.md', latex: 'table.tex', csv: 'table.csv' }))
    file(`stale/${name}`, await formatStudy(openStudy(file('stale')), format));
  file('stale/report.html', 'mine');
  await gather(grid(2), 'stale');
  expect(existsSync(file('stale/table.csv'))).toBe(true);
  for (const name of ['table.md', 'table.tex', 'results.csv']) appendFileSync(file(`stale/${name}`), 'my edit');
  await gather(grid(1), 'stale');
  expect(readdirSync(file('stale')).sort()).toEqual(['earlier', 'jobs', 'report.html', 'results.csv', 'results.jsonl']);
  for (const name of ['table.md', 'table.tex', 'results.csv'])
    expect(read(`stale/earlier/1/${name}`)).toMatch(/my edit$/);
});
