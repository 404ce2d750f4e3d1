import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { randomStream } from '../../scenario/random.js';
import { kneeMbps } from '../cases/answer-check.js';
import type { AllocatorInput } from '../cases/workloads.js';

const DRAWN = 400;
const MOST_CLIENTS = 19;

function input(mbps: number[], debt: number[], budget: number, v = 1): AllocatorInput {
  return { mbps: Float64Array.from(mbps), debt: Float64Array.from(debt), budget, v };
}

/** What a scheduler meets and the timed workloads lack: no packets, outages, no budget, huge debts, knees and other V. */
export function edgeInputs(): AllocatorInput[] {
  const random = randomStream('bench', 'edges');
  const pick = (...choices: number[]): number => choices[Math.floor(random() * choices.length)];
  const drawn = Array.from({ length: DRAWN }, (_, place) => {
    const count = 1 + Math.floor((place * MOST_CLIENTS) / DRAWN);
    const mbps = Array.from({ length: count }, () => pick(0, 0.01, 2, 10, 10, 1000, 1 + 39 * random()));
    const debt = mbps.map(() => pick(0, 0, 1, 1e6, 20 * random()));
    const knees = mbps.reduce((sum, rate) => sum + (rate > 0 ? (kneeMbps * PAPER_SLOTS_PER_PERIOD) / rate : 0), 0);
    return input(mbps, debt, pick(0, 0.001, count * random(), 2 * count * random(), knees, 1e4), pick(1, 1, 0.5, 10));
  });
  const onKnees = (3 * kneeMbps * PAPER_SLOTS_PER_PERIOD) / 10;
  return [
    input([10], [0], 1),
    input([10, 20], [0, 1], 2),
    input([], [], 1),
    input([10], [0], 0),
    input([0], [1], 1),
    input([10, 10, 10], [5, 5, 5], onKnees),
    ...drawn,
  ];
}
