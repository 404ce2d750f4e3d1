// Bernoulli draws for a cell's clients, four to a 32-bit draw. Seven bits decide a packet, bar one time in 128, when a
// second stream breaks the tie; so it is exact. Every client takes its bits whatever its rate, which keeps runs at
// different rates closely paired.
import { SET_BITS } from '../../allocator/memory-map';
import { BITS, CHANCES, CLIENTS, DRAWS, PACKETS, STARTS, THRESHOLDS, TIE_DRAWS } from '../layout';
import { field, startOf } from './record';

/** Eight draws serve 32 clients: byte b of draw d decides client 8b + d. */
const GROUP: usize = 32;

/** Writes `count` draws to `out`, from seedrandom's tychei, whose words a, b, c and d lie at `state`. */
function generate(state: usize, out: usize, count: usize): void {
  let a = load<u32>(state);
  let b = load<u32>(state, 4);
  let c = load<u32>(state, 8);
  let d = load<u32>(state, 12);
  let at = out;
  do {
    b = rotl<u32>(b, 25) ^ c;
    c -= d;
    d = rotl<u32>(d, 24) ^ a;
    a -= b;
    b = rotl<u32>(b, 20) ^ c;
    c -= d;
    d = (d << 16) ^ a ^ (c >> 16);
    a -= b;
    store<u32>(at, a);
    at += 4;
  } while (at < out + (count << 2));
  store<u32>(state, a);
  store<u32>(state, b, 4);
  store<u32>(state, c, 8);
  store<u32>(state, d, 12);
}

/** One draw, which is also the generator's new word a. */
export function nextBits(state: usize): u32 {
  generate(state, state, 1);
  return load<u32>(state);
}

function thresholdOf(chance: f64): u32 {
  return min<u32>(127, u32(chance * 128));
}

/** Call after the chances have changed. */
export function setThresholds(cell: usize): void {
  const chances = field(cell, CHANCES);
  const thresholds = field(cell, THRESHOLDS);
  let client: usize = 0;
  for (const end = field(cell, CLIENTS); client < end; client++)
    store<u8>(thresholds + client, thresholdOf(load<f64>(chances + (client << 3))));
  // The rest of the last group neither win nor tie.
  for (; client % GROUP !== 0; client++) store<i8>(thresholds + client, -1);
}

/** Decides a client whose seven bits equal its threshold. */
function winsTie(cell: usize, client: usize): bool {
  const chance = load<f64>(field(cell, CHANCES) + (client << 3));
  return f64(nextBits(cell + TIE_DRAWS)) / 4294967296.0 < chance * 128 - f64(thresholdOf(chance));
}

/** Lists at `next` the clients with a packet in the group that starts at client `first`, and returns the list's new end. */
function listOneByOne(cell: usize, bits: usize, first: usize, next: usize): usize {
  let end = next;
  for (let client = first; client < min(first + GROUP, field(cell, CLIENTS)); client++) {
    const drawn = load<u8>(bits + ((client & 7) << 2) + ((client >> 3) & 3)) & 127;
    const threshold = load<u8>(field(cell, THRESHOLDS) + client);
    store<usize>(end, client);
    if (drawn < threshold || (drawn === threshold && winsTie(cell, client))) end += 4;
  }
  return end;
}

/** The same with no branch to mispredict, bar ties. It may write up to four entries past the end. */
function listAtOnce(cell: usize, bits: usize, first: usize, next: usize): usize {
  const early = v128.and(v128.load(bits), i8x16.splat(127));
  const late = v128.and(v128.load(bits, 16), i8x16.splat(127));
  const low = v128.shuffle<i8>(early, late, 0, 4, 8, 12, 16, 20, 24, 28, 1, 5, 9, 13, 17, 21, 25, 29);
  const high = v128.shuffle<i8>(early, late, 2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15, 19, 23, 27, 31);
  const lowThresholds = v128.load(field(cell, THRESHOLDS) + first);
  const highThresholds = v128.load(field(cell, THRESHOLDS) + first, 16);
  let won: u32 = maskOf(i8x16.lt_s(low, lowThresholds), i8x16.lt_s(high, highThresholds));
  for (let ties = maskOf(i8x16.eq(low, lowThresholds), i8x16.eq(high, highThresholds)); ties !== 0; ties &= ties - 1)
    won |= u32(winsTie(cell, first + ctz(ties))) << ctz(ties);
  let end = next;
  let clients = i32x4.splat(i32(first));
  for (let nibble = 0; nibble < 8; nibble++, won >>= 4) {
    v128.store(end, i32x4.add(clients, v128.load((won & 15) << 4, 8 * SET_BITS)));
    end += popcnt(won & 15) << 2;
    clients = i32x4.add(clients, i32x4.splat(4));
  }
  return end;
}

function maskOf(low: v128, high: v128): u32 {
  return i8x16.bitmask(low) | (i8x16.bitmask(high) << 16);
}

/** Call once, before `drawPackets`. */
export function tabulateSetBits(): void {
  for (let nibble = 0; nibble < 16; nibble++)
    for (let left = nibble, at = nibble << 4; left !== 0; left &= left - 1, at += 4)
      store<i32>(at, ctz(left), 8 * SET_BITS);
}

/** Draws the packets of the block's periods from `from` up to `to`. */
export function drawPackets(cell: usize, from: usize, to: usize): void {
  const clients = field(cell, CLIENTS);
  const packets = field(cell, PACKETS);
  let next = packets + (startOf(cell, from) << 2);
  let bits = field(cell, BITS);
  if (clients > 0) generate(cell + DRAWS, bits, (to - from) * 8 * ((clients + GROUP - 1) / GROUP));
  for (let period = from; period < to; period++) {
    for (let first: usize = 0; first < clients; first += GROUP, bits += GROUP)
      next = ASC_FEATURE_SIMD ? listAtOnce(cell, bits, first, next) : listOneByOne(cell, bits, first, next);
    store<usize>(field(cell, STARTS) + (period << 2), (next - packets) >> 2, 4);
  }
}
