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
// The engine's.
export const KNEE = 10;
export const MISS_BELOW = 11;
export const ALLOWANCE = 12;
/** The quality at which the histogram starts. */
export const LEAST_QUALITY = 13;
export const BINS_PER_QUALITY = 14;
export const SLOTS_USED = 15;
/** 1 / T. */
export const PER_SLOT = 16;
/** The logarithm's 12 constants. */
export const LOG_CONSTANTS = 17;
/** For lifts: the slots not yet promised to one, and those left for the packet that is half lifted. */
export const ROOM = 30;
export const SPARE = 31;
/** For each value of four bits: which of them are set, as four 32-bit integers. */
export const SET_BITS = 32;
export const REGISTER_COUNT = 64;

// Then come the arrays, by place. Each is `stride` bytes long.
export const MBPS = 0;
export const DEBT = 1;
export const OFFSET = 2;
export const KNEE_MBPS = 3;
export const GAIN = 4;
export const SLOTS = 5;
/** The quality of a rate + offset of 1, which only the engine needs. */
export const BASE = 6;
/** Four arrays' worth of terms, 64 bytes for two packets: shift, knee, low, high. */
export const TERMS = 7;
/** Two arrays' worth, for a batch: each problem's count, and its budget or in the end its price. */
export const BATCH = 11;
export const ARRAY_COUNT = 13;
