import type { CellTraffic } from '../../model/traffic.js';
import { branchOf, type Random } from '../random.js';

const HIGH_BITS = 0x80808080 | 0;
const LOW_BITS = 0x01010101;
/** Eight draws serve 32 clients: byte b of draw d decides client 8b + d, so that bit n of a mask is client n. */
const DRAWS = 8;
const GROUP = 32;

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
    this.thresholds = new Int32Array(DRAWS * Math.ceil(clients / GROUP));
    this.tieBreaker = branchOf(random);
  }

  ratesChanged(): void {
    const { rates, thresholds } = this;
    thresholds.fill(0);
    for (let client = 0; client < rates.length; client++) {
      const draw = DRAWS * (client >> 5) + (client & 7);
      thresholds[draw] |= Math.min(127, rates[client] * 128) << (client & 24);
    }
  }

  /** Decides the clients whose bits equal their threshold. `ties` and the result are masks that start at client `first`. */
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
    for (let first = 0, draw = 0; draw < thresholds.length; first += GROUP) {
      let atLeast = 0;
      let above = 0;
      for (const end = draw + DRAWS; draw < end; draw++) {
        // Subtracting bytes with their high bits set compares all four at once, with no branch to mispredict.
        const excess = ((int32() | HIGH_BITS) - thresholds[draw]) | 0;
        atLeast = (atLeast >>> 1) | (excess & HIGH_BITS);
        above = (above >>> 1) | ((excess - LOW_BITS) & HIGH_BITS);
      }
      let won = ~atLeast;
      if (atLeast !== above) won |= this.breakTies(atLeast ^ above, first);
      for (; won !== 0; won &= won - 1) packets[count++] = first + 31 - Math.clz32(won & -won);
    }
    traffic.count = count;
  }
}
