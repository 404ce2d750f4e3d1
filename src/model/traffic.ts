/** One cell's inputs in one period. The arrays are reused from period to period. */
export interface CellTraffic {
  /** How many clients have a packet. */
  count: number;
  /** The first `count` entries are those clients, in rising order. */
  readonly packets: Int32Array;
  /** By client: the Mbit/s that it would get from all T slots. */
  readonly mbps: Float64Array;
}
