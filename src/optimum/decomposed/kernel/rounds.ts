// The loops over a cell's rounds, in AssemblyScript: they run over every packet at every step, and bounds checks would
// more than double their time. ../layout.ts describes the memory, and `width` is as in packet.ts.
import {
  BARRIER,
  BUDGET,
  CLIENT,
  KNEE_PACKET_BYTES,
  LAST_BARRIER,
  MBPS_PER_SLOT,
  PRESSURE,
  PRICE,
  PRICE_CHANGE,
  PRODUCTS,
  STEP,
  STIFFNESS,
  UNKNOWN,
  UNSPENT,
} from '../layout';
import { add, firstPacket, get, moved, noteLoss, ROUND_BYTES, set } from './memory';
import { alphaCoupling, linearisePackets, packetBytes, startPacket, walkPackets, weightCoupling } from './packet';

/** Starts from an equal split of `supply`. */
export function start(rounds: usize, periods: i32, width: i32, supply: f64): void {
  const barrier = get(0, BARRIER);
  for (let round = rounds; round < rounds + ROUND_BYTES * periods; round += ROUND_BYTES) {
    const end = firstPacket(round + ROUND_BYTES);
    const share = supply / (f64((end - firstPacket(round)) / packetBytes(width)) + 0.3);
    let sum: f64 = 0;
    let served = 0;
    for (let packet = firstPacket(round); packet < end; packet += packetBytes(width)) {
      const reachable = load<f64>(packet, MBPS_PER_SLOT) > 0;
      sum += startPacket(packet, width, reachable ? share : 0);
      served += i32(reachable);
    }
    set(round, PRICE, served > 0 ? sum / f64(served) : barrier / supply);
    set(round, UNSPENT, barrier / get(round, PRICE));
  }
}

function unspentChange(round: usize, barrier: f64): f64 {
  return (barrier - get(round, UNSPENT) * (get(round, PRICE) + get(round, PRICE_CHANGE))) / get(round, PRICE);
}

/** Takes each round STEP of the way along the last direction, and sets its next equation while it is in the cache. */
export function advance(rounds: usize, periods: i32, width: i32): void {
  const step = get(0, STEP);
  for (let round = rounds; round < rounds + ROUND_BYTES * periods; round += ROUND_BYTES) {
    if (step > 0) {
      walkPackets(round, width, get(0, LAST_BARRIER), 0);
      set(round, UNSPENT, moved(get(round, UNSPENT), step * unspentChange(round, get(0, LAST_BARRIER))));
      set(round, PRICE, moved(get(round, PRICE), step * get(round, PRICE_CHANGE)));
    }
    set(round, STIFFNESS, get(round, UNSPENT) / get(round, PRICE));
    set(round, PRESSURE, get(0, BARRIER) / get(round, PRICE) - get(round, BUDGET));
    add(0, PRODUCTS, get(round, PRICE) * get(round, UNSPENT));
    linearisePackets(round, width);
  }
}

/** Writes what each pair of every `stride`-th round would lose in a whole step, and returns how many there are. */
export function noteLosses(rounds: usize, periods: i32, width: i32, stride: i32, losses: usize): usize {
  const barrier = get(0, BARRIER);
  let next = losses;
  for (let period = 0; period < periods; period += stride) {
    const round = rounds + ROUND_BYTES * period;
    next = noteLoss(
      next,
      get(round, PRICE),
      get(round, PRICE_CHANGE),
      get(round, UNSPENT),
      unspentChange(round, barrier),
    );
    next = walkPackets(round, width, barrier, next);
  }
  return (next - losses) >> 3;
}

function unknownOf(packet: usize): i32 {
  return i32(get(load<usize>(packet, CLIENT), UNKNOWN));
}

/** Sets each round's PRICE_CHANGE to its couplings times these values of the clients' unknowns. */
export function pull(rounds: usize, periods: i32, width: i32, values: usize): void {
  for (let round = rounds; round < rounds + ROUND_BYTES * periods; round += ROUND_BYTES) {
    let sum: f64 = 0;
    const end: usize = width === 0 ? 0 : firstPacket(round + ROUND_BYTES);
    for (let packet = firstPacket(round); packet < end; packet += KNEE_PACKET_BYTES) {
      sum += weightCoupling(packet) * get(values, unknownOf(packet));
      if (width === 2) sum += alphaCoupling(packet) * get(values, unknownOf(packet) + 1);
    }
    set(round, PRICE_CHANGE, sum);
  }
}

/** Lists a round's couplings, 16 bytes each: the value and its unknown. Returns the address after them. */
function listCouplings(round: usize, width: i32, list: usize): usize {
  let next = list;
  for (
    let packet = firstPacket(round), end = firstPacket(round + ROUND_BYTES);
    packet < end;
    packet += KNEE_PACKET_BYTES
  ) {
    for (let part = 0; part < width; part++, next += 16) {
      store<f64>(next, part === 0 ? weightCoupling(packet) : alphaCoupling(packet));
      store<i32>(next, unknownOf(packet) + part, 8);
    }
  }
  return next;
}

/**
 * Eliminates `periods` periods from the equations of the clients of `cells` cells. `table` has two words for each cell:
 * the address of its first round to eliminate, and one that is overwritten. `list` is room for a period's couplings.
 *
 * By period and cell, `terms` holds `sideCount` factors and then a row of `cells` responses. Couplings times the factors
 * are added to `sides`, which has `sideCount` values for each unknown. Unless `size` is 0, couplingsᵀ · responses ·
 * couplings is taken from the lower triangle of `matrix`.
 */
export function eliminate(
  table: usize,
  cells: i32,
  width: i32,
  periods: i32,
  list: usize,
  terms: usize,
  sideCount: i32,
  sides: usize,
  size: i32,
  matrix: usize,
): void {
  let own = terms;
  for (let period = 0; period < periods; period++) {
    let first = list;
    for (let cell = 0; cell < cells; cell++, own += 8 * (sideCount + cells)) {
      const end = listCouplings(load<usize>(table + 8 * cell) + ROUND_BYTES * period, width, first);
      store<usize>(table + 8 * cell, end, 4);
      for (let entry = first; entry < end; entry += 16) {
        const coupling = load<f64>(entry);
        const unknown = load<i32>(entry, 8);
        for (let side = 0; side < sideCount; side++) add(sides, unknown * sideCount + side, coupling * get(own, side));
        const row = matrix + 8 * unknown * size;
        for (let other = 0, column = list; other <= cell && size > 0; other++) {
          const factor = -coupling * get(own, sideCount + other);
          for (
            const last = other === cell ? entry + 16 : load<usize>(table + 8 * other, 4);
            column < last;
            column += 16
          )
            add(row, load<i32>(column, 8), factor * load<f64>(column));
        }
      }
      first = end;
    }
  }
}
