import { type ChildProcess, spawn } from 'node:child_process';
import type { Duplex } from 'node:stream';
import { killAtEnd } from '../../io/process/leftovers.js';
import type { AllocatorInput } from '../cases/workloads.js';
import type { Program } from './protocol.js';
import { CHANNEL, encodeInputs, NOTES, REQUEST_LENGTH, Request } from './protocol.js';

export interface Answer {
  readonly flaw: number;
  readonly price: number;
  readonly slots: Float64Array;
}

/** The allocator crashed, threw or hung. The message completes "it ...". */
export class HostFailure extends Error {}

const START_MS = 30_000;
const KEPT_CHARACTERS = 2000;
const SIGNALS: Readonly<Record<string, string>> = {
  SIGSEGV: 'a bad memory access',
  SIGBUS: 'a bad memory access',
  SIGFPE: 'an integer division by zero',
  SIGILL: 'an illegal instruction',
  SIGABRT: 'an abort',
};

/** How long a call may take before it counts as hung. */
export function patienceMs(clients: number): number {
  return 5000 + 2 * clients;
}

/** A process that runs a user's allocator, which may do anything at all. */
export class Host {
  /** The start of what the allocator printed. */
  printed = '';
  private readonly child: ChildProcess;
  private readonly channel: Duplex;
  private readonly closed: Promise<void>;
  private unread: Buffer = Buffer.alloc(0);
  private notes = '';
  private ending: string | undefined;
  private wake = (): void => {};

  constructor({ command: [program, ...words], cwd }: Pick<Program, 'command' | 'cwd'>) {
    this.child = spawn(program, words, { cwd, stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'] });
    // One that hangs would not notice that this process had ended.
    killAtEnd(this.child);
    this.channel = this.child.stdio[CHANNEL] as Duplex;
    // A write to a process that has died is reported by its ending.
    this.channel.on('error', () => {});
    this.channel.on('data', (bytes: Buffer) => {
      this.unread = Buffer.concat([this.unread, bytes]);
      this.wake();
    });
    this.child.stdio[NOTES]?.on('data', (text) => {
      this.notes += text;
    });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on('data', (text) => {
        if (this.printed.length < KEPT_CHARACTERS) this.printed = `${this.printed}${text}`.slice(0, KEPT_CHARACTERS);
      });
    }
    this.child.on('error', (error) => {
      this.notes = `could not be started: ${error.message}`;
    });
    this.closed = new Promise((resolve) =>
      this.child.on('close', (code, signal) => {
        const cause = signal && SIGNALS[signal] ? ` (${SIGNALS[signal]})` : '';
        this.ending = this.notes || (signal ? `crashed with ${signal}${cause}` : `ended its process with code ${code}`);
        this.wake();
        resolve();
      }),
    );
  }

  get pid(): number {
    return this.child.pid as number;
  }

  private request(...numbers: number[]): void {
    const request = new Float64Array(REQUEST_LENGTH);
    request.set(numbers);
    this.channel.write(new Uint8Array(request.buffer));
  }

  private async receive(count: number, limitMs: number): Promise<Float64Array> {
    const bytes = 8 * count;
    while (this.unread.length < bytes) {
      if (this.ending !== undefined) throw new HostFailure(this.ending);
      await new Promise<void>((resolve, reject) => {
        // Rejects one turn of the event loop later, in case this process was the slow one and the answer has arrived.
        const hung = (): unknown =>
          setImmediate(reject, new HostFailure(`gave no answer within ${Math.round(limitMs / 1000)} s`));
        const timer = setTimeout(hung, limitMs);
        this.wake = (): void => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    const values = new Float64Array(count);
    this.unread.copy(new Uint8Array(values.buffer), 0, 0, bytes);
    this.unread = this.unread.subarray(bytes);
    return values;
  }

  /** To be awaited before any request. */
  async started(): Promise<void> {
    await this.receive(1, START_MS);
  }

  load(set: number, inputs: readonly AllocatorInput[]): void {
    const values = encodeInputs(inputs);
    this.request(Request.load, set, inputs.length, values.length);
    this.channel.write(new Uint8Array(values.buffer));
  }

  /** Yields the answers one by one, so that a failure belongs to the first input left unanswered. */
  async *answers(inputs: readonly AllocatorInput[], limitMs?: number): AsyncGenerator<Answer> {
    this.load(0, inputs);
    this.request(Request.answer, 0);
    for (const { mbps } of inputs) {
      const reply = await this.receive(2 + mbps.length, limitMs ?? patienceMs(mbps.length));
      yield { flaw: reply[0], price: reply[1], slots: reply.subarray(2) };
    }
  }

  /** Nanoseconds per call, for each batch. */
  async time(
    set: number,
    batch: number,
    milliseconds: number,
    leastBatches: number,
    limitMs: number,
  ): Promise<number[]> {
    this.request(Request.time, set, batch, milliseconds, leastBatches);
    const [count] = await this.receive(1, limitMs);
    return [...(await this.receive(count, limitMs))];
  }

  /** The URLs of the scripts that a JavaScript allocator has loaded. The process ends. */
  async modules(): Promise<string[]> {
    this.request(Request.modules);
    await this.closed;
    return JSON.parse(this.notes);
  }

  /** Resolves once all that it printed has been read, or soon after if a process of its own holds the pipes. */
  async close(): Promise<void> {
    this.child.kill('SIGKILL');
    await Promise.race([this.closed, new Promise((resolve) => setTimeout(resolve, 200).unref())]);
    for (const stream of this.child.stdio) stream?.destroy();
  }
}
