import { NetworkAllocator } from '../../allocator/network-allocator.js';
import { checkArguments } from '../../io/documents/option-check.js';
import { InputError, quote } from '../../io/input-error.js';
import { Projector } from '../../model/projection.js';
import { tabulateSharing } from '../../model/sharing.js';
import type { PolicyContext, RunContext } from '../../policies/policy.js';
import { checkedShape } from './shapes.js';

function checked(name: string, value: number): number {
  if (Number.isFinite(value) && value >= 0) return value;
  throw new InputError(`ra: ${name} is ${quote(value)}; give a finite number of 0 or more`);
}

/** RA and the projection for one scenario. Each is set up when it is first used. */
export function toolsFor({ network, settings }: RunContext): Pick<PolicyContext, 'ra' | 'project'> {
  let allocator: NetworkAllocator | undefined;
  let projector: Projector | undefined;
  return {
    ra(cell, budget, terms = {}) {
      checkArguments('ra', terms, { debts: 'numbers', v: 'number' });
      if (!network.cells[cell?.index]) throw new InputError('ra: give the cell that allocate was given');
      const { index, count, packets, mbps, slots } = cell;
      const { firstClient, clients } = network.cells[index];
      const { debts, v = settings.abs.v } = terms;
      if (debts && debts.length !== clients)
        throw new InputError(
          `ra: debts has ${debts.length} values; give one for each of the cell's ${clients} clients`,
        );
      if (checked('v', v) === 0) throw new InputError('ra: v is 0; give a number above 0');
      allocator ??= new NetworkAllocator(network);
      for (let k = 0; k < count; k++) {
        const client = packets[k];
        allocator.stage(k, firstClient + client, mbps[client], debts ? checked('a debt', debts[client]) : 0);
      }
      const price = allocator.solve(index, count, checked('budget', budget), v);
      for (let k = 0; k < count; k++) slots[packets[k]] = allocator.slots[k];
      return price;
    },
    project(point) {
      const sharing = checkedShape(network, point);
      projector ??= new Projector(network);
      projector.project(sharing);
      return tabulateSharing(network, sharing);
    },
  };
}
