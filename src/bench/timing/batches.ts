import { Bench } from 'tinybench';
import type { RunCalls } from '../cases/case.js';

/** A slice of timing: nanoseconds per call for each batch. Builds of version 0.1.0 do not say how many calls that is. */
export interface Slice {
  readonly samples: number[];
  readonly batch?: number;
}

/** Long enough to drown the clock's own 40 ns, and short enough for most batches to escape interruption. */
const BATCH_NS = 20_000;
export const LEAST_BATCHES = 5;
export const WARM_UP_MS = 1;

export function batchFor(callNs: number): number {
  return Math.max(1, Math.round(BATCH_NS / Math.max(5, callNs)));
}

/** Times batches for `milliseconds`, and at least `leastBatches` of them. The samples come sorted. */
export async function timeBatches(
  run: RunCalls,
  batch: number,
  milliseconds: number,
  leastBatches: number,
  async = false,
): Promise<number[]> {
  const bench = new Bench({
    time: milliseconds,
    iterations: leastBatches,
    warmup: false,
    throws: true,
    retainSamples: true,
  });
  bench.add('batch', () => run(batch), { async });
  const [{ result }] = async ? await bench.run() : bench.runSync();
  if (result.state !== 'completed') throw new Error('A timing did not complete.');
  return (result.latency.samples ?? []).map((latency) => (latency * 1e6) / batch);
}
