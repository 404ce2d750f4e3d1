import { type SpawnSyncOptions, type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files.js';

const named = process.env.BANDSHARE_PYTHON || (process.platform === 'win32' ? 'python' : 'python3');
const behind = spawnSync(named, ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout?.trim();

/**
 * The interpreter of the tests, chosen as a user would choose one; `.ci/run` sets the variable. A version manager's shim
 * takes longer to start than Python does, so the tests go straight to the program behind it.
 */
export const python = behind || named;
if (behind) process.env.BANDSHARE_PYTHON = behind;

/** Whether that interpreter runs and has these modules, so that a test can be skipped where it does not. */
export function hasPython(...modules: string[]): boolean {
  const probe = 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))';
  return spawnSync(python, ['-c', probe, ...modules], { stdio: 'ignore' }).status === 0;
}

/** Runs Python code with the package of src/python on its path. */
export function runPython(code: string, options: SpawnSyncOptions = {}): SpawnSyncReturns<string> {
  const env = { ...process.env, PYTHONPATH: join(ROOT, 'src/python'), ...options.env };
  return spawnSync(python, ['-B', '-c', code], { timeout: 200_000, ...options, env, encoding: 'utf8' });
}
