import { threadsThatFit } from '../../io/process/address-space.js';
import { Thread } from '../../io/process/thread.js';
import { RegionBatch } from './region-batch.js';
import type { Setup } from './region-state.js';
import type { RegionTask } from './region-worker.js';

const MOST_GROUPS = 32;
/** A thread takes as long to start as this many packets take to solve. */
const PACKETS_PER_THREAD = 300_000;

/**
 * Spreads the regions over threads, this one among them. The groups depend on the problem alone, and their results come
 * back in order, so every sum rounds alike on any number of threads.
 */
export class RegionThreads {
  private constructor(
    private readonly own: RegionBatch,
    private readonly workers: readonly Thread[],
    private readonly started: Promise<unknown>,
  ) {}

  static async open(setup: Setup, threads: number): Promise<RegionThreads> {
    const { network, packets } = setup.problem;
    const split = <Item>(items: readonly Item[], parts: number): Item[][] =>
      Array.from({ length: parts }, (_, part) =>
        items.slice(Math.floor((part * items.length) / parts), Math.floor(((part + 1) * items.length) / parts)),
      );
    const groups = split([...Array(network.regions).keys()], Math.min(network.regions, MOST_GROUPS));
    const worthwhile = Math.max(1, Math.floor(packets.mbps.length / PACKETS_PER_THREAD));
    const [own, ...others] = split(groups, threadsThatFit(Math.min(threads, groups.length, worthwhile)));
    const workers = others.map(() => new Thread('optimum/decomposed/region-worker.js'));
    const starts = workers.map((worker, place) => worker.run({ setup, groups: others[place] } satisfies RegionTask));
    const started = Promise.all(starts);
    // The first call reports a failure; until then it must not count as unhandled.
    started.catch(() => {});
    try {
      await Promise.all(workers.map((worker) => worker.opened));
      return new RegionThreads(new RegionBatch(setup, own), workers, started);
    } catch (error) {
      await Promise.all(workers.map((worker) => worker.close()));
      throw error;
    }
  }

  /** Calls every thread's batch, and lists their answers in the order of the regions. */
  async call<Method extends keyof RegionBatch>(
    method: Method,
    ...values: Parameters<RegionBatch[Method]>
  ): Promise<ReturnType<RegionBatch[Method]>[]> {
    await this.started;
    const others = this.workers.map((worker) => worker.run({ method, values } satisfies RegionTask));
    return Promise.all([Reflect.apply(this.own[method], this.own, values), ...others]);
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }
}
