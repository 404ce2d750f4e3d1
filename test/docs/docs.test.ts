import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { sweep } from '../../dist/index.js';
import { json } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const blocks = (path, language) =>
  [...read(path).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);

test('the example policies are the ones shown', () => {
  expect(blocks('docs/own-policies.md', 'js')[0]).toBe(read('docs/examples/momentum.mjs'));
  expect(blocks('docs/own-policies.md', 'ts')).toEqual([read('docs/examples/lean-on-misses.ts')]);
});

test.each(['follow-the-load.mjs', 'lean-on-misses.ts'])('%s is lawful, and gains from sharing', (name) => {
  const played = json(['simulate', '--periods', '2000', '--policy', join(ROOT, 'docs/examples', name)]);
  expect(played.valid).toBe(true);
  expect(played.qoe).toBeGreaterThan(40);
});

test("the library's examples run", () => {
  for (const code of blocks('docs/library.md', 'js')) {
    expect(
      spawnSync(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT, encoding: 'utf8' }),
    ).toMatchObject({ status: 0, stderr: '' });
  }
});

test('the sweep example loads', async () => {
  expect(
    (await sweep(file('grid.yaml', blocks('docs/sweeps.md', 'yaml')[0]), { out: file('out'), dryRun: true })).rows,
  ).toBe(84);
});

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  );
const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);
const MANUAL = pagesIn('docs');

test('every link leads to a file, and to a heading in it', () => {
  const broken = ['README.md', ...pagesIn('results'), ...MANUAL].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page of the manual', () => {
  expect(MANUAL.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});
