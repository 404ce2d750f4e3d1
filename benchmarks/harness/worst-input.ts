import type { Allocator } from '../../dist/index.js';
import { randomStream } from '../../dist/scenario/random.js';

/** The bound that the docs state, over the range searched here. */
export const MOST_PASSES = 64;

const RESTARTS = 300;
const STEPS = 3000;
/** Powers of ten. */
const RANGES = { mbps: [-4, 4], debt: [-3, 7], budget: [-6, 6] } as const;

/** Climbs from random inputs toward more passes, and returns the most that it meets. */
export function worstPasses(allocator: Allocator): number {
  const random = randomStream('worst input');
  const draw = ([low, high]: readonly [number, number]): number => 10 ** (low + (high - low) * random());
  const nudge = (value: number, range: readonly [number, number]): number =>
    random() < 0.3 ? draw(range) : Math.min(10 ** range[1], Math.max(10 ** range[0], value * 2 ** (random() - 0.5)));
  let worst = 0;
  for (let restart = 0; restart < RESTARTS; restart++) {
    const count = 2 + (restart % (allocator.capacity - 1));
    for (let client = 0; client < count; client++)
      [allocator.mbps[client], allocator.debt[client]] = [draw(RANGES.mbps), draw(RANGES.debt)];
    let budget = draw(RANGES.budget);
    let best = 0;
    for (let step = 0; step < STEPS; step++) {
      const client = Math.floor(random() * count);
      const before = [allocator.mbps[client], allocator.debt[client], budget];
      if (step % 3 === 0) allocator.mbps[client] = nudge(before[0], RANGES.mbps);
      else if (step % 3 === 1) allocator.debt[client] = nudge(before[1], RANGES.debt);
      else budget = nudge(budget, RANGES.budget);
      allocator.solve(count, budget, 1);
      if (allocator.passes >= best) best = allocator.passes;
      else [allocator.mbps[client], allocator.debt[client], budget] = before;
    }
    worst = Math.max(worst, best);
  }
  return worst;
}
