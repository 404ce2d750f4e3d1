import { threadsThatFit } from '../../io/process/address-space.js';
import { Thread } from '../../io/process/thread.js';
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
    private readonly helpers: readonly Thread[],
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
    const [own, ...others] = split(groups, threadsThatFit(Math.min(threads, groups.length, worthwhile)));
    const helpers = others.map(() => new Thread('optimum/decomposed/crew-worker.js'));
    const starts = helpers.map((helper, place) => helper.run({ outset, groups: others[place] } satisfies CrewTask));
    const started = Promise.all(starts);
    // The first call hears of a failure; until then it must not count as unhandled.
    started.catch(() => {});
    try {
      await Promise.all(helpers.map((helper) => helper.opened));
      return new Crews(new Crew(outset, own), helpers, started);
    } catch (error) {
      await Promise.all(helpers.map((helper) => helper.close()));
      throw error;
    }
  }

  /** Calls every crew, and lists their answers in the order of the regions. */
  async call<Method extends keyof Crew>(
    method: Method,
    ...values: Parameters<Crew[Method]>
  ): Promise<ReturnType<Crew[Method]>[]> {
    await this.started;
    const others = this.helpers.map((helper) => helper.run({ method, values } satisfies CrewTask));
    return Promise.all([Reflect.apply(this.own[method], this.own, values), ...others]);
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.map((helper) => helper.close()));
  }
}
