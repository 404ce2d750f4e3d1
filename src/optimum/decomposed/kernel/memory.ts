import { FIRST_PACKET, LEAST_SHARE, ROUND_FIELDS } from '../layout';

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

/** As in ../ratio-test.ts. */
export function stepped(value: f64, change: f64): f64 {
  return select<f64>(value + change, LEAST_SHARE * value, value + change > LEAST_SHARE * value);
}

/** Writes the ratio of a variable and its multiplier, as ../ratio-test.ts defines it. Returns the next address. */
export function noteRatio(at: usize, value: f64, change: f64, dual: f64, dualChange: f64): usize {
  store<f64>(at, max(-change / value, -dualChange / dual));
  return at + 8;
}
