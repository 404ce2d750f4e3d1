import { expect, test } from 'vitest';
import { MissAllocator } from '../../dist/allocator/miss-allocator.js';
import { loadScenario } from '../../dist/index.js';
import { randomStream } from '../../dist/scenario/random.js';
import { networkOf } from '../../dist/scenario/scenario.js';
import { qualityOf, sum } from '../support/model.js';

const MODELS = [
  { model: 'log', gamma: 0.8, offsetMbps: 0.1, scaleMbps: 0.4 },
  { model: 'log', gamma: 1.6, offsetMbps: 0.1, scaleMbps: 0.6 },
  { model: 'distortion', ceiling: 3, theta: 1.5, offsetMbps: 0.2, exponent: 1 },
];
function networkWith(models) {
  const classes = models.map((quality, index) => ({ name: `class ${index}`, clients: 40, quality }));
  return networkOf(loadScenario({ cells: [{ operator: 'A', region: 'x', clients: 40 * models.length, classes }] }));
}

/** One curve that is no logarithm puts an allocator on its scalar path. */
const allocatorFor = (network) => new MissAllocator(network, () => network.guarantee);

function bisect(isAbove, low, high) {
  let [left, right] = [low, high];
  for (let step = 0; step < 50; step++) {
    if (isAbove((left + right) / 2)) right = (left + right) / 2;
    else left = (left + right) / 2;
  }
  return right;
}

const qualityAt = ({ model, mbps }, slots) => qualityOf(model, (slots * mbps) / 20);
const worth = (packet, slots) =>
  qualityAt(packet, slots) - packet.surcharge * slots - (qualityAt(packet, slots) < 0.3 - 1e-9 ? packet.penalty : 0);

function demand({ model, mbps, surcharge }, price) {
  const cost = ((price + surcharge) * 20) / mbps;
  const shifted = model.model === 'log' ? 1 / (model.gamma * cost) : Math.sqrt(model.theta / cost);
  return mbps === 0 ? 0 : ((shifted - model.offsetMbps) * 20) / mbps;
}

/** Tries every set of lifts. */
function bestByEnumeration(packets, budget) {
  const needs = packets.map((packet) => bisect((slots) => qualityAt(packet, slots) >= 0.3, 0, 100));
  let best = -Infinity;
  for (let lifts = 0; lifts < 2 ** packets.length; lifts++) {
    const floors = needs.map((need, place) => ((lifts >> place) & 1 ? need : 0));
    if (sum(floors) > budget) continue;
    const slotsAt = (log) => packets.map((packet, place) => Math.max(floors[place], demand(packet, Math.exp(log))));
    const slots = slotsAt(bisect((log) => sum(slotsAt(log)) <= budget, -30, 10));
    best = Math.max(best, sum(packets.map((packet, place) => worth(packet, slots[place]))));
  }
  return best;
}

test.each([1, 2, 3])('with %i kinds of curve, a period scores what the best set of lifts does', (kinds) => {
  const random = randomStream('misses');
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const allocator = allocatorFor(networkWith(MODELS.slice(0, kinds)));
  for (let trial = 0; trial < 600; trial++) {
    const packets = Array.from({ length: pick(0, 1, 3, 5, 6, 6) }, (_, place) => {
      const kind = trial % 2 ? 0 : pick(0, 1, 2) % kinds;
      return {
        client: 40 * kind + place,
        model: MODELS[kind],
        mbps: pick(0, 4, 10, 10, 10, 1 + 20 * random()),
        penalty: pick(0, 0.3, 0.3, 1000, 3 * random(), 0.1 * random()),
        surcharge: trial % 3 ? 0 : pick(0, 0.4, 2),
      };
    });
    const budget = pick(0, 20, 7 * random(), 7 * random(), 7 * random());
    for (const [place, { client, mbps, penalty, surcharge }] of packets.entries())
      allocator.stage(place, client, mbps, penalty, surcharge);
    allocator.solve(packets.length, budget);
    const slots = [...allocator.slots.subarray(0, packets.length)];
    expect(sum(slots)).toBeLessThanOrEqual(budget + 1e-10);
    expect(Math.min(0, ...slots)).toBe(0);
    const value = sum(packets.map((packet, place) => worth(packet, slots[place])));
    expect(value, `trial ${trial}`).toBeCloseTo(bestByEnumeration(packets, budget), 6);
  }
});

test('the SIMD kernel finds the price and the worth that the scalar search does, in cells of real size', () => {
  const random = randomStream('twins');
  const twins = [2, 3].map((kinds) => allocatorFor(networkWith(MODELS.slice(0, kinds))));
  for (let trial = 0; trial < 400; trial++) {
    const packets = Array.from({ length: 1 + (trial % 80) }, (_, client) => ({
      model: MODELS[Math.floor(client / 40)],
      mbps: trial % 3 ? 2 * 20 ** random() : 10,
      penalty: 10 ** (trial % 5 ? 2.5 * random() - 2 : 24 * random() - 14),
      surcharge: trial > 300 ? 0.5 * (client % 2) : 0,
    }));
    const budget = packets.length * (0.2 + random());
    const [simd, scalar] = twins.map((allocator) => {
      for (const [place, { mbps, penalty, surcharge }] of packets.entries())
        allocator.stage(place, place, mbps, penalty, surcharge);
      const price = allocator.solve(packets.length, budget);
      return { price, value: sum(packets.map((packet, place) => worth(packet, allocator.slots[place]))) };
    });
    expect(Math.abs(simd.price - scalar.price), `trial ${trial}`).toBeLessThanOrEqual(1e-7 * scalar.price);
    expect(Math.abs(simd.value - scalar.value), `trial ${trial}`).toBeLessThan(1e-6 + 1e-13 * Math.abs(scalar.value));
  }
});
