import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/files.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const [{ files }] = JSON.parse(execSync('npm pack --dry-run --json --ignore-scripts', { cwd: ROOT, encoding: 'utf8' }));
const packed = files.map(({ path }) => path);

/** Of inline links and images, of link definitions, and of HTML. */
const TARGETS = /(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")(?!\w+:)([^)#\s"]+)/gm;

test('every link and image in the installed pages leads to an installed file', () => {
  const links = packed
    .filter((path) => path.endsWith('.md'))
    .flatMap((page) => [...read(page).matchAll(TARGETS)].map(([, to]) => [page, posix.join(page, '..', to, '.')]));
  expect(links).toContainEqual(['README.md', 'docs/model.md']);
  expect(links.filter(([, to]) => !packed.some((path) => path === to || path.startsWith(`${to}/`)))).toEqual([]);
});

test('the Python package carries the licence, since a wheel can take no file from above its folder', () => {
  expect(packed).toContain('src/python/LICENSE');
  expect(read('src/python/LICENSE')).toBe(read('LICENSE'));
});
