import { spawnSync } from 'node:child_process';

/** The interpreter of the tests, chosen as a user would choose one. `.ci/run` sets the variable. */
export const python = process.env.BANDSHARE_PYTHON || (process.platform === 'win32' ? 'python' : 'python3');

/** Whether that interpreter runs and has these modules, so that a test can be skipped where it does not. */
export function hasPython(...modules: string[]): boolean {
  const probe = 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))';
  return spawnSync(python, ['-c', probe, ...modules], { stdio: 'ignore' }).status === 0;
}
