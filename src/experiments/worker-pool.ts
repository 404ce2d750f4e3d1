import { availableParallelism } from 'node:os';
import { InputError, quote } from '../io/input-error.js';
import { packageFile } from '../io/package-files.js';

export type RunTask<Task, Result> = (task: Task, signal?: AbortSignal) => Promise<Result>;

const MOST_THREADS = 1024;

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
    let pool: InstanceType<typeof Piscina> | undefined;
    const run: RunTask<Task, Result> = (task, signal) => {
      // A worker's stray errors come back through its task; without a listener they would end the process.
      pool ??= new Piscina({
        filename: packageFile(`dist/${worker}`),
        minThreads: 0,
        maxThreads: 1,
        idleTimeout: 60_000,
        recordTiming: false,
        atomics: 'disabled',
      }).on('error', () => {});
      return pool.run(task, { signal }) as Promise<Result>;
    };
    try {
      for (let next = items.next(); !next.done && !failure; next = items.next()) await handle(next.value, run);
    } catch (error) {
      failure ??= { error };
    } finally {
      await pool?.destroy();
    }
  };
  await Promise.all(Array.from({ length: threads }, lane));
  if (failure) throw failure.error;
}
