import { spawn, spawnSync } from 'node:child_process';
import type { Warn } from '../../io/files/read-text.js';
import { killAtEnd } from '../../io/process/leftovers.js';

export interface Request {
  readonly words: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

export interface Reply {
  /** Why sbatch could not be run at all. */
  readonly error?: Error;
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** What sbatch says when the queue is full, before it sleeps and tries again for minutes. */
export const QUEUE_FULL = /queue full|temporarily unable|temporarily unavailable|retrying/i;
const QUEUE_PATIENCE_SECONDS = 20;
const SAY_AFTER_SECONDS = 5;

export function runSbatch({ words, env }: Request): Reply {
  return spawnSync('sbatch', words, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

/** As `runSbatch`, but says at once why it is waiting, and does not wait long for a full queue. */
export function watchSbatch({ words, env }: Request, warn: Warn): Promise<Reply> {
  const child = spawn('sbatch', words, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  killAtEnd(child);
  const said = { stdout: '', stderr: '' };
  return new Promise<Reply>((resolve) => {
    let full = false;
    let timer = setTimeout(
      () =>
        warn(
          `sbatch has not answered in ${SAY_AFTER_SECONDS} s, and is still waiting. Slurm may be busy, or its queue full.`,
        ),
      1000 * SAY_AFTER_SECONDS,
    );
    const end = (status: number | null, error?: Error): void => {
      clearTimeout(timer);
      resolve({ ...said, status, error });
    };
    const giveUp = (): void => {
      child.kill();
      // A site's wrapper may leave a child that holds the pipes open.
      child.stdout.destroy();
      child.stderr.destroy();
    };
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      said.stdout += text;
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      said.stderr += text;
      if (full || !QUEUE_FULL.test(said.stderr)) return;
      full = true;
      warn(`Slurm's queue is full (${said.stderr.trim()}). Waiting up to ${QUEUE_PATIENCE_SECONDS} s for room.`);
      clearTimeout(timer);
      timer = setTimeout(giveUp, 1000 * QUEUE_PATIENCE_SECONDS);
    });
    child.on('error', (error) => end(null, error)).on('close', (status) => end(status));
  });
}

/** One more than the highest number that an array's task may have; nothing if Slurm does not say. */
export function maxArraySize(): number | undefined {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], { encoding: 'utf8', timeout: 10_000 });
  const [, size] = /^MaxArraySize\s*=\s*(\d+)/m.exec(stdout ?? '') ?? [];
  return size === undefined ? undefined : Number(size);
}
