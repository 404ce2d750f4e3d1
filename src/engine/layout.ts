// The engine's memory, which begins with the allocator's. Both compilers read this file, so it holds plain constants only.

/** The histogram of qualities has this many bins, each a count of 8 bytes. */
export const BINS = 65_536;

// A cell's record, by byte. First come integers: two sizes, and then the addresses of its arrays.
export const CLIENTS = 0;
/** From one period's capacities to the next's; 0 if they never change. */
export const ROW_BYTES = 4;
/** By period of the block: its first packet; and its price. */
export const STARTS = 8;
export const PRICES = 12;
/** By period and client. */
export const CAPACITIES = 16;
/** By packet of the block: its client, slots, rate and quality. */
export const PACKETS = 20;
export const GIVEN = 24;
export const RATES = 28;
export const QUALITIES = 32;
/** By client: its chance of a packet, debt, curve and totals. CURVES is 0 where all clients have one curve. */
export const CHANCES = 36;
export const DEBTS = 40;
export const CURVES = 44;
export const TOTALS = 48;
/** A byte for each client: floor(128 · chance), at most 127. And the block's draws, a byte for each client and period. */
export const THRESHOLDS = 52;
export const BITS = 72;
/** One period as a policy sees it: its packets' clients, and then by client. */
export const SHOWN_PACKETS = 56;
export const SHOWN_MBPS = 60;
export const SHOWN_SLOTS = 64;
export const SHOWN_QUALITY = 68;
/** The states of two generators, of 16 bytes each. */
export const DRAWS = 80;
export const TIE_DRAWS = 96;
export const RECORD_BYTES = 112;

// A client's curve, by double.
export const CURVE_OFFSET = 0;
export const CURVE_KNEE_MBPS = 1;
export const CURVE_GAIN = 2;
export const CURVE_BASE = 3;
export const CURVE_FIELDS = 4;

// The totals of a client, by double. A cell's own are laid out alike, and lie before those of its first client.
export const TOTAL_QUALITY = 0;
export const TOTAL_RATE = 1;
export const TOTAL_SHORTFALL = 2;
export const TOTAL_MISSES = 3;
export const TOTAL_PACKETS = 4;
export const TOTAL_FIELDS = 6;
