import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { killAtEnd } from '../io/process/leftovers.js';
import { WrongAnswer } from './cases/answer-check.js';
import type { CaseFacts } from './cases/case.js';
import type { ProbeReply, ProbeRequest } from './probe-main.js';
import type { Slice } from './timing/batches.js';

export const PROBE_FILE = 'dist/bench/probe-main.js';

/** Code is then optimised before it is timed, rather than whenever a background thread gets a core. */
export const STEADY_COMPILATION = ['--no-concurrent-recompilation', '--no-concurrent-osr', '--no-liftoff'];

/** A fresh process that times the cases of the build in `root`. */
export class Probe {
  private readonly child: ChildProcess;
  private errors = '';

  /** The LP solvers are too large to compile up front, so their process is not `steady`. */
  constructor(root: string, steady = true) {
    this.child = fork(join(root, PROBE_FILE), {
      execArgv: steady ? STEADY_COMPILATION : [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
    });
    killAtEnd(this.child);
    this.child.stderr?.on('data', (text) => {
      this.errors += text;
    });
  }

  get pid(): number {
    return this.child.pid as number;
  }

  private ask(request: ProbeRequest): Promise<ProbeReply> {
    return new Promise((resolve, reject) => {
      const died = (): void => reject(new Error(`A timing process ended early. ${this.errors.slice(0, 1000)}`));
      this.child.once('close', died).once('message', (reply: ProbeReply) => {
        this.child.off('close', died);
        if ('error' in reply)
          reject(reply.name === 'WrongAnswer' ? new WrongAnswer(reply.error) : new Error(reply.error));
        else resolve(reply);
      });
      this.child.send(request, (error) => error && died());
    });
  }

  /** Checks the cases' answers and warms them up. */
  async prepare(names: readonly string[]): Promise<Record<string, CaseFacts>> {
    return ((await this.ask({ prepare: names })) as { facts: Record<string, CaseFacts> }).facts;
  }

  async time(name: string, milliseconds: number): Promise<Slice> {
    return (await this.ask({ time: name, milliseconds })) as Slice;
  }

  close(): void {
    this.child.kill();
  }
}
