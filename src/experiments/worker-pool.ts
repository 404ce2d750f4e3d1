import { availableParallelism } from 'node:os';
import { InputError, quote } from '../io/input-error.js';
import { packageFile } from '../io/package-files.js';
import { GRACE_SECONDS } from '../policies/guest/pulse.js';

/** A thread that is kept for the tasks of one `owner`, and runs another module than the rest. */
export interface OwnThread {
  readonly owner: string;
  readonly worker: string;
}

export type RunTask<Task, Result> = (task: Task, signal?: AbortSignal, thread?: OwnThread) => Promise<Result>;

/** Fires when a task that starts now has overrun a limit in seconds. */
export function deadlineFor(timeLimit: number | undefined): AbortSignal | undefined {
  return timeLimit === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * (timeLimit + GRACE_SECONDS)));
}

const MOST_THREADS = 1024;
/** A lane runs one task at a time, but each thread that it keeps holds memory. */
const MOST_KEPT_IN_LANE = 8;

/**
 * Calls `handle` for every item, `threads` at a time, with a way to run a task in the worker module `dist/<worker>`.
 * Items are drawn only as threads come free. If `handle` throws, no more are drawn and the running ones finish first.
 */
export async function inWorkers<Item, Task, Result>(
  worker: string,
  items: Iterator<Item>,
  handle: (item: Item, run: RunTask<Task, Result>) => Promise<void>,
  threads = availableParallelism(),
): Promise<void> {
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS)
    throw new InputError(`--jobs: ${quote(threads)} is out of range. Give a whole number from 1 to ${MOST_THREADS}.`);
  const { Piscina } = await import('piscina');
  let failure: { error: unknown } | undefined;
  // A pool for each lane, so that ending an overrunning thread touches no other job and no clock runs in a queue.
  const lane = async (): Promise<void> => {
    const pools = new Map<string | undefined, InstanceType<typeof Piscina>>();
    const run: RunTask<Task, Result> = async (task, signal, thread) => {
      if (!pools.has(thread?.owner) && pools.size === MOST_KEPT_IN_LANE) {
        // Tasks come round in turn, so the newest thread is the one that will be wanted last.
        const owner = [...pools.keys()].at(-1);
        await pools.get(owner)?.destroy();
        pools.delete(owner);
      }
      // A worker's stray errors come back through its task; without a listener they would end the process.
      const pool =
        pools.get(thread?.owner) ??
        new Piscina({
          filename: packageFile(`dist/${thread?.worker ?? worker}`),
          minThreads: 0,
          maxThreads: 1,
          idleTimeout: 60_000,
          recordTiming: false,
          atomics: 'disabled',
        }).on('error', () => {});
      pools.set(thread?.owner, pool);
      return pool.run(task, { signal }) as Promise<Result>;
    };
    try {
      for (let next = items.next(); !next.done && !failure; next = items.next()) await handle(next.value, run);
    } catch (error) {
      failure ??= { error };
    } finally {
      await Promise.all([...pools.values()].map((pool) => pool.destroy()));
    }
  };
  await Promise.all(Array.from({ length: threads }, lane));
  if (failure) throw failure.error;
}
