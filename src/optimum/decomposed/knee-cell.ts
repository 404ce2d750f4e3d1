import { RULES } from '../guarantees/rules.js';
import type { Problem } from '../problem.js';
import { CellState, LEAST_MBPS } from './cell-state.js';
import { ClientStates } from './client-states.js';
import { moved, Pairs, type Reach } from './reach.js';
import { Total } from './tally.js';

// A packet has three pairs of a variable and its multiplier: slots (x, z), room above the knee (r, w) and shortfall
// (s, σ). At the optimum Q(x) + s − r = knee + α, (1 + w)·Q′(x) + z = λ and w + σ = μ. Its step is
//     dw = FIRMNESS · (LEVER · dλ + s/σ · dμ + dα + URGE),    dx = DRIFT − GIVE · dλ + LEVER · dw.
const X = 0;
const Z = 1;
const R = 2;
const W = 3;
const S = 4;
const SIGMA = 5;
const GIVE = 6;
const DRIFT = 7;
const LEVER = 8;
const FIRMNESS = 9;
const URGE = 10;
const FIELDS = 11;

/** A cell whose clients have an allowance of shortfall below a knee. */
export class KneeCell extends CellState {
  declare readonly clients: ClientStates;
  private readonly knee: number;
  private readonly firstClient: number;

  constructor(problem: Problem, cell: number, barrier: number) {
    super(problem, cell, FIELDS, new ClientStates(problem, cell, barrier));
    this.knee = RULES[problem.guarantee].knee(problem.network.guarantee);
    this.firstClient = problem.network.cells[cell].firstClient;
  }

  protected startPacket(packet: number, slots: number, barrier: number): number {
    const { state, clients } = this;
    const at = FIELDS * packet;
    const own = this.client[packet] - this.firstClient;
    const curve = this.curves[this.client[packet]];
    const mbpsPerSlot = this.mbps[packet] * this.perSlot;
    const weight = clients.weights[own];
    // Solves barrier/w − barrier/σ = Q − knee − α with w + σ = μ.
    const room = ((curve.quality(slots * mbpsPerSlot) - this.knee - clients.alphas[own]) * weight) / barrier;
    const lesser = (2 * weight) / (2 + Math.abs(room) + Math.sqrt(4 + room * room));
    state[at + W] = room > 0 ? lesser : weight - lesser;
    state[at + SIGMA] = room > 0 ? weight - lesser : lesser;
    state[at + R] = barrier / state[at + W];
    state[at + S] = barrier / state[at + SIGMA];
    if (slots === 0) return 0;
    state[at + X] = slots;
    state[at + Z] = barrier / slots;
    return (1 + state[at + W]) * curve.slope(slots * mbpsPerSlot) * mbpsPerSlot + barrier / slots;
  }

  protected linearisePackets(period: number, barrier: number, totals: Float64Array): void {
    const { state, mbps, client, curves, perSlot, knee, firstClient, clients } = this;
    const { weights, alphas, shortfalls, diagonal, crossTerms, load, coupled, couplings, width } = clients;
    const price = this.prices[period];
    const end = this.starts[period + 1];
    let stiffness = 0;
    let pressure = 0;
    let products = 0;
    let count = 0;
    for (let packet = this.starts[period], at = FIELDS * packet; packet < end; packet++, at += FIELDS) {
      const own = client[packet] - firstClient;
      const curve = curves[client[packet]];
      const mbpsPerSlot = mbps[packet] * perSlot;
      const x = state[at + X];
      const z = state[at + Z];
      const w = state[at + W];
      const perW = 1 / w;
      const perSigma = 1 / state[at + SIGMA];
      const roomEase = state[at + R] * perW;
      const shortfallEase = state[at + S] * perSigma;
      let slope = 0;
      let give = 0;
      let drift = 0;
      if (mbps[packet] > LEAST_MBPS) {
        const bend = mbpsPerSlot / (x * mbpsPerSlot + curve.offset);
        slope = curve.power === 0 ? curve.gain * bend : curve.slope(x * mbpsPerSlot) * mbpsPerSlot;
        // The curvature is taken at the price paid, not at the slope: Newton's method then converges from far away.
        give = x / ((1 + curve.power) * (price > z ? price - z : 0) * bend * x + z);
        drift = give * ((1 + w) * slope - price + barrier / x);
      }
      const lever = slope * give;
      const firmness = 1 / (slope * lever + shortfallEase + roomEase);
      const depth = knee + alphas[own] - curve.quality(x * mbpsPerSlot);
      // The shortfall that a step with dμ = dw = 0 would leave.
      const resting = barrier * perSigma + state[at + S] - shortfallEase * (weights[own] - w);
      const urge = depth - slope * drift - resting + barrier * perW;
      state[at + GIVE] = give;
      state[at + DRIFT] = drift;
      state[at + LEVER] = lever;
      state[at + FIRMNESS] = firmness;
      state[at + URGE] = urge;
      stiffness += give * (shortfallEase + roomEase) * firmness;
      pressure += x + drift + lever * firmness * urge;
      products += x * z + state[at + R] * w + state[at + S] * state[at + SIGMA];
      if (depth > 0) shortfalls[own] += depth;
      const row = width * own;
      const passed = shortfallEase * firmness;
      diagonal[row] += passed * (slope * lever + roomEase);
      load[row] += resting + passed * urge;
      coupled[count] = row;
      couplings[count++] = lever * passed;
      if (width === 1) continue;
      crossTerms[own] -= passed;
      diagonal[row + 1] -= firmness;
      load[row + 1] += w + firmness * urge;
      coupled[count] = row + 1;
      couplings[count++] = lever * firmness;
    }
    clients.count = count;
    this.stiffness[period] += stiffness;
    this.pressure[period] += pressure;
    totals[Total.products] += products;
    totals[Total.weights] += 3 * (end - this.starts[period]);
  }

  override recouple(period: number): void {
    const { state, client, firstClient, clients } = this;
    const { coupled, couplings, width } = clients;
    const end = this.starts[period + 1];
    let count = 0;
    for (let packet = this.starts[period], at = FIELDS * packet; packet < end; packet++, at += FIELDS) {
      const row = width * (client[packet] - firstClient);
      const firmLever = state[at + LEVER] * state[at + FIRMNESS];
      coupled[count] = row;
      couplings[count++] = (firmLever * state[at + S]) / state[at + SIGMA];
      if (width === 1) continue;
      coupled[count] = row + 1;
      couplings[count++] = firmLever;
    }
    clients.count = count;
  }

  protected walkPackets(period: number, barrier: number, step: number, reach: Reach | undefined): void {
    const { state, client, firstClient } = this;
    const { aimedWeights, weightChanges, alphaChanges } = this.clients;
    const priceChange = this.priceChanges[period];
    const end = this.starts[period + 1];
    for (let packet = this.starts[period], at = FIELDS * packet; packet < end; packet++, at += FIELDS) {
      const own = client[packet] - firstClient;
      const x = state[at + X];
      const z = state[at + Z];
      const r = state[at + R];
      const w = state[at + W];
      const s = state[at + S];
      const sigma = state[at + SIGMA];
      const lever = state[at + LEVER];
      const perSigma = 1 / sigma;
      const dw =
        state[at + FIRMNESS] *
        (lever * priceChange + s * perSigma * weightChanges[own] + alphaChanges[own] + state[at + URGE]);
      const dSigma = aimedWeights[own] - w - dw - sigma;
      const dr = (barrier - r * (w + dw)) / w;
      const ds = (barrier - s * (sigma + dSigma)) * perSigma;
      const dx = state[at + DRIFT] - state[at + GIVE] * priceChange + lever * dw;
      const dz = x > 0 ? (barrier - z * (x + dx)) / x : 0;
      if (reach) {
        if (x > 0) reach.note(Pairs.packets, x, dx, z, dz);
        reach.note(Pairs.packets, r, dr, w, dw);
        reach.note(Pairs.packets, s, ds, sigma, dSigma);
        continue;
      }
      state[at + X] = moved(x, step * dx);
      state[at + Z] = moved(z, step * dz);
      state[at + R] = moved(r, step * dr);
      state[at + W] = moved(w, step * dw);
      state[at + S] = moved(s, step * ds);
      state[at + SIGMA] = moved(sigma, step * dSigma);
    }
  }
}
