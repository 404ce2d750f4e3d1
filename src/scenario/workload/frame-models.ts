import type { CellBlock } from '../../engine/cell-block.js';
import { MOST_MBPS } from '../../traces/read-trace.js';
import type { Random } from '../random.js';
import type { Frames, Measured, ScenarioCell } from '../scenario.js';
import { ClientStreams } from './client-streams.js';

/** Writes the size of each client's frame in a period of the block. Sizes have mean 1. */
type SizeSource = (sizes: Float64Array, block: CellBlock, period: number) => void;

/** 3GPP's truncated normal. It is drawn for clients with no packet too, so that arrivals do not move the sizes. */
function xrSizes({ deviation, cut }: Extract<Frames, { model: 'xr' }>, streams: ClientStreams): SizeSource {
  return (sizes) => {
    for (let client = 0; client < sizes.length; client++) {
      let excess: number;
      do excess = deviation * streams.normal(client);
      while (Math.abs(excess) > cut);
      sizes[client] = 1 + excess;
    }
  };
}

/** Client n sends the frames of log n mod F in order, from n / clients of the way through it. Each packet takes one. */
function loggedSizes(logs: readonly Measured[], clients: number): SizeSource {
  const used = logs.slice(0, clients).map(({ series }) => series.values);
  const means = used.map((bytes) => bytes.reduce((sum, size) => sum + size, 0) / bytes.length);
  const next = Int32Array.from(
    { length: clients },
    (_, client) => (client * used[client % used.length].length) / clients,
  );
  return (sizes, { starts, packets }, period) => {
    for (let client = 0; client < clients; client++)
      sizes[client] = used[client % used.length][next[client]] / means[client % used.length];
    for (let packet = starts[period]; packet < starts[period + 1]; packet++) {
      const client = packets[packet];
      if (++next[client] === used[client % used.length].length) next[client] = 0;
    }
  };
}

/**
 * A frame of size s needs s times the rate, so its packet has the capacity c/s. This writes that to `mbps` from
 * `capacities`, once the period's arrivals and channel are in place.
 */
export function frameSource(
  { frames, frameLogs, clients }: ScenarioCell,
  capacities: Float64Array,
  mbps: Float64Array,
  random: Random,
): (block: CellBlock, period: number) => void {
  const drawSizes =
    frames?.model === 'xr'
      ? xrSizes(frames, new ClientStreams(clients, random))
      : loggedSizes(frameLogs as Measured[], clients);
  const sizes = new Float64Array(clients);
  return (block, period) => {
    drawSizes(sizes, block, period);
    for (let client = 0; client < clients; client++)
      mbps[client] = Math.min(MOST_MBPS, capacities[client] / sizes[client]);
  };
}
