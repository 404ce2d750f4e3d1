/** One cell's inputs in one period. The arrays are reused from period to period. */
export interface CellTraffic {
  /** How many clients have a packet. */
  count: number;
  /** The first `count` entries are those clients, in rising order. */
  readonly packets: Int32Array;
  /** By client: the Mbit/s that it would get from all T slots. */
  readonly mbps: Float64Array;
}

/** Arrivals and channels, one period at a time. */
export interface Workload {
  readonly cells: readonly CellTraffic[];
  /** Moves `cells` on to the next period; the first call gives period 0. */
  advance(): void;
}
