// Installs the locked dependencies unless they are already there. Plain JavaScript: it runs before any compiler exists.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (
  modified('node_modules/.package-lock.json') < modified('package-lock.json') ||
  !modified('node_modules/typescript')
) {
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  process.exitCode = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] }).status ?? 1;
}
