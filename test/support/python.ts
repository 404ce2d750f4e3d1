import { type SpawnSyncOptions, type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files.js';

/** The interpreter of the tests, chosen as a user would choose one. `.ci/run` sets the variable. */
export const python = process.env.BANDSHARE_PYTHON || (process.platform === 'win32' ? 'python' : 'python3');

/** Whether that interpreter runs and has these modules, so that a test can be skipped where it does not. */
export function hasPython(...modules: string[]): boolean {
  const probe = 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))';
  return spawnSync(python, ['-c', probe, ...modules], { stdio: 'ignore' }).status === 0;
}

/** Runs Python code with the package of src/python on its path. */
export function runPython(code: string, options: SpawnSyncOptions = {}): SpawnSyncReturns<string> {
  const env = { ...process.env, PYTHONPATH: join(ROOT, 'src/python'), ...options.env };
  return spawnSync(python, ['-B', '-c', code], { timeout: 60_000, ...options, env, encoding: 'utf8' });
}
