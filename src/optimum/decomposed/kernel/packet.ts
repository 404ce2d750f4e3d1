// One packet's part of a Newton step. Its slots x have the multiplier z. Under a guarantee it has two more such pairs:
// room above the knee (r, w) and shortfall (s, σ). At the optimum
//     Q(x) + s − r = knee + α,    (1 + w)·Q′(x) + z = λ,    w + σ = μ,
// and its step toward that is
//     dw = FIRMNESS · (LEVER · dλ + s/σ · dμ + dα + URGE),    dx = DRIFT − GIVE · dλ + LEVER · dw.
import {
  AIMED_WEIGHT,
  ALPHA,
  ALPHA_CHANGE,
  ALPHA_DIAGONAL,
  ALPHA_LOAD,
  BARRIER,
  BASE,
  CLIENT,
  CROSS_TERM,
  FLOOR,
  FREE_PACKET_BYTES,
  GAIN,
  KNEE,
  KNEE_PACKET_BYTES,
  MBPS_PER_SLOT,
  OFFSET,
  POWER,
  PRESSURE,
  PRICE,
  PRICE_CHANGE,
  PRODUCTS,
  SHORTFALL,
  SLOTS,
  STEP,
  STIFFNESS,
  WEIGHT,
  WEIGHT_CHANGE,
  WEIGHT_DIAGONAL,
  WEIGHT_LOAD,
} from '../layout';
import { add, firstPacket, get, moved, noteLoss, ROUND_BYTES } from './memory';

// By byte. These three are in single precision, which saves memory and only bends the direction by a hair.
const GIVE = 20;
const DRIFT = 24;
const LEVER = 28;
const Z = 32;
const R = 40;
const W = 48;
const S = 56;
const SIGMA = 64;
const FIRMNESS = 72;
const URGE = 80;

/** `width` is the number of unknowns that a client has: 0 with no guarantee, 1 for μ, and 2 for μ and α. */
export function packetBytes(width: i32): usize {
  return width === 0 ? FREE_PACKET_BYTES : KNEE_PACKET_BYTES;
}

/** The curve of ../../../model/quality.ts, at a rate plus its offset. */
function qualityAt(client: usize, shifted: f64): f64 {
  const power = get(client, POWER);
  if (power === 0) return get(client, BASE) + get(client, GAIN) * Math.log(shifted);
  return get(client, BASE) - gainAt(client, shifted) / power;
}

/** The curve's slope times `shifted`. */
function gainAt(client: usize, shifted: f64): f64 {
  const power = get(client, POWER);
  if (power === 0) return get(client, GAIN);
  return get(client, GAIN) / (power === 1 ? shifted : shifted ** power);
}

/** Gives a packet these slots, with every product at the barrier. Returns the price at which it would want them. */
export function startPacket(packet: usize, width: i32, slots: f64): f64 {
  const barrier = get(0, BARRIER);
  const client = load<usize>(packet, CLIENT);
  const mbpsPerSlot = load<f64>(packet, MBPS_PER_SLOT);
  const shifted = (width === 0 ? slots + load<f64>(packet, FLOOR) : slots) * mbpsPerSlot + get(client, OFFSET);
  let w: f64 = 0;
  if (width > 0) {
    // Solves barrier/w − barrier/σ = Q − knee − α with w + σ = μ.
    const weight = get(client, WEIGHT);
    const room = ((qualityAt(client, shifted) - get(0, KNEE) - get(client, ALPHA)) * weight) / barrier;
    const lesser = (2 * weight) / (2 + abs(room) + sqrt(4 + room * room));
    const sigma = room > 0 ? weight - lesser : lesser;
    w = room > 0 ? lesser : weight - lesser;
    store<f64>(packet, w, W);
    store<f64>(packet, sigma, SIGMA);
    store<f64>(packet, barrier / w, R);
    store<f64>(packet, barrier / sigma, S);
  }
  if (slots === 0) return 0;
  store<f64>(packet, slots, SLOTS);
  store<f64>(packet, barrier / slots, Z);
  return ((1 + w) * gainAt(client, shifted) * mbpsPerSlot) / shifted + barrier / slots;
}

/** Adds a round's packets to its equation, and to their clients'. */
export function linearisePackets(round: usize, width: i32): void {
  const barrier = get(0, BARRIER);
  const price = get(round, PRICE);
  let stiffness: f64 = 0;
  let pressure: f64 = 0;
  let products: f64 = 0;
  for (
    let packet = firstPacket(round), end = firstPacket(round + ROUND_BYTES);
    packet < end;
    packet += packetBytes(width)
  ) {
    const client = load<usize>(packet, CLIENT);
    const mbpsPerSlot = load<f64>(packet, MBPS_PER_SLOT);
    const x = load<f64>(packet, SLOTS);
    const z = load<f64>(packet, Z);
    const w = width === 0 ? 0 : load<f64>(packet, W);
    const slots = width === 0 ? x + load<f64>(packet, FLOOR) : x;
    const shifted = slots * mbpsPerSlot + get(client, OFFSET);
    const bend = mbpsPerSlot / shifted;
    const slope = gainAt(client, shifted) * bend;
    let give: f64 = 0;
    let drift: f64 = 0;
    if (x > 0) {
      // The curvature is taken at the price paid, not at the slope: Newton's method then converges from far away.
      const perStiffness = 1 / ((1 + get(client, POWER)) * select<f64>(price - z, 0, price > z) * bend * x + z);
      give = f32(x * perStiffness);
      drift = f32((x * ((1 + w) * slope - price) + barrier) * perStiffness);
    }
    store<f32>(packet, f32(give), GIVE);
    store<f32>(packet, f32(drift), DRIFT);
    pressure += slots + drift;
    products += x * z;
    if (width === 0) {
      stiffness += give;
      continue;
    }
    const s = load<f64>(packet, S);
    const perW = 1 / w;
    const perSigma = 1 / load<f64>(packet, SIGMA);
    const roomEase = load<f64>(packet, R) * perW;
    const shortfallEase = s * perSigma;
    const lever: f64 = f32(slope * give);
    // This is slope · lever; in this form the rounding of `lever` cancels from the stiffness.
    const slotEase = give > 0 ? (lever * lever) / give : 0;
    const firmness = 1 / (slotEase + shortfallEase + roomEase);
    const depth = get(0, KNEE) + get(client, ALPHA) - qualityAt(client, shifted);
    // The shortfall that a step with dμ = dw = 0 would leave.
    const resting = barrier * perSigma + s - shortfallEase * (get(client, WEIGHT) - w);
    const urge = depth - slope * drift - resting + barrier * perW;
    const passed = shortfallEase * firmness;
    store<f32>(packet, f32(lever), LEVER);
    store<f64>(packet, firmness, FIRMNESS);
    store<f64>(packet, urge, URGE);
    stiffness += give * (shortfallEase + roomEase) * firmness;
    pressure += lever * firmness * urge;
    products += load<f64>(packet, R) * w + s * load<f64>(packet, SIGMA);
    add(client, SHORTFALL, select<f64>(depth, 0, depth > 0));
    add(client, WEIGHT_DIAGONAL, passed * (slotEase + roomEase));
    add(client, WEIGHT_LOAD, resting + passed * urge);
    if (width === 1) continue;
    add(client, CROSS_TERM, -passed);
    add(client, ALPHA_DIAGONAL, -firmness);
    add(client, ALPHA_LOAD, w + firmness * urge);
  }
  add(round, STIFFNESS, stiffness);
  add(round, PRESSURE, pressure);
  add(0, PRODUCTS, products);
}

/** How a packet's slots answer to its client's α, with the price held. */
export function alphaCoupling(packet: usize): f64 {
  return f64(load<f32>(packet, LEVER)) * load<f64>(packet, FIRMNESS);
}

/** The same for its client's μ. */
export function weightCoupling(packet: usize): f64 {
  return (alphaCoupling(packet) * load<f64>(packet, S)) / load<f64>(packet, SIGMA);
}

/**
 * Takes a round's packets STEP of the way along the direction that aimed at `barrier`. If `losses` is an address, it
 * only notes there what each pair would lose in a whole step, and returns the address after them.
 */
export function walkPackets(round: usize, width: i32, barrier: f64, losses: usize): usize {
  const step = get(0, STEP);
  const priceChange = get(round, PRICE_CHANGE);
  let next = losses;
  for (
    let packet = firstPacket(round), end = firstPacket(round + ROUND_BYTES);
    packet < end;
    packet += packetBytes(width)
  ) {
    let dx = f64(load<f32>(packet, DRIFT)) - f64(load<f32>(packet, GIVE)) * priceChange;
    if (width > 0) {
      const client = load<usize>(packet, CLIENT);
      const r = load<f64>(packet, R);
      const w = load<f64>(packet, W);
      const s = load<f64>(packet, S);
      const sigma = load<f64>(packet, SIGMA);
      const lever: f64 = load<f32>(packet, LEVER);
      const perSigma = 1 / sigma;
      const pull = lever * priceChange + s * perSigma * get(client, WEIGHT_CHANGE) + get(client, ALPHA_CHANGE);
      const dw = load<f64>(packet, FIRMNESS) * (pull + load<f64>(packet, URGE));
      const dSigma = get(client, AIMED_WEIGHT) - w - dw - sigma;
      const dr = (barrier - r * (w + dw)) / w;
      const ds = (barrier - s * (sigma + dSigma)) * perSigma;
      dx += lever * dw;
      if (losses > 0) next = noteLoss(noteLoss(next, r, dr, w, dw), s, ds, sigma, dSigma);
      else {
        store<f64>(packet, moved(r, step * dr), R);
        store<f64>(packet, moved(w, step * dw), W);
        store<f64>(packet, moved(s, step * ds), S);
        store<f64>(packet, moved(sigma, step * dSigma), SIGMA);
      }
    }
    const x = load<f64>(packet, SLOTS);
    if (x === 0) continue;
    const z = load<f64>(packet, Z);
    const dz = (barrier - z * (x + dx)) / x;
    if (losses > 0) next = noteLoss(next, x, dx, z, dz);
    else {
      store<f64>(packet, moved(x, step * dx), SLOTS);
      store<f64>(packet, moved(z, step * dz), Z);
    }
  }
  return next;
}
