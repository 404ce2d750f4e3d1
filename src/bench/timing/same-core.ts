import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** Of /proc/PID/stat, counted from the field after the command's name. */
const PROCESSOR_FIELD = 36;

/**
 * Holds the processes to the core that the first one is on. A shared machine's cores can differ in speed by half for
 * seconds on end, which taking turns does not cancel. It needs Linux and taskset, and otherwise does nothing.
 */
export function holdToSameCore(pids: readonly number[]): void {
  const path = `/proc/${pids[0]}/stat`;
  if (process.platform !== 'linux' || !existsSync(path)) return;
  const stat = readFileSync(path, 'utf8');
  const core = stat.slice(stat.lastIndexOf(')') + 2).split(' ')[PROCESSOR_FIELD];
  for (const pid of pids) spawnSync('taskset', ['--cpu-list', '--pid', core, String(pid)], { stdio: 'ignore' });
}
