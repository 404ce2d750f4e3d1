import { spawn, spawnSync } from 'node:child_process';
import type { Warn } from '../../io/files/read-text.js';
import { killAtEnd } from '../../io/process/leftovers.js';
import { outcomeOfTool, type ToolOutcome } from '../../io/process/run-tool.js';

export interface SbatchCall {
  readonly words: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

/** What sbatch says when the queue is full, before it sleeps and tries again for minutes. */
export const QUEUE_FULL = /queue full|temporarily unable|temporarily unavailable|retrying/i;
const QUEUE_PATIENCE_SECONDS = 20;
const SAY_AFTER_SECONDS = 5;

export function runSbatch({ words, env }: SbatchCall): ToolOutcome {
  return spawnSync('sbatch', words, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

/** As `runSbatch`, but says at once why it is waiting, and does not wait long for a full queue. */
export function watchSbatch({ words, env }: SbatchCall, warn: Warn): Promise<ToolOutcome> {
  const child = spawn('sbatch', words, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  killAtEnd(child);
  const slow = `sbatch has not answered in ${SAY_AFTER_SECONDS} s, and is still waiting. Slurm may be busy, or its queue full.`;
  let timer = setTimeout(() => warn(slow), 1000 * SAY_AFTER_SECONDS);
  let full = false;
  const giveUp = (): void => {
    child.kill();
    // A site's wrapper may leave a child that holds the pipes open.
    child.stdout.destroy();
    child.stderr.destroy();
  };
  return outcomeOfTool(child, (stderr) => {
    if (full || !QUEUE_FULL.test(stderr)) return;
    full = true;
    warn(`Slurm's queue is full (${stderr.trim()}). Waiting up to ${QUEUE_PATIENCE_SECONDS} s for room.`);
    clearTimeout(timer);
    timer = setTimeout(giveUp, 1000 * QUEUE_PATIENCE_SECONDS);
  }).finally(() => clearTimeout(timer));
}

/** One more than the highest number that an array's task may have; nothing if Slurm does not say. */
export function maxArraySize(): number | undefined {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], { encoding: 'utf8', timeout: 10_000 });
  const [, size] = /^MaxArraySize\s*=\s*(\d+)/m.exec(stdout ?? '') ?? [];
  return size === undefined ? undefined : Number(size);
}
