import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFailed, test, vi } from 'vitest';
import { ownerMark } from '../../dist/io/files/abandoned.js';
import { writeFileAtomically, writeLongFile } from '../../dist/io/files/write-file.js';
import { MAIN } from '../support/command.js';
import { scratch } from '../support/files.js';
import { isRunning } from '../support/processes.js';

const file = scratch();
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

/** Holds a command up with a draft open: idle if the draft is flushed in the background, and else busy. */
const STALL = file(
  'stall.cjs',
  `const fs = require('node:fs');
  const say = () => fs.writeSync(2, 'stalled ' + process.pid + '\\n');
  fs.fsync = () => setInterval(() => {}, 1000, say());
  fs.fsyncSync = () => { for (say(); ; ); };
  require('node:module').syncBuiltinESMExports();`,
);

/** Starts a command, and returns once it has named a process that is held up. */
async function stalled(words, { limit = '', env = {} } = {}) {
  const line = ['-c', `${limit} exec "$@"`, 'sh', process.execPath, '--require', STALL, MAIN, ...words];
  const child = spawn('sh', line, { env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'pipe'] });
  const [exited, closed] = [once(child, 'exit'), once(child, 'close')];
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
  });
  const heard = () => said + (env.NOTE && existsSync(env.NOTE) ? readFileSync(env.NOTE, 'utf8') : '');
  await eventually(() => expect(heard()).toMatch(/stalled \d+\n/));
  const pid = Number(/stalled (\d+)/.exec(heard())[1]);
  onTestFailed(() => void (isRunning(pid) && process.kill(pid, 'SIGKILL')));
  return { child, exited, closed, pid };
}

describe.runIf(process.platform === 'linux')('a command that is stopped', () => {
  test.each([
    ['SIGINT', 'simulate --packets', 'p.csv', ''],
    ['SIGHUP', 'solve --export', 'p.lp', ''],
    ['SIGTERM', 'record --out', 'p.json', 'ulimit -v 8000000;'],
  ])('by %s in %s has removed its draft when it ends', async (signal, words, name, limit) => {
    const path = file(`${signal}/${name}`, 'earlier');
    const { child, exited } = await stalled([...words.split(' '), path, '--periods', '2'], { limit });
    expect(readdirSync(dirname(path))).toHaveLength(2);
    child.kill(signal);
    expect(await exited).toEqual([null, signal]);
    expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([[name], 'earlier']);
  });

  test.each([
    ['SIGTERM', ''],
    ['SIGKILL', 'ulimit -v 8000000;'],
  ])('by %s in synchronous work leaves no draft and no process: %s', async (signal, limit) => {
    const out = file(`it's $(busy)\n${signal}`);
    const { child, closed, pid } = await stalled(['sweep', file('g.yaml', '{}'), '--out', out, '--gather'], { limit });
    expect(readdirSync(out)).toEqual([expect.stringMatching(/\.part$/)]);
    child.kill(signal);
    expect(await closed).toEqual([null, signal]);
    expect(readdirSync(out)).toEqual([]);
    await eventually(() => expect(isRunning(pid)).toBe(false));
  });

  const HANGS = `import fs from 'node:fs';
    fs.writeFileSync(process.env.NOTE, 'stalled ' + process.pid + '\\n');
    for (;;);`;

  test.each([
    ['SIGKILL', 'mine.mjs', HANGS],
    ['SIGHUP', 'mine.c', ''],
  ])('by %s in bench of %s leaves no folder and no process', async (signal, name, code) => {
    const CC = file('cc', '#!/bin/sh\nsleep 999 & echo "stalled $!" > "$NOTE"; wait');
    chmodSync(CC, 0o755);
    const env = { CC, NOTE: file(`${name}.note`), TMPDIR: dirname(file(`tmp-${name}/other`, '')) };
    const { child, closed, pid } = await stalled(['bench', '--allocator', file(name, code)], { env });
    child.kill(signal);
    expect(await closed).toEqual([null, signal]);
    expect(readdirSync(env.TMPDIR)).toEqual(['other']);
    await eventually(() => expect(isRunning(pid)).toBe(false));
  });
});

test('a write clears the drafts that were abandoned, and no others', () => {
  const mine = ownerMark();
  const dead = mine.replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`);
  const [near, far] = ['0', '1'].map((digit) => `bandshare-${digit.repeat(8)}-1-00000000`);
  const fresh = [`.a.${mine}.part`, `.a.${near}.part`, '.a.0123456789ab.part'];
  const old = ['.a.part', '.other.0123456789ab.part'];
  const abandoned = [`.b.${far}.part`, '.a.ba9876543210.part'];
  for (const name of [...fresh, `.a.${dead}.part`]) file(`next/${name}`, '');
  for (const name of [...old, ...abandoned]) utimesSync(file(`next/${name}`, ''), 1, 1);
  writeFileAtomically(file('next/a'), '');
  expect(readdirSync(file('next')).sort()).toEqual([...fresh, ...old, 'a'].sort());
});

test("the library leaves its host's signals alone, and a failed write leaves no draft", async () => {
  const listeners = () => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => process.listenerCount(signal));
  const before = listeners();
  function* pieces() {
    yield 'x'.repeat(100_000);
    expect([listeners(), readdirSync(file('host')).length]).toEqual([before, 2]);
    throw new Error('no more');
  }
  await expect(writeLongFile(file('host/a', 'earlier'), pieces())).rejects.toThrow('no more');
  expect(readdirSync(file('host'))).toEqual(['a']);
});
