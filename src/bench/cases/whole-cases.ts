import { NetworkAllocator } from '../../allocator/network-allocator.js';
import { checkWhole } from './answer-check.js';
import type { BenchCase, ReadyCase } from './case.js';
import { type AllocatorInput, caseOf, digestOf, loneCell, wholeWorkloads } from './workloads.js';

function readyWhole(name: string, inputs: readonly AllocatorInput[], clients: number): ReadyCase {
  const allocator = new NetworkAllocator({ ...loneCell(clients), wholeSlots: true });
  const solve = ({ mbps, debt, budget }: AllocatorInput): number => {
    for (let client = 0; client < clients; client++) allocator.stage(client, client, mbps[client], debt[client]);
    return allocator.solve(0, clients, budget, 1);
  };
  for (const input of inputs) checkWhole(name, input, allocator.slots, solve(input));
  const prices = new Float64Array(1);
  let made = 0;
  return {
    facts: { digest: digestOf(inputs) },
    run(calls) {
      for (let call = 0; call < calls; call++) prices[0] = solve(inputs[made++ % inputs.length]);
    },
  };
}

/** RA in whole slots, as the policies call it. */
export function wholeCases(): BenchCase[] {
  return wholeWorkloads().map((workload) => caseOf('whole', 'product', workload, readyWhole));
}
