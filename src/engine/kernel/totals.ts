import { BINS_PER_QUALITY, KNEE, LEAST_QUALITY, MISS_BELOW, SLOTS_USED } from '../../allocator/memory-map';
import { read, write } from '../../allocator/simd/lanes';
import {
  BINS,
  GIVEN,
  PACKETS,
  QUALITIES,
  RATES,
  TOTAL_FIELDS,
  TOTAL_MISSES,
  TOTAL_PACKETS,
  TOTAL_QUALITY,
  TOTAL_RATE,
  TOTAL_SHORTFALL,
  TOTALS,
} from '../layout';
import { field, startOf } from './record';

/** A packet on its knee falls to either side of it by rounding. That is no shortfall, and would make a branch unpredictable. */
const ROUNDING: f64 = 1e-14;
/** A number of less than 2^31 that is added to this is rounded into the low 32 bits, sooner than it could be converted. */
const ROUNDER: f64 = 6755399441055744.0;

function add(totals: usize, place: usize, value: f64): void {
  store<f64>(totals + 8 * place, load<f64>(totals + 8 * place) + value);
}

function count(histogram: usize, bin: i32, packets: usize): void {
  store<u64>(histogram + (bin << 3), load<u64>(histogram + (bin << 3)) + packets);
}

/** Adds the block's first periods to the cell's own totals. */
export function addToCell(cell: usize, periods: usize): void {
  const totals = field(cell, TOTALS) - 8 * TOTAL_FIELDS;
  const knee = read(KNEE);
  const packets = startOf(cell, periods);
  // Going on from the totals so far, they are rounded alike wherever a block ends.
  let quality = load<f64>(totals, 8 * TOTAL_QUALITY);
  let shortfall = load<f64>(totals, 8 * TOTAL_SHORTFALL);
  let misses = 0;
  for (let at = field(cell, QUALITIES), end = at + (packets << 3); at < end; at += 8) {
    const value = load<f64>(at);
    quality += value;
    if (value >= knee - ROUNDING) continue;
    shortfall += knee - value;
    misses += i32(value < read(MISS_BELOW));
  }
  store<f64>(totals, quality, 8 * TOTAL_QUALITY);
  store<f64>(totals, shortfall, 8 * TOTAL_SHORTFALL);
  add(totals, TOTAL_MISSES, f64(misses));
  add(totals, TOTAL_PACKETS, f64(packets));
}

/** Adds them to its clients' totals, to the histogram and to the slots used. */
export function addToClients(cell: usize, periods: usize, histogram: usize): void {
  let listed = field(cell, PACKETS);
  const end = listed + (startOf(cell, periods) << 2);
  if (listed === end) return;
  const totals = field(cell, TOTALS);
  const knee = read(KNEE);
  const binsPerQuality = read(BINS_PER_QUALITY);
  const binAtZero = -read(LEAST_QUALITY) * binsPerQuality - 0.5;
  const qualities = field(cell, QUALITIES);
  const rates = field(cell, RATES);
  const given = field(cell, GIVEN);
  let used: f64 = 0;
  let at: usize = 0;
  let runBin = 0;
  let runStart = at;
  do {
    const own = totals + load<usize>(listed) * 8 * TOTAL_FIELDS;
    const value = load<f64>(qualities + at);
    used += load<f64>(given + at);
    store<f64>(own, load<f64>(own, 8 * TOTAL_QUALITY) + value, 8 * TOTAL_QUALITY);
    store<f64>(own, load<f64>(own, 8 * TOTAL_RATE) + load<f64>(rates + at), 8 * TOTAL_RATE);
    store<f64>(own, load<f64>(own, 8 * TOTAL_PACKETS) + 1, 8 * TOTAL_PACKETS);
    if (value < knee - ROUNDING) {
      add(own, TOTAL_SHORTFALL, knee - value);
      add(own, TOTAL_MISSES, f64(i32(value < read(MISS_BELOW))));
    }
    let bin = i32(reinterpret<i64>(value * binsPerQuality + binAtZero + ROUNDER));
    if (u32(bin) >= u32(BINS)) bin = bin < 0 ? 0 : BINS - 1;
    // Like clients share a bin, and adding to it one by one would make each wait for the last.
    if (bin !== runBin) {
      count(histogram, runBin, (at - runStart) >> 3);
      runBin = bin;
      runStart = at;
    }
    at += 8;
    listed += 4;
  } while (listed < end);
  count(histogram, runBin, (at - runStart) >> 3);
  write(SLOTS_USED, read(SLOTS_USED) + used);
}

/** The first bin by which the histogram has counted `rank` packets. */
export function binOfRank(histogram: usize, rank: f64): usize {
  let bin: usize = 0;
  for (let seen = load<u64>(histogram); f64(seen) < rank && bin < usize(BINS - 1); bin++)
    seen += load<u64>(histogram + (bin << 3), 8);
  return bin;
}
