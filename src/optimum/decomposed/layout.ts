// The memory that kernel/ and its callers share. Both compilers read this file, so it holds plain constants only.

/** In one step a variable keeps at least this share of itself. */
export const KEPT = 0.05;

// Registers: doubles at the start of memory, by index.
/** The barrier that the last direction aimed at, how far to follow it, and the barrier to aim at now. */
export const LAST_BARRIER = 0;
export const STEP = 1;
export const BARRIER = 2;
export const KNEE = 3;
/** Σ variable × multiplier over the rounds and packets linearised. */
export const PRODUCTS = 4;
export const REGISTERS = 8;

// A round: doubles, by index. A cell's rounds lie in order, with one more after them to say where the packets end.
/** The address of its first packet. */
export const FIRST_PACKET = 0;
export const BUDGET = 1;
/** λ, and the slots left unspent. */
export const PRICE = 2;
export const UNSPENT = 3;
/** Its Newton equation: STIFFNESS · dλ − couplings · d(clients' unknowns) + d(budget) = PRESSURE. */
export const STIFFNESS = 4;
export const PRESSURE = 5;
export const PRICE_CHANGE = 6;
export const ROUND_FIELDS = 7;

// A client: doubles, by index. The first four are its curve's.
export const OFFSET = 0;
export const GAIN = 1;
export const POWER = 2;
export const BASE = 3;
/** μ, its change, and its value after a whole step; α, and its change. */
export const WEIGHT = 4;
export const WEIGHT_CHANGE = 5;
export const AIMED_WEIGHT = 6;
export const ALPHA = 7;
export const ALPHA_CHANGE = 8;
/** Its true total shortfall. */
export const SHORTFALL = 9;
/** Its Newton equations before any round is eliminated: those of μ and α, and the entry between them. */
export const WEIGHT_DIAGONAL = 10;
export const ALPHA_DIAGONAL = 11;
export const CROSS_TERM = 12;
export const WEIGHT_LOAD = 13;
export const ALPHA_LOAD = 14;
/** The place of its dμ among the unknowns that it is solved with; dα is next. */
export const UNKNOWN = 15;
export const CLIENT_FIELDS = 16;

// A packet, by byte: its slots x, its Mbit/s for a slot, and the address of its client. kernel/packet.ts has the rest.
export const SLOTS = 0;
export const MBPS_PER_SLOT = 8;
export const CLIENT = 16;
/** With no guarantee: the slots that it has besides x. */
export const FLOOR = 40;
export const FREE_PACKET_BYTES = 48;
export const KNEE_PACKET_BYTES = 88;
