import * as map from './memory-map.js';

/** Places in `Kernel.registers`, which memory-map.ts describes. */
export const Register = {
  slotsPerPeriod: map.SLOTS_PER_PERIOD,
  v: map.V,
  budget: map.BUDGET,
  level: map.LEVEL,
  used: map.USED,
  free: map.FREE,
  passes: map.PASSES,
} as const;

/** Water-filling over arrays that are sized once, with a place for each packet. */
export interface Kernel {
  readonly name: 'simd' | 'scalar';
  readonly registers: Float64Array;
  readonly mbps: Float64Array;
  readonly debt: Float64Array;
  /** The curve's offset, in Mbit/s. */
  readonly offset: Float64Array;
  /** The rate at the knee plus the offset, in Mbit/s. */
  readonly kneeMbps: Float64Array;
  readonly gain: Float64Array;
  /** The curve's power; absent from a kernel that takes logarithmic curves only. */
  readonly power?: Float64Array;
  readonly slots: Float64Array;
  /** By problem: its count of packets, and its budget. There is room for as many problems as places. */
  readonly batch: Float64Array;
  /** Turns the inputs and `v` into each packet's demand curve. */
  prepare(count: number): void;
  /** Sets `slots`, `used` and `free` for prepared packets at `level`. `start` must be even. */
  demand(start: number, end: number): void;
  /** Sets `slots`, `level` and `passes` for the first `count` packets and `budget`. */
  solve(count: number): void;
  /** The same, and sooner, when every place has the same curve and knee. */
  solveAlike(count: number): void;
  /** `solveAlike` for each problem of `batch`, whose packets lie end to end. Each budget is replaced by the price. */
  solveBatch(problems: number): void;
}
