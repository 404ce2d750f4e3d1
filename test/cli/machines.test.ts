import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScenario, simulate } from '../../dist/index.js';
import { Thread } from '../../dist/io/process/thread.js';
import { nodeVersionFault } from '../../dist/setup/node-version.mjs';
import { MAIN, run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();

describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
  const limited = (gigabytes, ...words) =>
    spawnSync('sh', ['-c', `ulimit -v ${gigabytes * 1e6}; exec "$@"`, 'sh', process.execPath, ...words], {
      cwd: ROOT,
      encoding: 'utf8',
    });

  test('8 GB gives the same result as no limit', () => {
    const { stdout, stderr } = limited(8, MAIN, 'simulate', '--periods', '100', '--json');
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).qoe).toBe(simulate(loadScenario('paper', { periods: 100 })).qoe);
  });

  test('a sweep runs only as many threads as fit, and its solver fits too', () => {
    const grid = file('grid.json', {
      seeds: 2,
      set: { periods: 2 },
      policies: [],
      optima: ['static'],
      method: 'direct',
    });
    expect(limited(3, MAIN, 'sweep', grid, '--out', file('out'), '--jobs', '64')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('2 ok'),
      stderr: expect.stringContaining('room for only 1 of 64 threads'),
    });
  });

  test('too little is named, and a program that uses the library is told of the flag', () => {
    expect(limited(1.5, MAIN, 'simulate')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/ulimit -v 1500000/),
    });
    const code = "import('./dist/allocator/simd-kernel.js').then(({ SimdKernel }) => new SimdKernel(2))";
    // From version 24 on, Node may give up its guard pages by itself.
    const { status, stderr } = limited(8, '-e', code);
    if (status !== 0 || process.version < 'v24')
      expect(stderr).toMatch(/ulimit -v 8000000.*--disable-wasm-trap-handler/);
  });
});

test('a worker that exits before it is ready stops a sweep with a message, and fails no job', () => {
  const preload = file('preload.cjs', "if (!require('node:worker_threads').isMainThread) process.exit(5);");
  const words = ['sweep', file('one.yaml', 'set: { periods: 2 }'), '--out', file('none'), '--jobs', '1'];
  expect(run(words, { env: { ...process.env, NODE_OPTIONS: `--require "${preload}"` } })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/worker thread could not start: it ended with exit code 5/),
  });
  expect(existsSync(file('none/jobs'))).toBe(false);
});

test('so does one whose module is missing', async () => {
  const thread = new Thread('missing.js');
  await expect(thread.run(1)).rejects.toThrow(/missing.js/);
  await thread.close();
});

test('the versions of Node that cannot work are refused, and those that may are warned', () => {
  const { engines } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const works = (version) => nodeVersionFault(version, engines.node) === undefined;
  expect(['12.22.9', '18.20.8', '20.9.0', '20.18.3', '21.7.3', '22.11.0'].filter(works)).toEqual([]);
  expect(['20.19.0', '20.20.2', '22.12.0', '23.0.0', '24.1.0'].every(works)).toBe(true);
  const under = (version, ...words) => {
    const old = file('old.cjs', `Object.defineProperty(process.versions, 'node', { value: '${version}' });`);
    return spawnSync(process.execPath, ['--require', old, ...words], { encoding: 'utf8' });
  };
  for (const script of [MAIN, join(ROOT, 'src/setup/check-node.mjs')])
    expect(under('18.20.8', script)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: bandshare needs Node 20.19 .* 22.12 or later, and this is Node 18.20.8/),
    });
  // An earlier Node 20 cannot require an ES module, as PDFKit does for the charts of a page.
  const page = ['compare', '--periods', '1', '--policy', 'abs', '--format', 'html'];
  expect(under('20.15.0', '--no-experimental-require-module', MAIN, ...page)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('<svg'),
    stderr: expect.stringMatching(/^warning: bandshare needs Node 20.19/),
  });
});
