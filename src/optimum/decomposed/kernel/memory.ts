import { FIRST_PACKET, KEPT, ROUND_FIELDS } from '../layout';

export const ROUND_BYTES: usize = 8 * ROUND_FIELDS;

export function get(record: usize, field: i32): f64 {
  return load<f64>(record + 8 * field);
}

export function set(record: usize, field: i32, value: f64): void {
  store<f64>(record + 8 * field, value);
}

export function add(record: usize, field: i32, value: f64): void {
  set(record, field, get(record, field) + value);
}

export function firstPacket(round: usize): usize {
  return usize(get(round, FIRST_PACKET));
}

/** As in ../reach.ts. */
export function moved(value: f64, change: f64): f64 {
  return select<f64>(value + change, KEPT * value, value + change > KEPT * value);
}

/** Writes the larger share of itself that a variable or its multiplier would lose, and returns the next address. */
export function noteLoss(at: usize, value: f64, change: f64, dual: f64, dualChange: f64): usize {
  store<f64>(at, max(-change / value, -dualChange / dual));
  return at + 8;
}
