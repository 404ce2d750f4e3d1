import { spawnSync } from 'node:child_process';

/** A process that has died but was not yet collected by its parent counts as gone. */
export function isRunning(pid) {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  if (!state.error) return /^\s*[^Z\s]/.test(state.stdout);
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
