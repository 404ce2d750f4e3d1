import { cpSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatStudy, loadScenario, openStudy, simulate, sweep } from '../../dist/index.js';
import { JobStore } from '../../dist/sweep/job-store.js';
import { jobsOf } from '../../dist/sweep/jobs.js';
import { planSweep } from '../../dist/sweep/plan.js';
import { writeResults } from '../../dist/sweep/results-folder.js';
import { countJobs, runJobs } from '../../dist/sweep/run.js';
import { scratch } from '../support/files.js';

const file = scratch();
const scenario = { periods: 3, cells: [{ operator: 'A', region: 'x', clients: 1, arrivals: { rate: 1 } }] };
const PRELUDE = `import fs, { readFileSync } from 'node:fs'; import { createRequire } from 'node:module';
  const require = createRequire(import.meta.url); const here = (name) => new URL(name, import.meta.url);`;

/** A sweep of a policy that spends the share of its budget that `share` comes to, worked out in its first period. */
function sweepOf(name, share, { before = '', ...more } = {}) {
  file(
    `${name}/mine.mjs`,
    `${PRELUDE} ${before} let share;
     export default () => ({ allocate(cell, budget) { share ??= Number(${share}); cell.slots[0] = share * budget; } });`,
  );
  return file(`${name}/grid.json`, { scenario, policies: ['./mine.mjs'], optima: [], ...more });
}

const plans = new Map();

/** Made once for each sweep, since loading its policy takes a thread. */
async function planOf(name) {
  if (!plans.has(name)) plans.set(name, await planSweep(file(`${name}/grid.json`)));
  return plans.get(name);
}

async function play(name, { gather = '' } = {}) {
  const warnings = [];
  const [plan, out, onWarning] = [await planOf(name), file(`${name}-out`), (warning) => warnings.push(warning)];
  const ran = gather === 'only' ? 0 : (await runJobs(plan, out, { threads: 1, onWarning })).pending;
  await writeResults(plan, out, undefined, onWarning);
  const rows = [...openStudy(out).runs].flatMap((run) => run.rows);
  return { ran, shares: rows.map((row) => row.error ?? row.slotUse), warnings };
}

test('whatever a policy reads, by whatever means, is stored with its jobs', async () => {
  const ways = {
    'url.txt': "readFileSync(here('url' + '.txt'), 'utf8')",
    'promised.txt': "await fs.promises.readFile(here('promised.txt'))",
    'stream.txt': "await fs.createReadStream(here('stream.txt')).toArray()",
    'handle.txt':
      "await fs.promises.open(here('handle.txt')).then((handle) => handle.readFile().then(() => handle.close()))",
    'blob.txt': "await (await fs.openAsBlob(here('blob.txt'))).text()",
    'required.json': "require('./requir' + 'ed')",
    'imported.json': "await import('./import' + 'ed.json', { with: { type: 'json' } })",
    'computed.mjs': "await import(['.', 'computed.mjs'].join('/'))",
    'via-cjs.mjs': "await require('./bridge.cjs')",
    'via-required.mjs': "require('./bridge.mjs')",
    'typed.ts': "await import('./typed.ts')",
    'node_modules/own/index.js': "await import('own')",
  };
  const absent = {
    'later.mjs': "await import('./later.mjs').catch(() => {})",
    'later.json': "try { require('./later') } catch {}",
    'flag.txt': "fs.existsSync(here('flag.txt'))",
    'listed/new.txt': "fs.readdirSync(here('listed'))",
    'tree/deep/new.txt': "fs.readdirSync(here('tree'), { recursive: true })",
  };
  for (const name of [...Object.keys(ways), 'listed/old.txt', 'tree/deep/old.txt']) file(`all/${name}`, '1');
  file('all/bridge.cjs', "module.exports = import('./via-cjs.mjs');");
  file('all/bridge.mjs', "import './via-required.mjs';");
  sweepOf('all', '1', { before: [...Object.values(ways), ...Object.values(absent), ''].join(';\n') });
  expect(await play('all')).toEqual({ ran: 1, shares: [1], warnings: [] });
  const [job] = jobsOf(await planOf('all'));
  const current = () => new JobStore(file('all-out')).readCurrent(job) !== undefined;
  file('all/unread.txt', '1');
  for (const name of [...Object.keys(ways), ...Object.keys(absent)]) {
    expect(current(), name).toBe(true);
    file(`all/${name}`, '2');
    expect(current(), name).toBe(false);
    if (name in ways) file(`all/${name}`, '1');
    else rmSync(file(`all/${name}`));
  }
}, 60_000);

test('a file that is read late and kept counts for every job of the thread, in a copy and in a gather too', async () => {
  file('lazy/weights.json', '0.5');
  sweepOf('lazy', "readFileSync(here('weights.json'), 'utf8')", { seeds: 2 });
  expect(await play('lazy')).toMatchObject({ ran: 2, shares: [0.5, 0.5] });
  for (const ending of ['', '-out']) cpSync(file(`lazy${ending}`), file(`copy${ending}`), { recursive: true });
  expect((await play('copy')).ran).toBe(0);
  file('copy/weights.json', '0.25');
  expect((await play('copy', { gather: 'only' })).shares).toEqual(Array(2).fill(expect.stringMatching(/has changed/)));
  expect(await play('copy')).toMatchObject({ ran: 2, shares: [0.25, 0.25] });
}, 60_000);

test('a variable of the environment counts', async () => {
  sweepOf('env', 'process.env.TEST_SHARE ?? 1');
  await play('env');
  process.env.TEST_SHARE = '0.5';
  expect(await play('env')).toMatchObject({ ran: 1, shares: [0.5] });
}, 60_000);

test.each([
  ['process', "await require('node:util').promisify(require('node:child_process').exec)('exit 0');"],
  ['thread', "import { Worker } from 'node:worker_threads'; new Worker('', { eval: true });"],
  ['network', "require('node:net').createServer().listen(0, '127.0.0.1').close();"],
  ['changed', "readFileSync(here('n.txt')); fs.appendFileSync(here('n.txt'), 'x');"],
])(
  'where the reads cannot be known, the job is gathered but not reused: %s',
  async (name, before) => {
    sweepOf(name, '1', { before });
    file(`${name}/n.txt`, '');
    expect(await play(name)).toEqual({ ran: 1, shares: [1], warnings: [expect.stringContaining(name)] });
    expect(countJobs(await planOf(name), file(`${name}-out`)).pending).toBe(1);
  },
  60_000,
);

test('variants stand side by side, and a varied setting repeats no other job or row', async () => {
  file(
    'variants/mine.mjs',
    `export default { declaredSettings: { share: 1 }, create: ({ settings }) => ({
    allocate(cell, budget) { if (cell.count) cell.slots[cell.packets[0]] = settings.custom.share * budget; } }) };`,
  );
  const set = {
    periods: 40,
    'policies.tuned': { from: 'abs', v: 0.01 },
    'policies.half': { from: './mine.mjs', share: 0.5 },
  };
  const grid = { set, seeds: 2, policies: ['abs', 'tuned', 'half'], optima: ['no-sharing'] };
  const out = file('variants/out');
  const path = file('variants/grid.json', { ...grid, vary: { 'policies.tuned.stepSize': [0.1, 1] } });
  expect(await sweep(path, { out, threads: 1 })).toMatchObject({ rows: 16, ran: 10, lapses: 0 });
  const alone = loadScenario('paper', { periods: 40, seed: 2, set: { 'policies.abs': { v: 0.01, stepSize: 1 } } });
  expect([...openStudy(out).runs][3].rows[2]).toMatchObject({ name: 'tuned', qoe: simulate(alone).qoe });
  const [means, differences] = (await formatStudy(openStudy(out), 'terminal')).split(/^grid: .*/m).slice(1);
  const names = (table) => table.match(/^\s*(no-sharing|abs|tuned|half)\b/gm).map((name) => name.trim());
  expect(names(means)).toEqual(['no-sharing', 'abs', 'half', 'tuned', 'tuned']);
  expect(names(differences)).toEqual(['half', 'tuned', 'tuned']);
  expect(readFileSync(file('variants/out/results.csv'), 'utf8').trim().split('\n')).toHaveLength(17);
  await expect(
    sweep(file('variants/bad.json', { ...grid, vary: { 'policies.half.shares': [1] } }), { out }),
  ).rejects.toThrow(/policies.half.shares: .*Did you mean "share"/);
}, 60_000);
