import type { Problem } from '../problem.js';
import { CellState, LEAST_MBPS } from './cell-state.js';
import { moved, Pairs, type Reach } from './reach.js';
import { Total } from './tally.js';

// A packet has slots x above its floor, with the multiplier z. Its step is dx = DRIFT − GIVE · dλ.
const X = 0;
const Z = 1;
const GIVE = 2;
const DRIFT = 3;
const FIELDS = 4;

/** A cell with no guarantee. Its packets may have floors, which is how a fixed choice of misses is kept. */
export class FreeCell extends CellState {
  private readonly floors: Float64Array | undefined;

  constructor(problem: Problem, cell: number, floors?: Float64Array) {
    super(problem, cell, FIELDS);
    this.floors = floors?.subarray(problem.packets.starts[cell * problem.packets.periods]);
  }

  protected startPacket(packet: number, slots: number, barrier: number): number {
    if (slots === 0) return 0;
    const mbpsPerSlot = this.mbps[packet] * this.perSlot;
    const rate = (slots + (this.floors?.[packet] ?? 0)) * mbpsPerSlot;
    this.state[FIELDS * packet + X] = slots;
    this.state[FIELDS * packet + Z] = barrier / slots;
    return this.curves[this.client[packet]].slope(rate) * mbpsPerSlot + barrier / slots;
  }

  protected linearisePackets(period: number, barrier: number, totals: Float64Array): void {
    const { state, mbps, client, curves, floors, perSlot } = this;
    const price = this.prices[period];
    const end = this.starts[period + 1];
    let stiffness = 0;
    let pressure = 0;
    let products = 0;
    for (let packet = this.starts[period], at = FIELDS * packet; packet < end; packet++, at += FIELDS) {
      if (!(mbps[packet] > LEAST_MBPS)) continue;
      const curve = curves[client[packet]];
      const mbpsPerSlot = mbps[packet] * perSlot;
      const x = state[at + X];
      const z = state[at + Z];
      const slots = floors === undefined ? x : x + floors[packet];
      const bend = mbpsPerSlot / (slots * mbpsPerSlot + curve.offset);
      const slope = curve.power === 0 ? curve.gain * bend : curve.slope(slots * mbpsPerSlot) * mbpsPerSlot;
      // The curvature is taken at the price paid, not at the slope: Newton's method then converges from far away.
      const give = x / ((1 + curve.power) * (price > z ? price - z : 0) * bend * x + z);
      const drift = give * (slope - price + barrier / x);
      state[at + GIVE] = give;
      state[at + DRIFT] = drift;
      stiffness += give;
      pressure += drift + slots;
      products += x * z;
    }
    this.stiffness[period] += stiffness;
    this.pressure[period] += pressure;
    totals[Total.products] += products;
    totals[Total.weights] += end - this.starts[period];
  }

  protected walkPackets(period: number, barrier: number, step: number, reach: Reach | undefined): void {
    const { state } = this;
    const priceChange = this.priceChanges[period];
    for (let at = FIELDS * this.starts[period], end = FIELDS * this.starts[period + 1]; at < end; at += FIELDS) {
      const x = state[at + X];
      if (x === 0) continue;
      const z = state[at + Z];
      const dx = state[at + DRIFT] - state[at + GIVE] * priceChange;
      const dz = (barrier - z * (x + dx)) / x;
      if (reach) reach.note(Pairs.packets, x, dx, z, dz);
      else {
        state[at + X] = moved(x, step * dx);
        state[at + Z] = moved(z, step * dz);
      }
    }
  }
}
