import type { CellTraffic } from '../model/traffic.js';
import { type Random, randomStream } from './random.js';

const HIGH_BITS = 0x80808080 | 0;
const LOW_BITS = 0x7f7f7f7f;
/** Gathers the high bit of each byte into the top four bits. */
const GATHER = 0x00204081;

/**
 * Bernoulli draws for a cell's clients, four to a 32-bit draw. Seven bits decide a packet, bar one time in 128, when a
 * second stream breaks the tie; so it is exact. Every client takes its bits whatever its rate, which keeps runs at
 * different rates closely paired.
 */
export class PacketDraws {
  /** By client. Call `ratesChanged` after writing to it. */
  readonly rates: Float64Array;
  /** A byte for each client: floor(128 · rate), at most 127. */
  private readonly thresholds: Int32Array;
  private readonly tieBreaker: Random;

  constructor(
    clients: number,
    private readonly random: Random,
  ) {
    this.rates = new Float64Array(clients);
    this.thresholds = new Int32Array(Math.ceil(clients / 4));
    this.tieBreaker = randomStream(random.int32(), random.int32());
  }

  ratesChanged(): void {
    const { rates, thresholds } = this;
    thresholds.fill(0);
    for (let client = 0; client < rates.length; client++)
      thresholds[client >> 2] |= Math.min(127, rates[client] * 128) << (8 * (client & 3));
  }

  /** Of the clients whose bits equal their threshold, as a mask from client `first`: those who get a packet. */
  private breakTies(ties: number, first: number): number {
    let won = 0;
    for (let left = ties; left !== 0; left &= left - 1) {
      const client = first + 31 - Math.clz32(left & -left);
      if (client >= this.rates.length) break;
      const scaled = this.rates[client] * 128;
      if (this.tieBreaker() < scaled - Math.min(127, Math.floor(scaled))) won |= left & -left;
    }
    return won;
  }

  draw(traffic: CellTraffic): void {
    const { thresholds } = this;
    const { int32 } = this.random;
    const { packets } = traffic;
    let count = 0;
    for (let start = 0; start < thresholds.length; start += 8) {
      const words = Math.min(8, thresholds.length - start);
      let below = 0;
      let atMost = 0;
      for (let word = 0; word < words; word++) {
        const bits = int32() & LOW_BITS;
        const limits = thresholds[start + word];
        // Subtracting bytes with their high bits set compares all four at once, with no branch to mispredict.
        below |= (Math.imul(~((bits | HIGH_BITS) - limits) & HIGH_BITS, GATHER) >>> 28) << (4 * word);
        atMost |= (Math.imul(((limits | HIGH_BITS) - bits) & HIGH_BITS, GATHER) >>> 28) << (4 * word);
      }
      if (atMost !== below) below |= this.breakTies(atMost ^ below, 4 * start);
      for (; below !== 0; below &= below - 1) packets[count++] = 4 * start + 31 - Math.clz32(below & -below);
    }
    traffic.count = count;
  }
}
