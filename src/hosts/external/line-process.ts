import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packageFile } from '../../io/package-files.js';
import { threadOptions } from '../../io/process/thread.js';

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  /** Added to this process's environment. */
  readonly env?: Readonly<Record<string, string>>;
}

export interface RelaySetup {
  readonly command: Command;
  readonly port: MessagePort;
  /** Incremented when the relay starts and after each event is posted, to wake the reader. */
  readonly eventCount: Int32Array;
}

export type RelayOrder = { readonly line: string } | 'end input' | 'kill';

/** A line of output; how the process ended; or why it could not start. */
export type RelayEvent = { readonly line: string } | { readonly exit: string } | { readonly failure: string };

/** How long a process has to leave by itself once its input has ended, and then to die once it is killed. */
const GRACE_MS = 2000;
/** A relay thread that has not started after this long is taken to have failed. */
const START_MS = 10_000;

/**
 * A child process that is spoken to in lines, synchronously and with a time limit. Node has no blocking read of a pipe
 * that can time out, so a worker thread holds the pipes and this thread sleeps on shared memory. If this thread or
 * process ends, so does the worker, and the child's input closes.
 */
export class LineProcess {
  private readonly port: MessagePort;
  private readonly eventCount = new Int32Array(new SharedArrayBuffer(4));
  private readonly begun = performance.now();
  private ending: RelayEvent | undefined;

  constructor(command: Command) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const workerData: RelaySetup = { command, port: port2, eventCount: this.eventCount };
    new Worker(packageFile('dist/hosts/external/relay-worker.js'), {
      ...threadOptions(),
      workerData,
      transferList: [port2],
    })
      // This thread is blocked and cannot receive the event, so `read` detects the failure from `eventCount`.
      .on('error', () => {})
      .unref();
  }

  get ended(): boolean {
    return this.ending !== undefined;
  }

  write(line: string): void {
    this.order({ line });
  }

  /** The next event, or nothing if `performance.now()` reaches the deadline first. */
  read(deadline: number): RelayEvent | undefined {
    while (!this.ending) {
      const seen = Atomics.load(this.eventCount, 0);
      const event: RelayEvent | undefined = receiveMessageOnPort(this.port)?.message;
      if (event && 'line' in event) return event;
      this.ending = event;
      if (!event && Atomics.wait(this.eventCount, 0, seen, deadline - performance.now()) === 'timed-out') break;
    }
    if (Atomics.load(this.eventCount, 0) === 0 && performance.now() - this.begun > START_MS)
      this.ending ??= { failure: 'the worker thread that speaks to it could not start' };
    return this.ending;
  }

  /** Ends the process, by force if need be, and returns its last line if it wrote any more. */
  stop(): string | undefined {
    let lastLine: string | undefined;
    for (const order of ['end input', 'kill'] as const) {
      this.order(order);
      const deadline = performance.now() + GRACE_MS;
      while (!this.ending && performance.now() < deadline) {
        const event = this.read(deadline);
        if (event && 'line' in event) lastLine = event.line;
      }
    }
    this.port.close();
    return lastLine;
  }

  private order(order: RelayOrder): void {
    if (!this.ending) this.port.postMessage(order);
  }
}
