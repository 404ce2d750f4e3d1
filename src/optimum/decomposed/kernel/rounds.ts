// The loops over a cell's rounds, in AssemblyScript: they run over every packet at every step, and bounds checks would
// more than double their time. ../layout.ts describes the memory and the kinds of packet.

import {
  BUDGET,
  CHOSEN_KNEE,
  CLIENT,
  COMPLEMENTARITY,
  DIAGONAL,
  FREE,
  LAST_MU,
  MBPS_PER_SLOT,
  MISSABLE,
  MU,
  PRICE,
  PRICE_CHANGE,
  RHS,
  STEP_LENGTH,
  UNKNOWN,
  UNSPENT,
} from '../layout';
import { add, firstPacket, get, noteRatio, ROUND_BYTES, set, stepped } from './memory';
import { lineariseMissable, startMissable, stepMissable } from './missable-packet';
import { alphaCoupling, linearisePackets, nuCoupling, packetBytes, startPacket, stepPackets } from './packet';

/** Starts from an equal split of each round's budget, or of `leastBudget` if that is more. */
export function start(rounds: usize, periods: i32, kind: i32, leastBudget: f64): void {
  const mu = get(0, MU);
  for (let round = rounds; round < rounds + ROUND_BYTES * periods; round += ROUND_BYTES) {
    const end = firstPacket(round + ROUND_BYTES);
    const supply = max(get(round, BUDGET), leastBudget);
    const share = supply / (f64((end - firstPacket(round)) / packetBytes(kind)) + 0.3);
    let sum: f64 = 0;
    let served = 0;
    for (let packet = firstPacket(round); packet < end; packet += packetBytes(kind)) {
      const reachable = load<f64>(packet, MBPS_PER_SLOT) > 0;
      const slots = reachable ? share : 0;
      sum += kind === MISSABLE ? startMissable(packet, slots) : startPacket(packet, kind, slots);
      served += i32(reachable);
    }
    set(round, PRICE, served > 0 ? sum / f64(served) : mu / supply);
    set(round, UNSPENT, mu / get(round, PRICE));
  }
}

function unspentChange(round: usize, mu: f64): f64 {
  return (mu - get(round, UNSPENT) * (get(round, PRICE) + get(round, PRICE_CHANGE))) / get(round, PRICE);
}

function stepRound(round: usize, kind: i32, mu: f64, ratios: usize): usize {
  return kind === MISSABLE ? stepMissable(round, mu, ratios) : stepPackets(round, kind, mu, ratios);
}

/** Moves each round by STEP_LENGTH along the last direction, and forms its next row while it is in the cache. */
export function advance(rounds: usize, periods: i32, kind: i32): void {
  const stepLength = get(0, STEP_LENGTH);
  for (let round = rounds; round < rounds + ROUND_BYTES * periods; round += ROUND_BYTES) {
    if (stepLength > 0) {
      stepRound(round, kind, get(0, LAST_MU), 0);
      set(round, UNSPENT, stepped(get(round, UNSPENT), stepLength * unspentChange(round, get(0, LAST_MU))));
      set(round, PRICE, stepped(get(round, PRICE), stepLength * get(round, PRICE_CHANGE)));
    }
    set(round, DIAGONAL, get(round, UNSPENT) / get(round, PRICE));
    set(round, RHS, get(0, MU) / get(round, PRICE) - get(round, BUDGET));
    add(0, COMPLEMENTARITY, get(round, PRICE) * get(round, UNSPENT));
    if (kind === MISSABLE) lineariseMissable(round);
    else linearisePackets(round, kind);
  }
}

/** Lists the ratios of every `stride`-th round for the ratio test, and returns how many there are. */
export function listRatios(rounds: usize, periods: i32, kind: i32, stride: i32, ratios: usize): usize {
  const mu = get(0, MU);
  let next = ratios;
  for (let period = 0; period < periods; period += stride) {
    const round = rounds + ROUND_BYTES * period;
    next = noteRatio(next, get(round, PRICE), get(round, PRICE_CHANGE), get(round, UNSPENT), unspentChange(round, mu));
    next = stepRound(round, kind, mu, next);
  }
  return (next - ratios) >> 3;
}

function unknownOf(packet: usize): i32 {
  return i32(get(load<usize>(packet, CLIENT), UNKNOWN));
}

/** Sets each round's PRICE_CHANGE to its couplings times these values of the clients' unknowns. */
export function multiplyCouplings(rounds: usize, periods: i32, kind: i32, values: usize): void {
  for (let round = rounds; round < rounds + ROUND_BYTES * periods; round += ROUND_BYTES) {
    let sum: f64 = 0;
    const end: usize = kind === FREE ? 0 : firstPacket(round + ROUND_BYTES);
    for (let packet = firstPacket(round); packet < end; packet += packetBytes(kind)) {
      sum += nuCoupling(packet) * get(values, unknownOf(packet));
      if (kind === CHOSEN_KNEE) sum += alphaCoupling(packet) * get(values, unknownOf(packet) + 1);
    }
    set(round, PRICE_CHANGE, sum);
  }
}

/** Lists a round's couplings, 16 bytes each: the value and its unknown. Returns the address after them. */
function listCouplings(round: usize, kind: i32, list: usize): usize {
  let next = list;
  const end = firstPacket(round + ROUND_BYTES);
  for (let packet = firstPacket(round); packet < end; packet += packetBytes(kind)) {
    for (let part = 0; part < (kind === CHOSEN_KNEE ? 2 : 1); part++, next += 16) {
      store<f64>(next, part === 0 ? nuCoupling(packet) : alphaCoupling(packet));
      store<i32>(next, unknownOf(packet) + part, 8);
    }
  }
  return next;
}

/**
 * Eliminates `periods` periods from the rows of the clients of `cells` cells. `table` has two words for each cell:
 * the address of its first round to eliminate, and one that is overwritten. `list` is room for a period's couplings.
 *
 * By period and cell, `terms` holds `rhsCount` factors and then a row of `cells` responses. Couplings times the factors
 * are added to `rhs`, which has `rhsCount` values for each unknown. Unless `size` is 0, couplingsᵀ · responses ·
 * couplings is taken from the lower triangle of `matrix`.
 */
export function eliminate(
  table: usize,
  cells: i32,
  kind: i32,
  periods: i32,
  list: usize,
  terms: usize,
  rhsCount: i32,
  rhs: usize,
  size: i32,
  matrix: usize,
): void {
  let own = terms;
  for (let period = 0; period < periods; period++) {
    let first = list;
    for (let cell = 0; cell < cells; cell++, own += 8 * (rhsCount + cells)) {
      const end = listCouplings(load<usize>(table + 8 * cell) + ROUND_BYTES * period, kind, first);
      store<usize>(table + 8 * cell, end, 4);
      for (let entry = first; entry < end; entry += 16) {
        const coupling = load<f64>(entry);
        const unknown = load<i32>(entry, 8);
        for (let which = 0; which < rhsCount; which++) add(rhs, unknown * rhsCount + which, coupling * get(own, which));
        const row = matrix + 8 * unknown * size;
        for (let other = 0, column = list; other <= cell && size > 0; other++) {
          const factor = -coupling * get(own, rhsCount + other);
          const last = other === cell ? entry + 16 : load<usize>(table + 8 * other, 4);
          if (factor === 0) column = last;
          for (; column < last; column += 16) add(row, load<i32>(column, 8), factor * load<f64>(column));
        }
      }
      first = end;
    }
  }
}
