import type { MessagePort, Worker, WorkerOptions } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { InputError, messageOf } from '../input-error.js';
import { packageFile } from '../package-files.js';
import { addressSpaceLimit, describeLimit, explainShortage } from './address-space.js';

/** In place of the 512 MB of address space that a thread sets aside for compiled code. */
const CODE_MB_UNDER_LIMIT = 64;

/** A worker thread could not start. The task that was waiting for it is not at fault. */
export class ThreadFault extends InputError {}

export function threadFault(cause: unknown): ThreadFault {
  const [reason] = messageOf(cause).split('\n');
  const limit = addressSpaceLimit() === Infinity ? '' : ` ${describeLimit()}`;
  return new ThreadFault(
    `A worker thread could not start: ${reason.replace(/\.$/, '')}. Check the limit on threads (ulimit -u) and NODE_OPTIONS, or install bandshare again.${limit}`,
  );
}

/** What every worker thread of ours is started with. */
export function threadOptions(): Pick<WorkerOptions, 'execArgv' | 'resourceLimits'> {
  return {
    // A worker inherits Node's flags, and would refuse this one, which is for code that has no file.
    ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
    ...(addressSpaceLimit() < Infinity && { resourceLimits: { codeRangeSizeMb: CODE_MB_UNDER_LIMIT } }),
  };
}

interface TaskOptions {
  /** Ends the thread. The next task starts another. */
  readonly signal?: AbortSignal;
  readonly transferList?: readonly MessagePort[];
}

/** A worker thread that runs the default export of `dist/<module>`, one task at a time. It starts with its first task. */
export class Thread {
  /** Settles once a task that was given before has been handed to the pool. */
  readonly opened: Promise<Piscina>;
  private failTask: ((fault: ThreadFault) => void) | undefined;

  constructor(module: string) {
    this.opened = import('piscina').then(({ Piscina }) => {
      const pool = new Piscina({
        ...threadOptions(),
        filename: packageFile(`dist/${module}`),
        minThreads: 0,
        maxThreads: 1,
        idleTimeout: Infinity,
        recordTiming: false,
        atomics: 'disabled',
      });
      // A running task hears of its own thread's errors. These are those of a thread that never took its task, which
      // would stay queued for ever; or stray ones between tasks, which harm nothing.
      return pool.on('error', (cause) => this.failTask?.(threadFault(cause)));
    });
  }

  async run<Result>(task: unknown, { signal, transferList }: TaskOptions = {}): Promise<Result> {
    const pool = await this.opened;
    // The pool says nothing at all of a thread that exits before it is ready.
    const exited = (code: number): void => {
      if (pool.queueSize > 0) this.failTask?.(threadFault(`it ended with exit code ${code}`));
    };
    let worker: Worker | undefined;
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.failTask = reject;
        pool.run(task, { signal, transferList: transferList as never }).then(resolve, reject);
        worker = pool.threads.at(-1)?.once('exit', exited);
      });
    } catch (error) {
      const neverStarted = (error as NodeJS.ErrnoException)?.code === 'ERR_WORKER_INIT_FAILED';
      throw neverStarted ? threadFault(error) : explainShortage(error);
    } finally {
      this.failTask = undefined;
      worker?.off('exit', exited);
    }
  }

  async close(): Promise<void> {
    await (await this.opened).destroy();
  }
}
