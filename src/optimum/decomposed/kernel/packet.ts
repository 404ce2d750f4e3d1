// One packet's part of a Newton step, in the symbols of docs/interior-point.md. Eliminating z, r, s and v leaves
//     dx = DX0 − THETA_X · dλ + DX_DW · dw,    dw = INVERSE_PIVOT · (DX_DW · dλ + s/v · dν + dα + W_RHS).
// With no guarantee, a packet has only x and z.
import {
  ALPHA,
  ALPHA_CHANGE,
  ALPHA_DIAGONAL,
  ALPHA_RHS,
  BASE,
  CLIENT,
  COMPLEMENTARITY,
  CROSS_TERM,
  DIAGONAL,
  FIXED_KNEE,
  FLOOR,
  FREE,
  FREE_PACKET_BYTES,
  FULL_STEP_NU,
  GAIN,
  KNEE,
  KNEE_PACKET_BYTES,
  MBPS_PER_SLOT,
  MISSABLE,
  MISSABLE_PACKET_BYTES,
  MU,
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

// A packet's other fields, by byte. The first three are in single precision, which saves memory and barely changes
// the direction.
export const THETA_X = 20;
export const DX0 = 24;
export const DX_DW = 28;
export const Z = 32;
export const R = 40;
export const W = 48;
export const S = 56;
export const V = 64;
export const INVERSE_PIVOT = 72;
export const W_RHS = 80;

export function packetBytes(kind: i32): usize {
  return kind === FREE ? FREE_PACKET_BYTES : kind === MISSABLE ? MISSABLE_PACKET_BYTES : KNEE_PACKET_BYTES;
}

/** The curve of ../../../model/quality.ts, at a rate plus its offset. */
export function qualityAt(client: usize, shifted: f64): f64 {
  const power = get(client, POWER);
  if (power === 0) return get(client, BASE) + get(client, GAIN) * Math.log(shifted);
  return get(client, BASE) - gainAt(client, shifted) / power;
}

/** The curve's slope times `shifted`. */
export function gainAt(client: usize, shifted: f64): f64 {
  const power = get(client, POWER);
  if (power === 0) return get(client, GAIN);
  return get(client, GAIN) / (power === 1 ? shifted : shifted ** power);
}

/** Starts a packet at x = `slots`, with every product equal to μ. Returns the λ at which that x is stationary. */
export function startPacket(packet: usize, kind: i32, slots: f64): f64 {
  const mu = get(0, MU);
  const client = load<usize>(packet, CLIENT);
  const mbpsPerSlot = load<f64>(packet, MBPS_PER_SLOT);
  const shifted = (kind === FREE ? slots + load<f64>(packet, FLOOR) : slots) * mbpsPerSlot + get(client, OFFSET);
  let w: f64 = 0;
  if (kind !== FREE) {
    // Solves μ/w − μ/v = Q − knee − α with w + v = ν. `excess` is the right side times ν/μ.
    const nu = get(client, NU);
    const excess = ((qualityAt(client, shifted) - get(client, KNEE) - get(client, ALPHA)) * nu) / mu;
    const lesser = (2 * nu) / (2 + abs(excess) + sqrt(4 + excess * excess));
    const v = excess > 0 ? nu - lesser : lesser;
    w = excess > 0 ? lesser : nu - lesser;
    store<f64>(packet, w, W);
    store<f64>(packet, v, V);
    store<f64>(packet, mu / w, R);
    store<f64>(packet, mu / v, S);
  }
  if (slots === 0) return 0;
  store<f64>(packet, slots, SLOTS);
  store<f64>(packet, mu / slots, Z);
  return ((1 + w) * gainAt(client, shifted) * mbpsPerSlot) / shifted + mu / slots;
}

/** Eliminates a round's packets into the round's row of the Newton system, and into their clients' rows. */
export function linearisePackets(round: usize, kind: i32): void {
  const mu = get(0, MU);
  const price = get(round, PRICE);
  let diagonal: f64 = 0;
  let rhs: f64 = 0;
  let complementarity: f64 = 0;
  const end = firstPacket(round + ROUND_BYTES);
  for (let packet = firstPacket(round); packet < end; packet += packetBytes(kind)) {
    const client = load<usize>(packet, CLIENT);
    const mbpsPerSlot = load<f64>(packet, MBPS_PER_SLOT);
    const x = load<f64>(packet, SLOTS);
    const z = load<f64>(packet, Z);
    const w = kind === FREE ? 0 : load<f64>(packet, W);
    const slots = kind === FREE ? x + load<f64>(packet, FLOOR) : x;
    const shifted = slots * mbpsPerSlot + get(client, OFFSET);
    const logSlope = mbpsPerSlot / shifted;
    const slope = gainAt(client, shifted) * logSlope;
    let thetaX: f64 = 0;
    let dx0: f64 = 0;
    if (x > 0) {
      // In the curvature, λ − z stands for (1 + w)·Q′. They agree at the optimum, and this converges from further away.
      const scale = 1 / ((1 + get(client, POWER)) * select<f64>(price - z, 0, price > z) * logSlope * x + z);
      thetaX = f32(x * scale);
      dx0 = f32((x * ((1 + w) * slope - price) + mu) * scale);
    }
    store<f32>(packet, f32(thetaX), THETA_X);
    store<f32>(packet, f32(dx0), DX0);
    rhs += slots + dx0;
    complementarity += x * z;
    if (kind === FREE) {
      diagonal += thetaX;
      continue;
    }
    const s = load<f64>(packet, S);
    const perW = 1 / w;
    const perV = 1 / load<f64>(packet, V);
    const thetaR = load<f64>(packet, R) * perW;
    const thetaS = s * perV;
    const dxDw: f64 = f32(slope * thetaX);
    // Q′² · θx. In this form the rounding of `dxDw` cancels from the diagonal.
    const thetaQ = thetaX > 0 ? (dxDw * dxDw) / thetaX : 0;
    const inversePivot = 1 / (thetaQ + thetaS + thetaR);
    const belowKnee = get(client, KNEE) + get(client, ALPHA) - qualityAt(client, shifted);
    // The s that a full step would leave if dν and dw were 0.
    const nextS = mu * perV + s - thetaS * (get(client, NU) - w);
    const wRhs = belowKnee - slope * dx0 - nextS + mu * perW;
    const dwDnu = thetaS * inversePivot;
    store<f32>(packet, f32(dxDw), DX_DW);
    store<f64>(packet, inversePivot, INVERSE_PIVOT);
    store<f64>(packet, wRhs, W_RHS);
    diagonal += thetaX * (thetaS + thetaR) * inversePivot;
    rhs += dxDw * inversePivot * wRhs;
    complementarity += load<f64>(packet, R) * w + s * load<f64>(packet, V);
    add(client, SHORTFALL, select<f64>(belowKnee, 0, belowKnee > 0));
    add(client, NU_DIAGONAL, dwDnu * (thetaQ + thetaR));
    add(client, NU_RHS, nextS + dwDnu * wRhs);
    if (kind === FIXED_KNEE) continue;
    add(client, CROSS_TERM, -dwDnu);
    add(client, ALPHA_DIAGONAL, -inversePivot);
    add(client, ALPHA_RHS, w + inversePivot * wRhs);
  }
  add(round, DIAGONAL, diagonal);
  add(round, RHS, rhs);
  add(0, COMPLEMENTARITY, complementarity);
}

/** ∂x/∂α with λ held: the entry of the Newton system between a packet's round and its client's α. */
export function alphaCoupling(packet: usize): f64 {
  return f64(load<f32>(packet, DX_DW)) * load<f64>(packet, INVERSE_PIVOT);
}

/** The same for ν. */
export function nuCoupling(packet: usize): f64 {
  return (alphaCoupling(packet) * load<f64>(packet, S)) / load<f64>(packet, V);
}

/**
 * Moves a round's packets by STEP_LENGTH along the direction that was found for `mu`. If `ratios` is an address, it
 * moves nothing, but lists the ratios for the ratio test there and returns the address after them.
 */
export function stepPackets(round: usize, kind: i32, mu: f64, ratios: usize): usize {
  const stepLength = get(0, STEP_LENGTH);
  const priceChange = get(round, PRICE_CHANGE);
  let next = ratios;
  const end = firstPacket(round + ROUND_BYTES);
  for (let packet = firstPacket(round); packet < end; packet += packetBytes(kind)) {
    let dx = f64(load<f32>(packet, DX0)) - f64(load<f32>(packet, THETA_X)) * priceChange;
    if (kind !== FREE) {
      const client = load<usize>(packet, CLIENT);
      const r = load<f64>(packet, R);
      const w = load<f64>(packet, W);
      const s = load<f64>(packet, S);
      const v = load<f64>(packet, V);
      const dxDw: f64 = load<f32>(packet, DX_DW);
      const perV = 1 / v;
      const coupled = dxDw * priceChange + s * perV * get(client, NU_CHANGE) + get(client, ALPHA_CHANGE);
      const dw = load<f64>(packet, INVERSE_PIVOT) * (coupled + load<f64>(packet, W_RHS));
      const dv = get(client, FULL_STEP_NU) - w - dw - v;
      const dr = (mu - r * (w + dw)) / w;
      const ds = (mu - s * (v + dv)) * perV;
      dx += dxDw * dw;
      if (ratios > 0) next = noteRatio(noteRatio(next, r, dr, w, dw), s, ds, v, dv);
      else {
        store<f64>(packet, stepped(r, stepLength * dr), R);
        store<f64>(packet, stepped(w, stepLength * dw), W);
        store<f64>(packet, stepped(s, stepLength * ds), S);
        store<f64>(packet, stepped(v, stepLength * dv), V);
      }
    }
    const x = load<f64>(packet, SLOTS);
    if (x === 0) continue;
    const z = load<f64>(packet, Z);
    const dz = (mu - z * (x + dx)) / x;
    if (ratios > 0) next = noteRatio(next, x, dx, z, dz);
    else {
      store<f64>(packet, stepped(x, stepLength * dx), SLOTS);
      store<f64>(packet, stepped(z, stepLength * dz), Z);
    }
  }
  return next;
}
