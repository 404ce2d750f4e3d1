import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './files.js';

export const MAIN = join(ROOT, 'dist/cli/main.js');

export const run = (words, options = {}) =>
  spawnSync(process.execPath, [MAIN, ...words], { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
export const start = (words) => spawn(process.execPath, [MAIN, ...words], { stdio: ['ignore', 'ignore', 'pipe'] });

export function json(words, options = {}) {
  const { status, stdout, stderr } = run([...words, '--json'], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export const installed = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
