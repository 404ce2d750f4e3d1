import { REGISTER_COUNT, SLOTS, TERMS } from '../memory-map';

export const ARRAYS: usize = 8 * REGISTER_COUNT;
export const LEAST_MBPS: f64 = 1e-100;
export const SURPLUS: f64 = 2e-14;

export function read(register: i32): f64 {
  return load<f64>(8 * register);
}

export function write(register: i32, value: f64): void {
  store<f64>(8 * register, value);
}

export function termsAt(stride: usize, place: usize): usize {
  return ARRAYS + stride * TERMS + (place << 5);
}

export function sum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

/** The height above which a packet simply takes its free share: its knee if it has a debt, and otherwise its shift. */
export function freeAbove(shift: v128, knee: v128, debt: v128): v128 {
  return f64x2.abs(v128.bitselect(knee, shift, f64x2.gt(debt, f64x2.splat(0))));
}

/** Two loads, since one of 16 bytes would stall on two stores that the caller has only just made. */
export function loadPair(at: usize): v128 {
  return v128.load64_lane(at, v128.load64_zero(at), 1, 8);
}

/** Takes back what rounding has put above the budget. `first` is the address of the first packet's capacity. */
export function fitBudget(stride: usize, first: usize, count: usize, used: f64, budget: f64): void {
  if (used <= budget * (1 + 8 * SURPLUS)) return;
  const slots = first + stride * SLOTS;
  for (let at = slots; at < slots + (count << 3); at += 8) store<f64>(at, load<f64>(at) * (budget / used));
}
