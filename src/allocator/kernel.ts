/** Places in `Kernel.registers`. Numbers pass through memory because a call would box them on the heap. */
export const Register = {
  slotsPerPeriod: 0,
  v: 1,
  budget: 2,
  /** The water level, 1 / price. */
  level: 3,
  used: 4,
  /** level × d(used)/d(level). */
  free: 5,
  passes: 6,
  // 7 to 9, and those past 12, are the SIMD kernel's own.
  logOffset: 10,
  logGain: 11,
  logBase: 12,
} as const;

export const REGISTER_COUNT = 32;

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
  /** Input and output of `logarithms`. */
  readonly scratch: Float64Array;
  /** Turns the inputs and `v` into each packet's demand curve. */
  prepare(count: number): void;
  /** Sets `slots`, `used` and `free` for prepared packets at `level`. `start` must be even. */
  demand(start: number, end: number): void;
  /** Sets `slots`, `level` and `passes` for prepared packets and `budget`. */
  fill(count: number): void;
  /** `prepare`, then `fill`. */
  solve(count: number): void;
  /** Replaces each x of `scratch` with logBase + logGain · ln(x + logOffset). */
  logarithms(count: number): void;
}
