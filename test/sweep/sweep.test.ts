import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, test } from 'vitest';
import { compare, formatStudy, loadScenario, openStudy, submitToSlurm, summarise, sweep } from '../../dist/index.js';
import { planSweep } from '../../dist/sweep/plan.js';
import { countJobs, runJobs } from '../../dist/sweep/run.js';
import { json, MAIN, run, start } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';
import { limitOf, PATIENT } from '../support/patience.js';

const file = scratch();
const STORED = join(ROOT, 'fixtures/formats/sweep.yaml');
// This grid is run many times over, so it leaves out the exact optima.
const GRID = file('sweep.yaml', `${readFileSync(STORED, 'utf8')}optima: [no-sharing, static, dynamic]\n`);
const csvOf = (out) => readFileSync(file(`${out}/results.csv`), 'utf8');
const rowsOf = (out) => parse(csvOf(out), { columns: true });
const storedIn = (out) =>
  (existsSync(file(`${out}/jobs`)) ? readdirSync(file(`${out}/jobs`), { recursive: true }) : [])
    .filter((name) => name.endsWith('.json'))
    .map((name) => file(`${out}/jobs/${name}`));

beforeAll(() => sweep(GRID, { out: file('whole'), threads: 1 }), 60_000);

test('a dry run counts an optimum once for all the settings of a policy, and writes nothing', async () => {
  // Each of 2 workloads and 2 seeds has 5 optima, equal-split, and ABS at 2 step sizes.
  expect(await sweep(STORED, { out: file('dry'), dryRun: true })).toMatchObject({
    points: 4,
    rows: 56,
    jobs: 32,
    pending: 32,
  });
  expect(existsSync(file('dry'))).toBe(false);
});

test("results.csv has compare's figures, with tied values together", async () => {
  const rows = rowsOf('whole').filter(
    (row) => row.seed === '2' && row['policies.abs.stepSize'] === '0.1' && row['cells.0.arrivals.rate'] === '0.3',
  );
  const scenario = loadScenario('paper', {
    seed: 2,
    periods: 20,
    set: { 'policies.abs.stepSize': 0.1, 'cells.0.arrivals.rate': 0.3, 'cells.1.arrivals.rate': 0.7 },
  });
  const wanted = (await compare(scenario, { policies: ['abs', 'equal-split'] })).rows.slice(0, 5);
  expect(rows.map(({ name, qoe, gapToStatic }) => [name, +qoe, +gapToStatic])).toEqual(
    wanted.map(({ name, qoe, gapToStatic }) => [name, qoe, gapToStatic]),
  );
  expect(Object.keys(rows[0])).not.toContain('seconds');
});

test('two threads, shards in one folder, and merged shards all give the same bytes', async () => {
  const first = json(['sweep', GRID, '--out', file('part1'), '--shard', '1/2', '--jobs', '1']);
  cpSync(file('part1'), file('together'), { recursive: true });
  const second = await sweep(GRID, { out: file('together'), shard: { index: 2, count: 2 }, threads: 2 });
  expect([first.ran + second.ran, existsSync(file('part1/results.csv'))]).toEqual([24, false]);
  cpSync(file('together/jobs'), file('part2/jobs'), { recursive: true });
  for (const job of storedIn('part1')) rmSync(job.replace('part1', 'part2'));
  expect(json(['sweep', GRID, '--out', file('merged'), '--merge', file('part1'), file('part2')]).ran).toBe(0);
  for (const out of ['together', 'merged']) expect(csvOf(out)).toBe(csvOf('whole'));
  let inThirds = 0;
  for (const index of [1, 2, 3])
    inThirds += (await sweep(GRID, { out: file('dry'), shard: { index, count: 3 }, dryRun: true })).jobs;
  expect(inThirds).toBe(24);
  expect(run(['sweep', GRID, '--out', file('part1'), '--gather'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/\d+ missing/),
  });
});

test('after kill -9 it resumes with nothing lost', async () => {
  const child = start(['sweep', GRID, '--out', file('killed'), '--jobs', '1']);
  while (storedIn('killed').length < 3) await setTimeout(2);
  child.kill('SIGKILL');
  await once(child, 'exit');
  const kept = storedIn('killed').length;
  expect(kept).toBeLessThan(24);
  expect((await sweep(GRID, { out: file('killed'), threads: 1 })).ran).toBe(24 - kept);
  expect(csvOf('killed')).toBe(csvOf('whole'));
});

test('a stored job that is cut short, altered or misplaced is not believed', async () => {
  cpSync(file('whole'), file('torn'), { recursive: true });
  const [cut, altered, misplaced, other] = storedIn('torn');
  truncateSync(cut, 100);
  writeFileSync(altered, readFileSync(altered, 'utf8').replace(/"qoe":/, '"qoe":1'));
  cpSync(other, misplaced);
  expect((await sweep(GRID, { out: file('torn'), threads: 1 })).ran).toBe(3);
  expect(csvOf('torn')).toBe(csvOf('whole'));
});

test('when files cannot grow, it says so, spoils nothing and resumes', async () => {
  cpSync(file('whole'), file('full'), { recursive: true });
  const { status, stderr } = spawnSync(
    'sh',
    ['-c', 'trap "" XFSZ; ulimit -f 2; exec "$@"', 'sh', process.execPath, MAIN, 'sweep', GRID, '--out', file('full')],
    { encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/results.jsonl: cannot be written/)]);
  expect(csvOf('full')).toBe(csvOf('whole'));
  expect(readdirSync(file('full')).sort()).toEqual(['jobs', 'results.csv', 'results.jsonl']);
});

test('a changed input reruns only what it touches', async () => {
  const trace = (mbps) => file('keys/trace.csv', `time_s,mbps\n0,${mbps}\n1,9\n`);
  const helper = (share) => file('keys/share.mjs', `export const share = ${share};`);
  file(
    'keys/mine.mjs',
    "import { share } from './share.mjs'; export default () => ({ allocate(cell, budget) { if (cell.count) cell.slots[cell.packets[0]] = share * budget; } });",
  );
  const scenario = {
    periods: 10,
    cells: [
      {
        operator: 'A',
        region: 'x',
        clients: 2,
        arrivals: { rate: 1 },
        channel: { model: 'trace', files: ['trace.csv'] },
      },
    ],
  };
  const grid = (policies, extra = {}) => file('keys/sweep.json', { scenario, policies, optima: ['static'], ...extra });
  trace(5);
  helper(1);
  const plan = await planSweep(grid(['abs', 'max-rate', './mine.mjs']));
  expect((await runJobs(plan, file('keys/out'), { threads: 1 })).pending).toBe(4);
  // The policy file is loaded once, since each load takes a thread.
  const { entrants, sources } = plan;
  const due = async (extra) =>
    countJobs({ ...(await planSweep(grid(['abs'], extra))), entrants, sources }, file('keys/out')).pending;
  expect([await due(), await due({ set: { name: 'renamed' } })]).toEqual([0, 0]);
  expect([await due({ gap: 1e-3 }), await due({ set: { 'policies.abs.v': 2 } }), await due({ seeds: [1, 2] })]).toEqual(
    [1, 2, 4],
  );
  helper(0.5);
  expect(await due()).toBe(1);
  helper(1);
  trace('5.0');
  expect(await due()).toBe(0);
  trace(6);
  expect(await due()).toBe(4);
});

test('a job that throws, exits or hangs is recorded with its cause, and the rest go on', PATIENT, async (context) => {
  const timeLimit = limitOf(context, 0.5);
  const out = `failing-${timeLimit}`;
  const policies = Object.entries({
    throws: 'throw new Error("oops")',
    exits: 'process.exit(7)',
    hangs: 'for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);',
  }).map(([name, body]) => file(`${name}.mjs`, `export default () => ({ allocate() { ${body} } });`));
  const path = file('failing.json', { policies: [...policies, 'abs'], optima: [], set: { periods: 5 }, timeLimit });
  expect(run(['sweep', path, '--out', file(out)]).status).toBe(1);
  expect(rowsOf(out).map(({ status, error }) => [status, error])).toEqual([
    ['failed', expect.stringMatching(/oops/)],
    ['failed', expect.stringMatching(/7/)],
    ['timeout', expect.stringContaining(`${timeLimit} s`)],
    ['ok', ''],
  ]);
  expect(await formatStudy(openStudy(file(out)), 'terminal')).toMatch(/hangs.*1 timeout/);
});

test('the Slurm scripts survive an awkward path, and give the same bytes', () => {
  const out = "it's $(a) `b` %j";
  cpSync(file('whole/jobs'), file(`${out}/jobs`), { recursive: true });
  rmSync(storedIn(out).find((job) => readFileSync(job, 'utf8').includes('"equal-split"')));
  const { scripts } = submitToSlurm(GRID, file(out), { shards: 2, submit: false });
  for (const [script, task] of [
    [scripts.array, '1'],
    [scripts.array, '2'],
    [scripts.gather, ''],
  ])
    expect(spawnSync('sh', [script], { env: { SLURM_ARRAY_TASK_ID: task } }).status).toBe(0);
  expect(csvOf(out)).toBe(csvOf('whole'));
});

test('with nobody reading its messages, and a policy that logs, a sweep still writes its results', async () => {
  const policy = file('logs.mjs', "export default () => ({ allocate() { console.log('x'.repeat(9999)); } });");
  const path = file('logs.json', { policies: [policy], optima: [], set: { periods: 5 }, seeds: 2 });
  const child = spawn(process.execPath, [MAIN, 'sweep', path, '--out', file('unread'), '--jobs', '1']);
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(rowsOf('unread').map(({ status }) => status)).toEqual(['ok', 'ok']);
});

test.each([
  [{ vary: { 'cells.0.arrivals.rate': [0.1, 7] } }, /bad.json:1 \(vary\): cells.0.arrivals.rate: 7 is too large/],
  [{ tie: [{ periods: [1, 2], warmup: [0] }] }, /equally many/],
  [{ policies: ['abbs'] }, /policies.0: Unknown policy "abbs". Did you mean "abs"/],
  [{ seeds: 1000, vary: { periods: Array(1000).fill(5) } }, /8,000,000 jobs, above the limit/],
])('a bad sweep is refused before anything runs: %#', async (input, message) => {
  await expect(sweep(file('bad.json', input), { out: file('never') })).rejects.toThrow(message);
  expect(existsSync(file('never'))).toBe(false);
});

test('results stored in format version 1 open whole', () => {
  const points = summarise(openStudy(join(ROOT, 'fixtures/formats')));
  expect(points.map(({ rows }) => rows.map(({ metrics }) => metrics.qoe.n))).toEqual(Array(4).fill(Array(5).fill(2)));
  file('cut/results.jsonl', readFileSync(join(ROOT, 'fixtures/formats/results.jsonl')).subarray(0, 9000));
  expect(() => openStudy(file('cut'))).toThrow(/damaged or cut short/);
});
