// What one client keeps when it buys whole slots for each packet.

import { kneeQuality, missThreshold, SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { wholeDemand, wholeSlotsFor } from '../../model/whole-slots.js';
import { cvar } from '../guarantees/cvar.js';
import { choosesAlpha, hasFixedKnee } from '../guarantees/rules.js';
import { packetsOfClient } from '../problem/packets.js';
import type { Problem } from '../problem/problem.js';

/** What the client is charged, and the most that it may buy. */
interface WholeOffer {
  /** Of a slot for this packet; above 0. */
  priceOf(packet: number): number;
  /** μ: the charge for a unit of shortfall. One below 0 counts as 0. */
  readonly weight: number;
  /** No packet gets more slots. */
  readonly most: number;
}

export interface WholeResponse {
  /** The maximum of Σ (Q − price · slots) + μ · (allowance − Σ shortfall). */
  readonly surplus: number;
  /** The size of the sums, for the margin on rounding. */
  readonly size: number;
  /** Qmin + α at that maximum. */
  readonly knee: number;
}

/** Past this many corners for each packet, and a few more, slots are so fine that real-valued ones bound them well. */
const MOST_CORNERS = { each: 20, more: 2000 };

/** Under `cvar`, no α lets a packet fall below Qmin unless missRate × packets is above 1. */
function allowsNoMiss(problem: Problem, client: number): boolean {
  const { terms, packets } = problem;
  return choosesAlpha(problem) && terms[client].guarantee.missRate * packetsOfClient(packets, client).length <= 1;
}

/** The least rate of any of a client's packets: with less, its shortfall alone would break the guarantee. */
export function leastRate(problem: Problem, client: number): number {
  const { curve, guarantee, allowance } = problem.terms[client];
  if (allowsNoMiss(problem, client)) return curve.rateFor(guarantee.minQuality - SHORTFALL_TOLERANCE);
  if (!hasFixedKnee(problem)) return 0;
  return curve.rateFor(kneeQuality(guarantee) - allowance - SHORTFALL_TOLERANCE);
}

/**
 * Under `hinge`: the most shortfall that a client can have within its allowance. Only so many packets can each be a slot
 * short of the knee, and none can be further short than its least rate allows.
 */
export function usableAllowance(problem: Problem, client: number): number {
  const { network, packets } = problem;
  const { curve, guarantee, allowance } = problem.terms[client];
  const knee = kneeQuality(guarantee);
  const [kneeMbps, leastMbps] = [curve.rateFor(knee), leastRate(problem, client)];
  let [smallest, largest] = [Infinity, 0];
  for (const packet of packetsOfClient(packets, client)) {
    const mbpsPerSlot = packets.mbps[packet] / network.slotsPerPeriod;
    const [least, need] = [wholeSlotsFor(leastMbps, mbpsPerSlot), wholeSlotsFor(kneeMbps, mbpsPerSlot)];
    if (need === Infinity) return allowance;
    if (least >= need) continue;
    smallest = Math.min(smallest, knee - curve.quality((need - 1) * mbpsPerSlot));
    largest = Math.max(largest, knee - curve.quality(least * mbpsPerSlot));
  }
  return smallest > 0
    ? Math.min(allowance, Math.floor((allowance + 2 * SHORTFALL_TOLERANCE) / smallest) * largest)
    : allowance;
}

/** A packet's worth is concave. So it buys freely, or else stops below the knee, or at the first slot past it. */
function atFixedKnee(problem: Problem, client: number, { priceOf, weight, most }: WholeOffer): WholeResponse {
  const { network, packets } = problem;
  const { curve, guarantee } = problem.terms[client];
  const knee = kneeQuality(guarantee);
  const kneeMbps = hasFixedKnee(problem) && weight > 0 ? curve.rateFor(knee) : 0;
  const leastMbps = leastRate(problem, client);
  let surplus = kneeMbps > 0 ? weight * (usableAllowance(problem, client) + SHORTFALL_TOLERANCE) : 0;
  let size = surplus;
  for (const packet of packetsOfClient(packets, client)) {
    const price = priceOf(packet);
    const mbpsPerSlot = packets.mbps[packet] / network.slotsPerPeriod;
    const least = Math.min(most, wholeSlotsFor(leastMbps, mbpsPerSlot));
    const need = wholeSlotsFor(kneeMbps, mbpsPerSlot);
    let slots = Math.max(least, Math.min(most, wholeDemand(curve, mbpsPerSlot, price)));
    let best = -Infinity;
    if (slots < need) {
      slots = Math.max(least, Math.min(most, need - 1, wholeDemand(curve, mbpsPerSlot, price / (1 + weight))));
      if (need <= most) best = curve.quality(need * mbpsPerSlot) - price * need;
      size += weight;
    }
    const quality = curve.quality(slots * mbpsPerSlot);
    best = Math.max(best, quality - price * slots - (slots < need ? weight * (knee - quality) : 0));
    surplus += best;
    size += Math.abs(best);
  }
  return { surplus, size, knee };
}

/** Under `exact` it misses the packets that are dearest to lift, as many as it may. `weight` is 1 if it must lift some. */
export function wholeLiftResponse(
  problem: Problem,
  client: number,
  { priceOf, most }: Omit<WholeOffer, 'weight'>,
): Omit<WholeResponse, 'knee'> & { readonly weight: number } {
  const { network, packets } = problem;
  const { curve, guarantee, allowance } = problem.terms[client];
  const liftMbps = curve.rateFor(missThreshold(guarantee));
  const liftCosts: number[] = [];
  let [surplus, size, missesLeft] = [0, 0, allowance];
  for (const packet of packetsOfClient(packets, client)) {
    const price = priceOf(packet);
    const mbpsPerSlot = packets.mbps[packet] / network.slotsPerPeriod;
    const worthOf = (slots: number): number => curve.quality(slots * mbpsPerSlot) - price * slots;
    const [slots, need] = [
      Math.min(most, wholeDemand(curve, mbpsPerSlot, price)),
      wholeSlotsFor(liftMbps, mbpsPerSlot),
    ];
    const free = worthOf(slots);
    surplus += free;
    size += Math.abs(free);
    if (need > most) missesLeft--;
    else if (slots < need) liftCosts.push(free - worthOf(need));
  }
  const lifted = Float64Array.from(liftCosts)
    .sort()
    .subarray(0, Math.max(0, liftCosts.length - Math.max(0, missesLeft)));
  const cost = lifted.reduce((sum, each) => sum + each, 0);
  return { surplus: surplus - cost, size: size + cost, weight: Math.sign(lifted.length) };
}

/** A client that may buy parts of slots keeps no less. It chooses its own μ. */
function inRealSlots(problem: Problem, client: number, { priceOf }: WholeOffer): WholeResponse {
  const { network, packets } = problem;
  const costs = Float64Array.from(
    packetsOfClient(packets, client),
    (packet) => (priceOf(packet) * network.slotsPerPeriod) / packets.mbps[packet],
  );
  const terms = problem.terms[client];
  const { surplus, weight, knee = terms.guarantee.minQuality } = cvar.respond(costs, terms);
  return { surplus: surplus + weight * SHORTFALL_TOLERANCE, size: Math.abs(surplus) + weight, knee };
}

/**
 * Under `cvar` the client chooses its knee too. As the knee rises past a packet's quality, the packet's surplus falls
 * at the rate μ until one more slot pays, and is then level up to that slot's quality. The allowance grows all the
 * while. The sum is piecewise linear, so it is highest at Qmin or where some packet starts to fall.
 */
function atBestKnee(problem: Problem, client: number, offer: WholeOffer): WholeResponse {
  const { priceOf, weight, most } = offer;
  const { network, packets } = problem;
  const { curve, guarantee } = problem.terms[client];
  const { minQuality, missRate } = guarantee;
  const own = packetsOfClient(packets, client);
  const tail = missRate * own.length;
  const slotsAt = (packet: number, price: number): number =>
    Math.min(most, wholeDemand(curve, packets.mbps[packet] / network.slotsPerPeriod, price));
  const lasts = Float64Array.from(own, (packet) => slotsAt(packet, priceOf(packet) / (1 + weight)));
  const tops = lasts.map((slots, k) => curve.quality((slots * packets.mbps[own[k]]) / network.slotsPerPeriod));
  // Above this knee, so many packets fall for good that the sum only falls.
  const highest = tail > 0 ? tops.slice().sort()[Math.min(own.length, Math.ceil(tail)) - 1] : minQuality;
  const leastMbps = curve.rateFor(minQuality);
  const [starts, stops]: number[][] = [[], []];
  let surplus = weight * SHORTFALL_TOLERANCE;
  let size = 0;
  for (const [k, packet] of own.entries()) {
    const price = priceOf(packet);
    const mbpsPerSlot = packets.mbps[packet] / network.slotsPerPeriod;
    let slots = Math.max(slotsAt(packet, price), Math.min(lasts[k], wholeSlotsFor(leastMbps, mbpsPerSlot) - 1));
    let quality = curve.quality(slots * mbpsPerSlot);
    surplus += quality - price * slots;
    size += Math.abs(quality) + price * slots;
    for (; quality < Math.max(highest, minQuality); slots++) {
      if (starts.push(quality) > MOST_CORNERS.each * own.length + MOST_CORNERS.more)
        return inRealSlots(problem, client, offer);
      if (slots >= lasts[k]) break;
      const next = curve.quality((slots + 1) * mbpsPerSlot);
      stops.push(quality + (price - (next - quality)) / weight);
      quality = next;
    }
  }
  const [rising, ending] = [starts, stops].map((points) => Float64Array.from(points).sort());
  let best = { room: -Infinity, knee: minQuality };
  let [started, stopped, falling, fallen] = [0, 0, 0, 0];
  for (let knee = minQuality; ; knee = Math.min(highest, rising[started] ?? Infinity)) {
    for (; rising[started] <= knee; falling++) fallen += rising[started++];
    for (; ending[stopped] <= knee; falling--) fallen -= ending[stopped++];
    const room = tail * (knee - minQuality) - (falling * knee - fallen);
    if (room > best.room) best = { room, knee };
    if (!(knee < highest)) break;
  }
  return { surplus: surplus + weight * best.room, size: size + weight * (1 + starts.length), knee: best.knee };
}

export function wholeResponse(problem: Problem, client: number, offer: WholeOffer): WholeResponse {
  const choosesKnee = choosesAlpha(problem) && offer.weight > 0 && !allowsNoMiss(problem, client);
  return (choosesKnee ? atBestKnee : atFixedKnee)(problem, client, offer);
}
