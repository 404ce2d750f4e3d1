// The memory that kernel/ and its callers share. Both compilers read this file, so it holds plain constants only.
// The symbols are those of docs/interior-point.md. A round is one cell in one period.

/** The fraction-to-the-boundary rule: in one step, a variable keeps at least this share of its value. */
export const LEAST_SHARE = 0.05;

// Registers: doubles at the start of memory, by index.
/** The μ of the last direction, the step length along it, and the μ of the next direction. */
export const LAST_MU = 0;
export const STEP_LENGTH = 1;
export const MU = 2;
/** Σ variable × multiplier over the rounds and packets linearised. */
export const COMPLEMENTARITY = 3;
export const REGISTERS = 8;

// A round: doubles, by index. A cell's rounds lie in order, with one more after them to say where the packets end.
/** The address of its first packet. */
export const FIRST_PACKET = 0;
export const BUDGET = 1;
/** λ, and the slots left unspent, u. */
export const PRICE = 2;
export const UNSPENT = 3;
/** Its row of the Newton system: DIAGONAL · dλ − couplings · (dν, dα) + d(budget) = RHS. */
export const DIAGONAL = 4;
export const RHS = 5;
/** dλ. Until that is known, it holds couplings · (dν, dα). */
export const PRICE_CHANGE = 6;
export const ROUND_FIELDS = 7;

// A client: doubles, by index. The first five are its curve's and its knee.
export const OFFSET = 0;
export const GAIN = 1;
export const POWER = 2;
export const BASE = 3;
export const KNEE = 4;
/** ν, dν and ν + dν; α and dα. */
export const NU = 5;
export const NU_CHANGE = 6;
export const FULL_STEP_NU = 7;
export const ALPHA = 8;
export const ALPHA_CHANGE = 9;
/** Σ max(0, knee + α − Q) over its packets, which Σ s only approaches. */
export const SHORTFALL = 10;
/** Its 2 × 2 block of the Newton system and its right-hand side, before any round is eliminated. */
export const NU_DIAGONAL = 11;
export const ALPHA_DIAGONAL = 12;
export const CROSS_TERM = 13;
export const NU_RHS = 14;
export const ALPHA_RHS = 15;
/** The place of its dν among the unknowns that it is solved with; dα is next. */
export const UNKNOWN = 16;
export const CLIENT_FIELDS = 17;

// A packet, by byte: its slots x, its Mbit/s for a slot, and the address of its client. kernel/packet.ts has the rest.
export const SLOTS = 0;
export const MBPS_PER_SLOT = 8;
export const CLIENT = 16;
/** With no guarantee: the slots that it has besides x. */
export const FLOOR = 40;
/** Under the miss guarantee: the slots that lift it to Qmin, or Infinity if none do. */
export const NEED = 96;

// The kinds of packet. The first three are also the number of unknowns that a client has.
/** With no guarantee, with a knee that is given, with one that the client chooses, and under the miss guarantee. */
export const FREE = 0;
export const FIXED_KNEE = 1;
export const CHOSEN_KNEE = 2;
export const MISSABLE = 3;
export const FREE_PACKET_BYTES = 48;
export const KNEE_PACKET_BYTES = 88;
export const MISSABLE_PACKET_BYTES = 128;
