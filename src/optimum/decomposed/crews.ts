import type { Piscina } from 'piscina';
import { packageFile } from '../../io/package-files.js';
import { Crew } from './crew.js';
import type { CrewTask } from './crew-worker.js';
import type { Outset } from './region-state.js';

const MOST_GROUPS = 32;
/** A thread takes as long to start as this many packets take to solve. */
const PACKETS_PER_THREAD = 300_000;

/**
 * Spreads the regions over threads, this one among them. The groups depend on the problem alone, and their results come
 * back in order, so every sum rounds alike on any number of threads.
 */
export class Crews {
  private constructor(
    private readonly own: Crew,
    private readonly pools: readonly Piscina[],
    private readonly started: Promise<unknown>,
  ) {}

  static async open(outset: Outset, threads: number): Promise<Crews> {
    const { network, packets } = outset.problem;
    const split = <Item>(items: readonly Item[], parts: number): Item[][] =>
      Array.from({ length: parts }, (_, part) =>
        items.slice(Math.floor((part * items.length) / parts), Math.floor(((part + 1) * items.length) / parts)),
      );
    const groups = split([...Array(network.regions).keys()], Math.min(network.regions, MOST_GROUPS));
    const worthwhile = Math.max(1, Math.floor(packets.mbps.length / PACKETS_PER_THREAD));
    const [own, ...others] = split(groups, Math.min(threads, groups.length, worthwhile));
    const pools: Piscina[] = [];
    const starts: Promise<unknown>[] = [];
    for (const theirs of others) {
      const { Piscina } = await import('piscina');
      const filename = packageFile('dist/optimum/decomposed/crew-worker.js');
      const pool = new Piscina({ filename, minThreads: 1, maxThreads: 1, recordTiming: false, atomics: 'disabled' });
      pools.push(pool);
      // A worker that cannot start leaves its task queued, and only emits an error.
      const failed = new Promise((_, reject) => pool.on('error', reject));
      starts.push(Promise.race([pool.run({ outset, groups: theirs } satisfies CrewTask), failed]));
    }
    return new Crews(new Crew(outset, own), pools, Promise.all(starts));
  }

  /** Calls every crew, and lists their answers in the order of the regions. */
  async call<Method extends keyof Crew>(
    method: Method,
    ...values: Parameters<Crew[Method]>
  ): Promise<ReturnType<Crew[Method]>[]> {
    await this.started;
    const others = this.pools.map((pool) => pool.run({ method, values } satisfies CrewTask));
    return Promise.all([Reflect.apply(this.own[method], this.own, values), ...others]);
  }

  async close(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.destroy()));
  }
}
