// The SIMD kernel's memory. Both compilers read this file, so it holds plain constants only.

// Registers: doubles at the start, by index. Numbers pass through memory because a call would box them on the heap.
export const SLOTS_PER_PERIOD = 0;
export const V = 1;
export const BUDGET = 2;
/** The water level, 1 / price. */
export const LEVEL = 3;
export const USED = 4;
/** level × d(used)/d(level). */
export const FREE = 5;
export const PASSES = 6;
export const SHIFT_SUM = 7;
export const LOW_SUM = 8;
export const HIGH_SUM = 9;
export const LOG_OFFSET = 10;
export const LOG_GAIN = 11;
export const LOG_BASE = 12;
/** From here on they hold the logarithm's constants. */
export const LOG_CONSTANTS = 13;
export const REGISTER_COUNT = 32;

// Then come the arrays, by place. Each is `stride` bytes long.
export const MBPS = 0;
export const DEBT = 1;
export const OFFSET = 2;
export const KNEE_MBPS = 3;
export const GAIN = 4;
export const SLOTS = 5;
export const SCRATCH = 6;
/** Four arrays' worth of terms, 64 bytes for two packets: shift, knee, low, high. */
export const TERMS = 7;
/** Two arrays' worth, for a batch: each problem's count, and its budget or in the end its price. */
export const BATCH = 11;
export const ARRAY_COUNT = 13;
