import { type Reply, replyOf } from '../rows/new-thread.js';
import { type Comparison, compareEntrants } from './compare.js';
import type { SeedTask } from './seeds.js';

export default function compareSeed({ scenario, entrants, options }: SeedTask): Promise<Reply<Comparison>> {
  return replyOf(() => compareEntrants(scenario, entrants, options));
}
