// The arrays, by place, of a memory in which the SIMD kernel fills above floors. Both compilers read this file.

// What is staged: the packet, and its client's curve.
export const MBPS_PER_SLOT = 0;
export const SURCHARGE = 1;
export const PENALTY = 2;
export const GAIN = 3;
export const OFFSET = 4;
/** The rate at Qmin, and the quality that it adds to that of no rate. */
export const LIFT_MBPS = 5;
export const LIFT_GAIN = 6;

// What is worked out.
export const WEIGHT = 7;
export const SHIFT = 8;
export const NEEDS = 9;
export const FLOORS = 10;
export const SLOTS = 11;
export const LIFT_LEVEL = 12;
export const SCRATCH = 13;
/** Of 32-bit integers: CHOICES × the depth of the branching that settled the packet, plus LIFTED or DROPPED; or OPEN. */
export const CHOICE = 14;
export const ARRAY_COUNT = 15;

export const OPEN = 0;
export const LIFTED = 1;
export const DROPPED = 2;
export const CHOICES = 4;

/** The level that stands for a price of 0. */
export const HIGHEST_LEVEL = 1e30;
