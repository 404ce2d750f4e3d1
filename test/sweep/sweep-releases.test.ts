import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScenario, openStudy, sweep } from '../../dist/index.js';
import { JobStore } from '../../dist/sweep/job-store.js';
import { jobsOf } from '../../dist/sweep/jobs.js';
import { planSweep } from '../../dist/sweep/plan.js';
import { EARLIER_RELEASES, scenarioIn } from '../../dist/sweep/releases.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const stored = (name) => join(ROOT, 'fixtures/formats/sweep-0.1.0', name);
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const contents = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort()
    .map((name) => [name, read(folder, name)]);
const refusal = (message) => ({ name: 'InputError', message: expect.stringMatching(message) });

const releaseOf = (wanted) => EARLIER_RELEASES.find(({ version }) => version === wanted);

function copy(name, to) {
  cpSync(stored(name), file(to), { recursive: true });
  return file(to);
}

test.each(['defaults', 'own'])(
  'the jobs of 0.1.0 gather and merge into the results that it wrote: %s',
  async (name) => {
    const [source, out, merged] = [stored(`${name}.yaml`), copy(name, name), file(`${name}-merged`)];
    const warnings = [];
    rmSync(join(out, 'results.csv'));
    await sweep(source, { out, gather: 'only', onWarning: (message) => warnings.push(message) });
    await sweep(source, { out: merged, merge: [stored(name)] });
    for (const folder of [out, merged]) {
      expect(read(folder, 'results.csv')).toBe(read(stored(name), 'results.csv'));
      expect(openStudy(folder).software.bandshare).toBe('0.1.0');
    }
    expect(warnings).toContainEqual(expect.stringMatching(/those of bandshare 0\.1\.0/));
    expect(/top-level variables.*first-come\.mjs/.test(warnings.join())).toBe(name === 'own');
  },
);

test.each(['0.2.0', '0.3.0'])('the jobs of %s are found, those of policy files and variants too', async (version) => {
  const plan = (await planSweep(stored(`../sweep-${version}/own.yaml`))).inRelease(releaseOf(version));
  const store = new JobStore(stored(`../sweep-${version}/own`));
  expect([...jobsOf(plan)].map((job) => store.readCurrent(job)?.row.name)).toEqual(
    plan.entrants.map(({ name }) => name),
  );
});

test('a few new jobs beside a whole earlier sweep do not displace it, and a whole new run does', async () => {
  const out = copy('defaults', 'mixed');
  await sweep(stored('defaults.yaml'), { out, shard: { index: 1, count: 3 }, gather: 'never', threads: 1 });
  await sweep(stored('defaults.yaml'), { out, gather: 'only' });
  expect(read(out, 'results.csv')).toBe(read(stored('defaults'), 'results.csv'));
  await sweep(stored('defaults.yaml'), { out, threads: 1 });
  await sweep(stored('defaults.yaml'), { out, gather: 'only' });
  expect(openStudy(out).software.bandshare).not.toBe('0.1.0');
});

test('where the jobs cannot be found, it refuses and changes nothing', async () => {
  const [other, jobless] = [copy('defaults', 'other'), copy('defaults', 'jobless')];
  rmSync(join(jobless, 'jobs', readdirSync(join(jobless, 'jobs'))[0]), { recursive: true });
  for (const [source, out] of [
    [file('longer.yaml', 'set: { periods: 7 }'), other],
    [stored('defaults.yaml'), jobless],
  ]) {
    const before = contents(out);
    await expect(sweep(source, { out, gather: 'only' })).rejects.toMatchObject(
      refusal(/from bandshare 0\.1\.0.*nothing was changed/),
    );
    expect(contents(out)).toEqual(before);
  }
  await expect(sweep(file('longer.yaml'), { out: file('never'), merge: [other] })).rejects.toMatchObject(
    refusal(/no stored job/),
  );
  expect(existsSync(file('never'))).toBe(false);
});

test('a key that a release lacked is dropped only while it has its default', () => {
  const release = releaseOf('0.1.0');
  const lacking = { ...release, keys: { ...release.keys, guarantee: 'minQuality missRate' } };
  expect(scenarioIn(lacking, loadScenario('paper')).guarantee).toEqual({ minQuality: 0.3, missRate: 0.05 });
  expect(scenarioIn(lacking, loadScenario('paper', { set: { 'guarantee.alpha': 0.1 } }))).toBeUndefined();
});
