// The part of the engine that needs no vector instructions. The build also translates it to JavaScript, for runtimes without them.
import { CLIENTS, PACKETS, ROW_BYTES, SHOWN_MBPS, SHOWN_PACKETS } from '../layout';
import { capacitiesIn, field, startOf } from './record';

export { drawPackets, nextBits, setThresholds, tabulateSetBits } from './draws';
export { addToCell, addToClients, binOfRank } from './totals';

/** Copies a period's packets and capacities to where a policy reads them, and returns the count of packets. */
export function show(cell: usize, period: usize): usize {
  const start = startOf(cell, period);
  const count = startOf(cell, period + 1) - start;
  memory.copy(field(cell, SHOWN_PACKETS), field(cell, PACKETS) + (start << 2), count << 2);
  if (field(cell, ROW_BYTES) > 0)
    memory.copy(field(cell, SHOWN_MBPS), capacitiesIn(cell, period), field(cell, CLIENTS) << 3);
  return count;
}
