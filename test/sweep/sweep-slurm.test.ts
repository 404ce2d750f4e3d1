// benchmarks/slurm-loopback.sh tries the same on a real Slurm, whose words these stand-ins use.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { submitAndReport, submitToSlurm } from '../../dist/sweep/slurm/submit.js';
import { json } from '../support/command.js';
import { scratch } from '../support/files.js';

const file = scratch();
const GRID = file('grid.yaml', 'set: { periods: 5 }');
const read = (path) => readFileSync(path, 'utf8');
const calls = () => read(file('calls')).trimEnd().split('\n');
const submit = (options = {}) => submitToSlurm(GRID, file('out'), { shards: 3, ...options });

function fakeSlurm(reply = "echo '41;cluster'") {
  chmodSync(file('bin/sbatch', `#!/bin/sh\necho "$@" >> "${file('calls', '')}"\n${reply}\n`), 0o755);
  chmodSync(file('bin/scontrol', "#!/bin/sh\necho 'MaxArraySize            = 3'\n"), 0o755);
  vi.stubEnv('PATH', `${file('bin')}:${process.env.PATH}`);
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test('the command submits an array and then one gather step that waits for it', () => {
  fakeSlurm();
  const options = ['--sbatch=--time=5', '--sbatch=--array=1-3%1'];
  expect(json(['sweep', GRID, '--out', file('out'), '--slurm', '3', ...options]).jobIds.array).toBe('41');
  expect(calls()).toEqual([
    `--parsable --time=5 --array=1-3%1 ${file('out/slurm/array.sh')}`,
    `--parsable --time=5 --dependency=afterany:41 ${file('out/slurm/gather.sh')}`,
  ]);
});

test('the scripts hold the options, the dependency, and logs whose % is not expanded', () => {
  const sbatchArguments = ['-p short', '--comment=a "b" #c', '-a', '%2', '--dep=afterok:7'];
  const { scripts } = submitToSlurm(GRID, file('5%j'), { shards: 3, submit: false, sbatchArguments });
  const [array, gather] = [scripts.array, scripts.gather].map((path) => read(path).match(/(?<=^#SBATCH ).*/gm));
  const shared = [array[0], '-p short', '--comment="a \\"b\\" #c"'];
  const log = `--output=${file('5%%j/slurm')}`;
  expect(array).toEqual(expect.arrayContaining([...shared, '--array=1-3%2', '--dep=afterok:7', `${log}/shard-%a.log`]));
  expect(gather.sort()).toEqual([...shared, '--dependency=singleton', `${log}/gather.log`].sort());
  fakeSlurm();
  spawnSync(scripts.submit);
  expect(calls()).toEqual([`--parsable ${scripts.array}`, `--dependency=afterany:41 ${scripts.gather}`]);
});

test.each([['--array=1-4'], ['--time=5\nrm x'], ['short']])('%j is passed on with a warning', (word) => {
  const onWarning = vi.fn();
  const { scripts } = submit({ submit: false, sbatchArguments: [word], onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/^--sbatch: /)]]);
  expect(read(scripts.array)).toMatch(/^#!\/bin\/sh\n(#SBATCH .*\n)+exec .*\n$/);
  expect(read(scripts.array).replaceAll('"', '')).toContain(`#SBATCH ${word.replace('\n', ' ')}\n`);
});

test('each refusal gets its own mend', () => {
  fakeSlurm('case "$*" in *gather.sh) echo "QOS limit" >&2; exit 1;; esac; echo 41');
  expect(submit).toThrow(/QOS limit.*already queued as job 41.*scancel 41.*--gather$/s);
  fakeSlurm('echo "sbatch: error: Batch job submission failed: Invalid job array specification" >&2; exit 1');
  expect(submit).toThrow(/MaxArraySize, which is 3. Give --slurm at most 2 shards/);
});

test('a full queue is reported at once, and not waited for without end', async () => {
  fakeSlurm('echo "sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying" >&2; exec sleep 60');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const onWarning = vi.fn(() => setImmediate(() => vi.runAllTimers()));
  await expect(submitAndReport(GRID, file('out'), { shards: 3, onWarning })).rejects.toThrow(
    /queued. The queue is full/,
  );
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/queue is full/)]]);
});
