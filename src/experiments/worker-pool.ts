import { availableParallelism } from 'node:os';
import { GRACE_SECONDS } from '../hosts/guest/pulse.js';
import { InputError, quote } from '../io/input-error.js';
import { shareAddressSpace } from '../io/process/address-space.js';
import { Thread } from '../io/process/thread.js';

/** A thread that is kept for the tasks of one `owner`, and runs another module than the rest. */
export interface OwnThread<Result> {
  readonly owner: string;
  readonly worker: string;
  /** Whether the thread that gave this result must be replaced. */
  isSpent(result: Result): boolean;
}

export type RunTask<Task, Result> = (task: Task, signal?: AbortSignal, thread?: OwnThread<Result>) => Promise<Result>;

/** Fires when a task that starts now has overrun a limit in seconds. */
export function deadlineFor(timeLimit: number | undefined): AbortSignal | undefined {
  return timeLimit === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * (timeLimit + GRACE_SECONDS)));
}

const MOST_THREADS = 1024;
/** A lane runs one task at a time, but each thread that it keeps holds memory. */
const MOST_KEPT_IN_LANE = 8;

/**
 * Calls `handle` for every item, `threads` at a time, with a way to run a task in the worker module `dist/<worker>`.
 * Fewer run at once if a limit on the address space leaves no room for that many.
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
  const room = shareAddressSpace(threads);
  const mostKept = Math.min(MOST_KEPT_IN_LANE, room.keptThreads);
  let failure: { error: unknown } | undefined;
  // Threads for each lane, so that ending an overrunning one touches no other job and no clock runs in a queue.
  const lane = async (): Promise<void> => {
    const kept = new Map<string | undefined, Thread>();
    const retire = async (owner: string | undefined): Promise<void> => {
      await kept.get(owner)?.close();
      kept.delete(owner);
    };
    const run: RunTask<Task, Result> = async (task, signal, own) => {
      if (!kept.has(own?.owner) && kept.size === mostKept) {
        // Tasks come round in turn, so the newest thread is the one that will be wanted last.
        await retire([...kept.keys()].at(-1));
      }
      const thread = kept.get(own?.owner) ?? new Thread(own?.worker ?? worker);
      kept.set(own?.owner, thread);
      const result = await thread.run<Result>(task, { signal });
      if (own?.isSpent(result)) await retire(own.owner);
      return result;
    };
    try {
      for (let next = items.next(); !next.done && !failure; next = items.next()) await handle(next.value, run);
    } catch (error) {
      failure ??= { error };
    } finally {
      await Promise.all([...kept.values()].map((thread) => thread.close()));
    }
  };
  await Promise.all(Array.from({ length: room.threads }, lane));
  room.release();
  if (failure) throw failure.error;
}
