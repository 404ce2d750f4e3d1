import type { Curve } from '../../model/quality.js';
import type { Problem } from '../problem.js';
import type { ClientStates } from './client-states.js';
import { moved, Pairs, type Reach } from './reach.js';
import { Total } from './tally.js';

/** Less capacity than this counts as none. */
export const LEAST_MBPS = 1e-100;

/**
 * One cell's part of an iterate. Each round has a price λ and unspent slots, and each packet variables of its own.
 * Eliminating the packets leaves one Newton equation a round:
 *
 *     stiffness · dλ − coupling · d(clients' unknowns) + d(budget) = pressure
 */
export abstract class CellState {
  /** By period. */
  readonly prices: Float64Array;
  readonly stiffness: Float64Array;
  readonly pressure: Float64Array;
  readonly priceChanges: Float64Array;
  private readonly unspent: Float64Array;
  /** Only under a guarantee. */
  readonly clients: ClientStates | undefined;
  /** The packets' variables, `fields` each, with the slots first. */
  protected readonly state: Float64Array;
  protected readonly starts: Int32Array;
  protected readonly client: Int32Array;
  protected readonly mbps: Float64Array;
  protected readonly curves: readonly Curve[];
  protected readonly perSlot: number;

  constructor(
    { network, packets }: Problem,
    readonly cell: number,
    private readonly fields: number,
    clients?: ClientStates,
  ) {
    const { periods } = packets;
    const starts = packets.starts.subarray(cell * periods, (cell + 1) * periods + 1);
    this.starts = starts.map((start) => start - starts[0]);
    this.client = packets.client.subarray(starts[0], starts[periods]);
    this.mbps = packets.mbps.subarray(starts[0], starts[periods]);
    this.state = new Float64Array(fields * this.mbps.length);
    this.curves = network.curves;
    this.perSlot = 1 / network.slotsPerPeriod;
    this.clients = clients;
    this.prices = new Float64Array(periods);
    this.stiffness = new Float64Array(periods);
    this.pressure = new Float64Array(periods);
    this.priceChanges = new Float64Array(periods);
    this.unspent = new Float64Array(periods);
  }

  get packetCount(): number {
    return this.mbps.length;
  }

  /** Gives a packet these slots, with every product at `barrier`. Returns the price at which it would want them. */
  protected abstract startPacket(packet: number, slots: number, barrier: number): number;
  /** Adds a round's packets to its equation and to `totals`. */
  protected abstract linearisePackets(period: number, barrier: number, totals: Float64Array): void;
  protected abstract walkPackets(period: number, barrier: number, step: number, reach: Reach | undefined): void;

  /** Starts from an equal split of `budget`. */
  start(budget: number, barrier: number): void {
    const { starts, mbps } = this;
    const supply = Math.max(budget, 1e-3 / this.perSlot);
    for (let period = 0; period < this.prices.length; period++) {
      const share = supply / (starts[period + 1] - starts[period] + 0.3);
      let sum = 0;
      let served = 0;
      for (let packet = starts[period]; packet < starts[period + 1]; packet++) {
        sum += this.startPacket(packet, mbps[packet] > LEAST_MBPS ? share : 0, barrier);
        if (mbps[packet] > LEAST_MBPS) served++;
      }
      this.prices[period] = served > 0 ? sum / served : barrier / supply;
      this.unspent[period] = barrier / this.prices[period];
    }
  }

  /** Sets a round's equation, for a step that brings every product to `barrier`. */
  linearise(period: number, budget: number, barrier: number, totals: Float64Array): void {
    const price = this.prices[period];
    this.stiffness[period] = this.unspent[period] / price;
    this.pressure[period] = barrier / price - budget;
    totals[Total.products] += price * this.unspent[period];
    totals[Total.weights]++;
    this.linearisePackets(period, barrier, totals);
  }

  /** Takes a round `step` of the way along the direction; or, given `reach`, only notes how far it could go. */
  walk(period: number, barrier: number, step: number, reach?: Reach): void {
    const price = this.prices[period];
    const unspent = this.unspent[period];
    const change = this.priceChanges[period];
    const unspentChange = (barrier - unspent * (price + change)) / price;
    this.walkPackets(period, barrier, step, reach);
    if (reach) reach.note(Pairs.packets, price, change, unspent, unspentChange);
    else {
      this.prices[period] = moved(price, step * change);
      this.unspent[period] = moved(unspent, step * unspentChange);
    }
  }

  /** Works out a round's couplings again, into `clients`. `linearise` leaves them there too. */
  recouple(_period: number): void {}

  /** Writes its packets' slots, from the start of `slots`. */
  writeSlots(slots: Float64Array): void {
    for (let packet = 0; packet < this.mbps.length; packet++) slots[packet] = this.state[this.fields * packet];
  }
}
