// An allocator to start from: bandshare bench --allocator allocator.mjs
//
// It shares `budget` slots so as to maximise the sum of v·Q − debt·max(0, 0.308 − Q), where a packet's quality is
// Q = ln((slots·mbps/20 + 0.1) / 0.4) / 0.8. The best answer has a water level: counting its `shift`, each packet
// gets the level, or more if it is in debt and below its knee. Bisection finds the level that spends the budget.

const GAIN = 1 / 0.8;
/** A packet's shift is this over its Mbit/s: the curve's offset of 0.1 Mbit/s, in slots. */
const SHIFT = 0.1 * 20;
/** Slots plus shift at the knee, where Q = 0.308, as a multiple of the shift. */
const KNEE = (0.4 * Math.exp(0.8 * 0.308)) / 0.1;
const LEAST_MBPS = 1e-100;

function slotsAt(level, mbps, debt, v) {
  if (mbps < LEAST_MBPS) return 0;
  const shift = SHIFT / mbps;
  return Math.max(0, Math.max(level, Math.min(level * (1 + debt / v), KNEE * shift)) - shift);
}

/** Writes every packet's share into `slots`, and returns the price: the worth of one more slot. */
export default function allocate(slots, mbps, debt, budget, v) {
  const count = mbps.length;
  // At `low` nobody takes a slot, and at `high` one packet alone takes them all.
  let low = Infinity;
  let high = Infinity;
  for (let n = 0; n < count; n++) {
    if (mbps[n] < LEAST_MBPS) continue;
    low = Math.min(low, SHIFT / mbps[n] / (1 + debt[n] / v));
    high = Math.min(high, SHIFT / mbps[n] + budget);
  }
  while (high > low * (1 + 1e-13)) {
    const level = Math.sqrt(low) * Math.sqrt(high);
    let used = 0;
    for (let n = 0; n < count; n++) used += slotsAt(level, mbps[n], debt[n], v);
    if (used > budget) high = level;
    else low = level;
  }
  for (let n = 0; n < count; n++) slots[n] = slotsAt(low, mbps[n], debt[n], v);
  return (v * GAIN) / low;
}
