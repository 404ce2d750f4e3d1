import { MissAllocator } from '../../allocator/miss-allocator.js';
import { PAPER_GUARANTEE } from '../../model/guarantee.js';
import type { BenchCase, ReadyCase } from './case.js';
import { checkMisses } from './miss-check.js';
import { type AllocatorInput, caseOf, digestOf, loneCell, missWorkloads } from './workloads.js';

function readyMisses(name: string, inputs: readonly AllocatorInput[], clients: number): ReadyCase {
  const allocator = new MissAllocator(loneCell(clients), () => PAPER_GUARANTEE);
  const prices = new Float64Array(1);
  let next = 0;
  const run = (calls: number): void => {
    for (let call = 0; call < calls; call++) {
      const { mbps, debt: penalty, budget } = inputs[next];
      next = next + 1 === inputs.length ? 0 : next + 1;
      for (let client = 0; client < clients; client++) allocator.stage(client, client, mbps[client], penalty[client]);
      prices[0] = allocator.solve(clients, budget);
    }
  };
  let objectiveLoss = 0;
  for (const input of inputs) {
    allocator.tree = [];
    run(1);
    objectiveLoss += checkMisses(name, input, allocator.slots, allocator.tree, allocator) / inputs.length;
  }
  allocator.tree = undefined;
  return { facts: { digest: digestOf(inputs), objectiveLoss }, run };
}

/** One period of one cell under the miss guarantee. */
export function missCases(): BenchCase[] {
  return missWorkloads().map((workload) => caseOf('miss', 'product', workload, readyMisses));
}
