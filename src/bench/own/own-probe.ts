import { WrongAnswer } from '../cases/answer-check.js';
import type { CaseFacts } from '../cases/case.js';
import { batchFor, LEAST_BATCHES, type Slice, WARM_UP_MS } from '../timing/batches.js';
import type { CheckedAllocator } from './check.js';
import { Host, HostFailure, patienceMs } from './host.js';

/** A fresh process that times a user's allocator, in batches like those of `Probe`. */
export class OwnProbe {
  private readonly host: Host;
  private readonly prepared = new Map<string, { readonly set: number; readonly clients: number; batch: number }>();

  constructor(private readonly allocator: CheckedAllocator) {
    this.host = new Host(allocator.program);
  }

  get pid(): number {
    return this.host.pid;
  }

  private async explained<Result>(doing: string, work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof HostFailure)) throw error;
      throw new WrongAnswer(
        `${this.allocator.program.label}: it ${error.message} ${doing}, though its answers had passed the check. Look at what it keeps from call to call.`,
      );
    }
  }

  private sample(name: string, milliseconds: number, leastBatches: number): Promise<number[]> {
    const ready = this.prepared.get(name);
    if (!ready) throw new Error(`The case ${name} was not prepared.`);
    const limitMs = milliseconds + 2 * patienceMs(ready.clients);
    const timing = this.host.time(ready.set, ready.batch, milliseconds, leastBatches, limitMs);
    return this.explained(`while ${name} was timed`, timing);
  }

  /** Warms its cases up: once through all of their inputs, and then as the built-in ones are. */
  async prepare(): Promise<Record<string, CaseFacts>> {
    const { cases } = this.allocator;
    await this.explained('on starting', this.host.started());
    for (const [set, { name, clients, inputs }] of cases.entries()) {
      this.host.load(set, inputs);
      const ready = { set, clients, batch: inputs.length };
      this.prepared.set(name, ready);
      ready.batch = batchFor((await this.sample(name, 0, 1))[0]);
    }
    for (const [name, ready] of [...this.prepared, ...this.prepared, ...this.prepared])
      ready.batch = batchFor(Math.min(...(await this.sample(name, WARM_UP_MS, LEAST_BATCHES))));
    return Object.fromEntries(cases.map(({ name, facts }) => [name, facts]));
  }

  async time(name: string, milliseconds: number): Promise<Slice> {
    return { samples: await this.sample(name, milliseconds, LEAST_BATCHES), batch: this.prepared.get(name)?.batch };
  }

  close(): void {
    void this.host.close();
  }
}
