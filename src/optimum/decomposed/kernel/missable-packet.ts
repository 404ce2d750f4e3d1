// A packet under the miss guarantee, relaxed: a share s of it misses with x slots, and a share r is lifted, with t slots
// above its need. The multipliers of s and r are v and w. A lift takes d = need + t − x more slots, and eliminating the
// rest leaves
//     ds = INVERSE_PIVOT · s/v · (d · dλ − dν + W_RHS).
// d is kept in DX_DW, so that `nuCoupling` serves this kind of packet too.
import {
  CLIENT,
  COMPLEMENTARITY,
  DIAGONAL,
  MBPS_PER_SLOT,
  MISSABLE_PACKET_BYTES,
  MU,
  NEED,
  NU,
  NU_CHANGE,
  NU_DIAGONAL,
  NU_RHS,
  OFFSET,
  POWER,
  PRICE,
  PRICE_CHANGE,
  RHS,
  SHORTFALL,
  SLOTS,
  STEP_LENGTH,
} from '../layout';
import { add, firstPacket, get, noteRatio, ROUND_BYTES, stepped } from './memory';
import { DX_DW, DX0, gainAt, INVERSE_PIVOT, qualityAt, R, S, THETA_X, V, W, W_RHS, Z } from './packet';

/** t has the fields that x has, this many bytes further on. */
const LIFTED = 88;
/** At the start, t is at least this share of x. */
const LEAST_FIRST_SHARE = 0.3;

function isLiftable(packet: usize): bool {
  return load<f64>(packet, NEED) < Infinity;
}

/** Starts a packet at x = `slots`, with every product equal to μ. Returns the λ at which that x is stationary. */
export function startMissable(packet: usize, slots: f64): f64 {
  const mu = get(0, MU);
  const client = load<usize>(packet, CLIENT);
  const s: f64 = isLiftable(packet) ? min(0.5, mu / get(client, NU)) : 1;
  store<f64>(packet, s, S);
  store<f64>(packet, mu / s, V);
  store<f64>(packet, 1 - s, R);
  if (slots === 0) return 0;
  store<f64>(packet, slots, SLOTS);
  store<f64>(packet, mu / slots, Z);
  if (isLiftable(packet)) {
    const t = max(slots - load<f64>(packet, NEED), LEAST_FIRST_SHARE * slots);
    store<f64>(packet, mu / (1 - s), W);
    store<f64>(packet + LIFTED, t, SLOTS);
    store<f64>(packet + LIFTED, mu / t, Z);
  }
  const mbpsPerSlot = load<f64>(packet, MBPS_PER_SLOT);
  const shifted = slots * mbpsPerSlot + get(client, OFFSET);
  return (gainAt(client, shifted) * mbpsPerSlot) / shifted + mu / slots;
}

/** Linearises x or t as in a packet with no guarantee, and adds `share` of it to the round. Returns Q − λ · slots. */
function lineariseShare(round: usize, packet: usize, fields: usize, floor: f64, share: f64): f64 {
  const client = load<usize>(packet, CLIENT);
  const mbpsPerSlot = load<f64>(packet, MBPS_PER_SLOT);
  const price = get(round, PRICE);
  const x = load<f64>(fields, SLOTS);
  const z = load<f64>(fields, Z);
  const shifted = (floor + x) * mbpsPerSlot + get(client, OFFSET);
  const logSlope = mbpsPerSlot / shifted;
  const scale = 1 / ((1 + get(client, POWER)) * select<f64>(price - z, 0, price > z) * logSlope * x + z);
  const thetaX = f32(x * scale);
  const dx0 = f32((x * (gainAt(client, shifted) * logSlope - price) + get(0, MU)) * scale);
  store<f32>(fields, thetaX, THETA_X);
  store<f32>(fields, dx0, DX0);
  add(round, DIAGONAL, share * thetaX);
  add(round, RHS, share * (floor + x + dx0));
  add(0, COMPLEMENTARITY, share * x * z);
  return qualityAt(client, shifted) - price * (floor + x);
}

/** Eliminates a round's packets into the round's row of the Newton system, and into their clients' rows. */
export function lineariseMissable(round: usize): void {
  const mu = get(0, MU);
  const end = firstPacket(round + ROUND_BYTES);
  for (let packet = firstPacket(round); packet < end; packet += MISSABLE_PACKET_BYTES) {
    const client = load<usize>(packet, CLIENT);
    const x = load<f64>(packet, SLOTS);
    const s = load<f64>(packet, S);
    add(client, SHORTFALL, s);
    add(client, NU_RHS, s);
    if (x === 0) continue;
    const ifMissed = lineariseShare(round, packet, packet, 0, s);
    if (!isLiftable(packet)) continue;
    const r = load<f64>(packet, R);
    const v = load<f64>(packet, V);
    const w = load<f64>(packet, W);
    const need = load<f64>(packet, NEED);
    const ifLifted = lineariseShare(round, packet, packet + LIFTED, need, r);
    const lifted = need + load<f64>(packet + LIFTED, SLOTS);
    const d: f64 = f32(lifted - x);
    const unshared = 1 - s - r;
    const theta = (s * r) / (v * r + w * s);
    const wRhs = ifMissed - ifLifted - get(client, NU) + mu / s + (w * unshared - mu) / r;
    store<f32>(packet, f32(d), DX_DW);
    store<f64>(packet, (theta * v) / s, INVERSE_PIVOT);
    store<f64>(packet, wRhs, W_RHS);
    add(round, DIAGONAL, theta * d * d);
    add(round, RHS, lifted * unshared - theta * d * wRhs);
    add(0, COMPLEMENTARITY, s * v + r * w);
    add(client, NU_DIAGONAL, theta);
    add(client, NU_RHS, theta * wRhs);
  }
}

/** Moves a variable and its multiplier, or notes their ratio, as `stepMissable` says. */
function stepProduct(value: usize, dual: usize, change: f64, mu: f64, ratios: usize): usize {
  const dualChange = (mu - load<f64>(dual) * (load<f64>(value) + change)) / load<f64>(value);
  if (ratios > 0) return noteRatio(ratios, load<f64>(value), change, load<f64>(dual), dualChange);
  store<f64>(value, stepped(load<f64>(value), get(0, STEP_LENGTH) * change));
  store<f64>(dual, stepped(load<f64>(dual), get(0, STEP_LENGTH) * dualChange));
  return 0;
}

function stepSlots(fields: usize, priceChange: f64, mu: f64, ratios: usize): usize {
  const change = f64(load<f32>(fields, DX0)) - f64(load<f32>(fields, THETA_X)) * priceChange;
  return stepProduct(fields + SLOTS, fields + Z, change, mu, ratios);
}

/** As `stepPackets` in packet.ts. */
export function stepMissable(round: usize, mu: f64, ratios: usize): usize {
  const priceChange = get(round, PRICE_CHANGE);
  let next = ratios;
  const end = firstPacket(round + ROUND_BYTES);
  for (let packet = firstPacket(round); packet < end; packet += MISSABLE_PACKET_BYTES) {
    if (load<f64>(packet, SLOTS) === 0) continue;
    next = stepSlots(packet, priceChange, mu, next);
    if (!isLiftable(packet)) continue;
    const s = load<f64>(packet, S);
    const theta = (load<f64>(packet, INVERSE_PIVOT) * s) / load<f64>(packet, V);
    const nuChange = get(load<usize>(packet, CLIENT), NU_CHANGE);
    const ds = theta * (f64(load<f32>(packet, DX_DW)) * priceChange - nuChange + load<f64>(packet, W_RHS));
    next = stepProduct(packet + R, packet + W, 1 - s - load<f64>(packet, R) - ds, mu, next);
    next = stepProduct(packet + S, packet + V, ds, mu, next);
    next = stepSlots(packet + LIFTED, priceChange, mu, next);
  }
  return next;
}
