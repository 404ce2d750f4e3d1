import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { allocatorVersions } from '../../dist/bench/git/allocator-versions.js';
import { installed, run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';
import { attempt } from '../support/program.js';

const file = scratch();
const git = (folder, ...words) =>
  execFileSync(
    'git',
    ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', '-c', 'protocol.file.allow=always', ...words],
    {
      cwd: file(folder),
      encoding: 'utf8',
      stdio: 'pipe',
    },
  ).trim();
function commit(folder, files = {}) {
  for (const [name, text] of Object.entries(files)) file(`${folder}/${name}`, text);
  git(folder, 'init', '--initial-branch=main');
  git(folder, 'add', '-A');
  git(folder, 'commit', '-m', 'change');
  return git(folder, 'rev-parse', 'HEAD');
}
afterEach(() => {
  process.chdir(ROOT);
  vi.unstubAllEnvs();
});

// Each version spends its own share of the budget, so what it loses tells which one ran.
const share = (value) => `export const SHARE = ${value};`;
const importing = (from) =>
  `import { SHARE } from ${JSON.stringify(from)}; export default (slots, mbps, debt, budget) => { slots.fill(SHARE * budget / slots.length); };`;
const shareSpent = ({ cases }) => Number(((0.6 * Math.exp(-0.8 * cases[0].facts.qoeLoss) - 0.1) / 0.5).toFixed(6));

async function versions(folder, path, ref = 'HEAD') {
  process.chdir(file(folder));
  const inputs = async () => [{ mbps: Float64Array.of(10), debt: Float64Array.of(0), budget: 1 }];
  const cases = new Map([[path, [{ name: 'case', path, inputs }]]]);
  const { sides, compared } = await allocatorVersions(cases, ref, realpathSync(file('')), () => {});
  return { shares: sides.map(({ allocators }) => shareSpent(allocators[0])), ...compared[0] };
}

test('it follows imports at any depth, in a dirty tree and in a worktree', async () => {
  const first = commit('deep', { 'a b/c/mine.mjs': importing('../../lib.mjs'), 'lib.mjs': share(0.5) });
  const head = commit('deep', { 'lib.mjs': share(0.6) });
  file('deep/lib.mjs', share(0.7));
  expect(await versions('deep/a b', 'c/mine.mjs', 'HEAD~1')).toEqual({
    shares: [0.7, 0.5],
    repository: realpathSync(file('deep')),
    commit: first,
    head,
    dirty: true,
    files: ['a b/c/mine.mjs', 'lib.mjs'],
    changedFiles: ['lib.mjs'],
  });
  expect(git('deep', 'status', '--porcelain')).toBe('M lib.mjs');
  git('deep', 'worktree', 'add', file('tree'), first);
  expect(await versions('', 'tree/a b/c/mine.mjs', 'main')).toMatchObject({ shares: [0.5, 0.6], dirty: false });
});

test("a file that it opens by a relative path is the commit's", async () => {
  const lib = "import { readFileSync } from 'node:fs'; export const SHARE = Number(readFileSync('share.txt'));";
  commit('data', { 'mine.mjs': importing('./lib.mjs'), 'lib.mjs': lib, 'share.txt': '0.5' });
  file('data/share.txt', '0.6');
  expect((await versions('data', 'mine.mjs')).shares).toEqual([0.6, 0.5]);
});

test("a submodule is taken at the commit's own pointer", async () => {
  commit('inner', { 'mine.mjs': importing('./lib.mjs'), 'lib.mjs': share(0.5) });
  commit('outer', { 'README.md': '' });
  git('outer', 'submodule', 'add', file('inner'), 'sub');
  commit('outer');
  commit('outer/sub', { 'lib.mjs': share(0.6) });
  expect((await versions('outer', 'sub/mine.mjs')).shares).toEqual([0.6, 0.5]);
});

test("links and workspace packages lead to the commit's files", async () => {
  const manifest = { name: 'lib', exports: './index.mjs' };
  file('links/v1.mjs', importing('lib'));
  symlinkSync(file('links/v1.mjs'), file('links/mine.mjs'));
  commit('links', { '.gitignore': 'node_modules', 'lib/package.json': manifest, 'lib/index.mjs': share(0.5) });
  mkdirSync(file('links/node_modules'));
  symlinkSync('../lib', file('links/node_modules/lib'));
  file('links/lib/index.mjs', share(0.6));
  rmSync(file('links/mine.mjs'));
  symlinkSync(file('links/v2.mjs', importing('lib')), file('links/mine.mjs'));
  expect((await versions('links', 'mine.mjs')).shares).toEqual([0.6, 0.5]);
  file('links/node_modules/other/mine.mjs', importing('lib'));
  await expect(versions('links', 'node_modules/other/mine.mjs')).rejects.toThrow(/is not in commit/);
});

test.skipIf(!installed('cc'))("an include path in CFLAGS leads to the commit's header", async () => {
  const source = `#include "share.h"
    double allocate(size_t count, double *slots, const double *mbps, const double *debt, double budget, double v) {
      for (size_t n = 0; n < count; n++) slots[n] = SHARE * budget / count;
      return 0; }`;
  commit('c', { 'src/mine.c': source, 'my headers/share.h': '#define SHARE 0.5' });
  file('c/my headers/share.h', '#define SHARE 0.6');
  for (const flags of ['-I"my headers"', `-I '${file('c/my headers')}'`]) {
    vi.stubEnv('CFLAGS', flags);
    expect(await versions('c', 'src/mine.c')).toMatchObject({
      shares: [0.6, 0.5],
      changedFiles: ['my headers/share.h'],
    });
  }
});

test('it refuses to compare the wrong thing', async () => {
  commit('no', {
    'lib.mjs': share(0.5),
    'absolute.mjs': importing(file('no/lib.mjs')),
    'needy.mjs': importing('./new.mjs'),
  });
  file('no/new.mjs', share(0.5));
  file('no/untracked.mjs', importing('./lib.mjs'));
  await expect(versions('no', 'absolute.mjs')).rejects.toThrow(/lib.mjs from the working tree/);
  await expect(versions('no', 'needy.mjs')).rejects.toThrow(/baseline cannot be timed[\s\S]*new.mjs/);
  await expect(versions('no', 'untracked.mjs')).rejects.toThrow(/commit it first/);
  await expect(versions('', file('loose.mjs', ''))).rejects.toThrow(/in no git repository/);
  git('no', 'update-ref', 'refs/remotes/origin/trunk', 'HEAD');
  await expect(versions('no', 'needy.mjs', 'trunk')).rejects.toThrow(/only origin\/trunk/);
  const refusal = (message) => ({ error: { name: 'InputError', message: expect.stringMatching(message) } });
  for (const folder of ['no', '']) {
    process.chdir(file(folder));
    expect(await attempt(['bench', '--against', 'HEAD'])).toMatchObject(refusal(/--allocator FILE/));
  }
  const saved = JSON.parse(readFileSync(join(ROOT, 'fixtures/formats/bench.json'), 'utf8'));
  saved.results[0].file = 'mine.c';
  expect(await attempt(['bench', '--against', file('own.json', saved)])).toMatchObject(
    refusal(/holds timings of mine.c/),
  );
});

test('the command fails an allocator that became approximate, and says what it compared', () => {
  const first = commit('worse', { 'mine.mjs': importing('./lib.mjs'), 'lib.mjs': share(1), main: 'a program' });
  file('worse/lib.mjs', share(0.9));
  const { status, stdout } = run(
    'bench --allocator mine.mjs --against main --filter uniform/27 --format markdown'.split(' '),
    { cwd: file('worse') },
  );
  expect([status, stdout]).toEqual([1, expect.stringMatching(/mine\/uniform\/27 \|[a-z, ]*quality lost/)]);
  expect(stdout).toMatch(new RegExp(`worse: .*uncommitted.* against commit ${first.slice(0, 10)}. Changed: lib.mjs`));
});

test('a failed build leaves the last one whole', () => {
  for (const path of ['package.json', 'tsconfig.json', 'src/setup'])
    cpSync(join(ROOT, path), file(`build/${path}`), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), file('build/node_modules'));
  file('build/src/broken.ts', 'export const x: number = "text";');
  file('build/dist/cli/main.js', 'working');
  expect(spawnSync(process.execPath, ['src/setup/build.mjs'], { cwd: file('build'), encoding: 'utf8' }).stderr).toMatch(
    /broken.ts/,
  );
  expect(readdirSync(file('build/dist'), { recursive: true })).toEqual(['cli', 'cli/main.js']);
  expect(readdirSync(file('build')).sort()).toEqual(['dist', 'node_modules', 'package.json', 'src', 'tsconfig.json']);
});
