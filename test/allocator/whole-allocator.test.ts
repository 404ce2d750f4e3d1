import { expect, test } from 'vitest';
import { MissAllocator } from '../../dist/allocator/miss-allocator.js';
import { allocate } from '../../dist/index.js';
import { PAPER_GUARANTEE } from '../../dist/model/guarantee.js';
import { Projector } from '../../dist/model/projection.js';
import { Curve, PAPER_QUALITY } from '../../dist/model/quality.js';
import { budgetOf, sharingExcess } from '../../dist/model/sharing.js';
import { withWholeLoans } from '../../dist/model/whole-loans.js';
import { randomStream } from '../../dist/scenario/random.js';
import { seeds } from '../support/random-scenario.js';

const CURVES = [
  PAPER_QUALITY,
  { ...PAPER_QUALITY, gamma: 1.3, scaleMbps: 0.3 },
  { model: 'distortion', ceiling: 3, theta: 1.5, offsetMbps: 0.2, exponent: 1 },
].map((model) => new Curve(model));

function draw(seed) {
  const random = randomStream('whole', seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const each = (make) => Array.from({ length: count }, make);
  const count = pick(1, 2, 3, 5, 8);
  const [alike, oneCurve] = [random() < 0.4, random() < 0.6];
  const slotsPerPeriod = pick(4, 20, 60);
  return {
    slotsPerPeriod,
    budget: pick(0, 0.5, 3 - 1e-12, random() * slotsPerPeriod, random() * 0.3 * slotsPerPeriod),
    mbps: each(() => (alike ? 10 : pick(0, 1e-9, 4, 1 + 30 * random(), 1 + 5 * random()))),
    debt: each(() => pick(0, 0.3, 3 * random(), 1000 * random())),
    quality: each(() => (oneCurve ? CURVES[0] : pick(...CURVES))),
    v: pick(1, 0.01, 7),
  };
}

/** The best total for each number of slots up to `most`, over every way to split them. */
function bestTotals(count, most, worth) {
  let best = new Array(most + 1).fill(0);
  for (let packet = 0; packet < count; packet++) {
    const own = best.map((_, slots) => worth(packet, slots));
    best = best.map((_, total) =>
      Math.max(...own.slice(0, total + 1).map((value, slots) => value + best[total - slots])),
    );
  }
  return best;
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

test('RA in whole slots matches enumeration, and its price is the worth of one more slot', () => {
  for (const seed of seeds(1500)) {
    const request = draw(seed);
    const { budget, mbps, debt, quality, v, slotsPerPeriod } = request;
    const worth = (n, slots) => {
      const got = quality[n].quality((slots * mbps[n]) / slotsPerPeriod);
      return v * got - debt[n] * Math.max(0, 0.308 - got);
    };
    const most = Math.floor(budget + 1e-9);
    const best = bestTotals(mbps.length, most + 1, worth);
    const { slots, price } = allocate({ ...request, wholeSlots: true });
    expect(slots.every((own) => Number.isInteger(own) && own >= 0) && sum(slots) <= most, `seed ${seed}`).toBe(true);
    expect(sum(slots.map((own, n) => worth(n, own))), `seed ${seed}`).toBeCloseTo(best[most], 8);
    expect(price, `seed ${seed}`).toBeCloseTo(best[most + 1] - best[most], 8);
  }
});

test('RA in whole slots spends vast budgets and dead channels without a long search', () => {
  const whole = (request) => allocate({ ...request, wholeSlots: true });
  expect(whole({ budget: 1e12, mbps: [10, 10] }).slots).toEqual([5e11, 5e11]);
  expect(whole({ budget: 1e9, mbps: [1e-60, 0] }).slots).toEqual([1e9, 0]);
  expect(whole({ budget: 5, mbps: [] })).toEqual({ slots: [], price: 0 });
  expect(() => whole({ budget: 1e13, mbps: [10] })).toThrow(/With wholeSlots, give at most/);
});

test('one period under the miss guarantee matches enumeration in whole slots', () => {
  for (const seed of seeds(1500)) {
    const { budget, mbps, debt: penalty, quality: curves, slotsPerPeriod } = draw(seed);
    const worth = (n, slots) => {
      const got = curves[n].quality((slots * mbps[n]) / slotsPerPeriod);
      return got - (got < 0.3 - 1e-9 ? penalty[n] : 0);
    };
    const network = { curves, slotsPerPeriod, guarantee: PAPER_GUARANTEE, wholeSlots: true };
    const allocator = new MissAllocator(network, () => network.guarantee, mbps.length);
    allocator.leastGain = 0;
    for (const n of mbps.keys()) allocator.stage(n, n, mbps[n], penalty[n]);
    allocator.solve(mbps.length, budget);
    const slots = [...allocator.slots];
    const most = Math.floor(budget + 1e-9);
    expect(slots.every(Number.isInteger) && sum(slots) <= most, `seed ${seed}`).toBe(true);
    const best = bestTotals(mbps.length, most, worth)[most];
    expect(sum(slots.map((own, n) => worth(n, own))), `seed ${seed}`).toBeCloseTo(best, 8);
  }
});

test('whole loans stay in Ω, waste no slot and move no budget far', () => {
  for (const seed of seeds(200)) {
    const random = randomStream('loans', seed);
    const [operators, regions] = [2 + (seed % 4), 1 + (seed % 5)];
    const balanceBounds = new Float64Array(operators ** 2).fill([0, 0.001, 1.5][seed % 3]);
    const limits = { operators, regions, slotsPerPeriod: 10, balanceBounds };
    const sharing = Float64Array.from({ length: regions * operators ** 2 }, () => 10 + 12 * random());
    new Projector(limits).project(sharing);
    const whole = withWholeLoans(limits, sharing, true);
    expect(sharingExcess(limits, whole)).toEqual({ negative: 0, overLent: 0, imbalance: 0 });
    expect(whole.every(Number.isInteger) && sum([...whole])).toBe(10 * regions * operators);
    const moves = Array.from({ length: regions * operators }, (_, cell) => {
      const [before, after] = [sharing, whole].map((each) =>
        budgetOf(operators, each, Math.floor(cell / operators), cell % operators),
      );
      return Math.abs(after - before);
    });
    expect(Math.max(...moves)).toBeLessThanOrEqual(operators - 1);
  }
});
