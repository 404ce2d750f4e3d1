import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { PolicyDefinition } from '../../policies/policy.js';
import { loadProcessPolicy } from './process-policy.js';
import { loadPythonPolicy } from './python-policy.js';

/** Some file systems mark every file as executable, so it must also be a script with #! or a binary. */
function isProgram(path: string): boolean {
  if (/\.exe$/i.test(path)) return true;
  const stats = statSync(path);
  if (/\.[cm]?[jt]s$/.test(path) || !stats.isFile() || (stats.mode & 0o111) === 0) return false;
  const start = Buffer.alloc(16, ' ');
  const file = openSync(path, 'r');
  readSync(file, start);
  closeSync(file);
  return start.toString('latin1').startsWith('#!') || start.includes(0);
}

/** The policy in a Python file or an executable program; nothing for any other file. */
export function loadExternalPolicy(path: string): PolicyDefinition | undefined {
  if (/\.py$/i.test(path)) return loadPythonPolicy(path);
  return isProgram(path) ? loadProcessPolicy(path, () => ({ program: resolve(path), args: [] })) : undefined;
}
