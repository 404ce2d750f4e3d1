import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BisectionAllocator } from '../../dist/bench/baselines/bisection.js';
import { Allocator, allocate, InputError } from '../../dist/index.js';
import { ROOT, reference } from '../support/files.js';
import { qualityOf, sum } from '../support/model.js';

const error = (got, wanted) => Math.abs(got - wanted) / Math.max(1, Math.abs(wanted));
const worstError = (got, wanted) =>
  Math.max(error(got.price, wanted.price), ...wanted.slots.map((slots, n) => error(got.slots[n], slots)));
const power = (low, high) => fc.integer({ min: 100 * low, max: 100 * high }).map((exponent) => 10 ** (exponent / 100));
const orZero = (values) => fc.oneof({ arbitrary: fc.constant(0), weight: 1 }, { arbitrary: values, weight: 4 });
const requests = fc
  .record({
    clients: fc.array(fc.tuple(orZero(power(-1, 3)), orZero(power(-2, 5))), { maxLength: 40 }),
    budget: orZero(power(-3, 3)),
    v: power(-1, 1),
  })
  .map(({ clients, ...rest }) => ({
    ...rest,
    mbps: clients.map(([mbps]) => mbps),
    debt: clients.map(([, debt]) => debt),
  }));

describe.each(['simd', 'scalar'] as const)('the %s kernel', (kernel) => {
  test('agrees with every reference allocation to 1e-9', () => {
    for (const wanted of reference('allocations'))
      expect(worstError(allocate({ ...wanted, kernel }), wanted)).toBeLessThan(1e-9);
  });

  test('gives the least price when every packet sits on its knee', () => {
    const knee = 0.4 * Math.exp(0.8 * 0.308);
    for (const count of [1, 2, 7, 27, 500]) {
      const { price } = allocate({
        budget: count * 2 * (knee - 0.1),
        mbps: Array(count).fill(10),
        debt: Array(count).fill(3),
        kernel,
      });
      expect(price).toBeCloseTo(1 / (0.8 * 2 * knee), 9);
    }
  });

  test('solves a batch as it would solve each problem', () => {
    const allocator = new Allocator({ capacity: 400, kernel });
    fc.assert(
      fc.property(fc.array(requests, { maxLength: 8 }), (batch) => {
        const prices = new Float64Array(batch.length);
        allocator.mbps.set(batch.flatMap(({ mbps }) => mbps));
        allocator.debt.set(batch.flatMap(({ debt }) => debt));
        allocator.solveMany(
          batch.map(({ mbps }) => mbps.length),
          batch.map(({ budget }) => budget),
          2,
          prices,
        );
        const alone = batch.map((request) => allocate({ ...request, v: 2, kernel }));
        const slots = alone.flatMap((answer) => answer.slots);
        expect([...prices]).toEqual(alone.map(({ price }) => price));
        expect([...allocator.slots.subarray(0, slots.length)]).toEqual(slots);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test('allocates no memory per call', () => {
    const program = `
      import { PerformanceObserver } from 'node:perf_hooks';
      import { Allocator } from './dist/allocator/allocator.js';
      const allocator = new Allocator({ capacity: 27, kernel: '${kernel}' });
      for (let n = 0; n < 27; n++) { allocator.mbps[n] = 2 + n; allocator.debt[n] = n % 3; }
      const calls = (count) => { for (let k = 0; k < count; k++) allocator.solve(27, 10.5 + (k & 15), 1); };
      for (let k = 0; k < 200; k++) calls(1000);
      await new Promise((done) => setTimeout(done, 200));
      calls(1000); gc();
      await new Promise((done) => setTimeout(done, 50));
      let collections = 0;
      new PerformanceObserver((list) => { collections += list.getEntries().length; }).observe({ entryTypes: ['gc'] });
      calls(1e6);
      await new Promise((done) => setTimeout(done, 50));
      console.log(collections);`;
    // One boxed number a call would fill this 1 MB nursery a dozen times.
    const flags = ['--expose-gc', '--max-semi-space-size=1', '--no-concurrent-recompilation', '--input-type=module'];
    expect(
      spawnSync(process.execPath, [...flags, '-e', program], { cwd: ROOT, encoding: 'utf8' }).stdout.trim(),
    ).toMatch(/^[01]$/);
  });
});

test('the two kernels agree, and spend the budget', () => {
  fc.assert(
    fc.property(requests, (request) => {
      const simd = allocate({ ...request, kernel: 'simd' });
      expect(worstError(simd, allocate({ ...request, kernel: 'scalar' }))).toBeLessThan(1e-9);
      expect(error(sum(simd.slots), request.mbps.some((mbps) => mbps > 0) ? request.budget : 0)).toBeLessThan(1e-10);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('on a curve that is no logarithm, moving slots between two packets never gains', () => {
  const models = fc.constantFrom([1.5, 1], [2, 2.5], [-2, -0.5]).map(([theta, exponent]) => ({
    model: 'distortion',
    ceiling: theta > 0 ? 3 : -1,
    theta,
    exponent,
    offsetMbps: 0.2,
  }));
  fc.assert(
    fc.property(requests, models, (request, quality) => {
      const { slots } = allocate({ ...request, quality });
      const worth = (n, given) => {
        const value = qualityOf(quality, (given * request.mbps[n]) / 20);
        return request.v * value - request.debt[n] * Math.max(0, 0.308 - value);
      };
      const step = 1e-4 * request.budget;
      const gain = Math.max(0, ...slots.map((given, n) => worth(n, given + step) - worth(n, given)));
      const loss = Math.min(
        ...slots.map((given, n) => (given >= step && step > 0 ? worth(n, given) - worth(n, given - step) : Infinity)),
      );
      expect(gain).toBeLessThanOrEqual(loss * (1 + 1e-6) + 1e-9);
      if (request.mbps.some((mbps) => mbps > 0)) expect(error(sum(slots), request.budget)).toBeLessThan(1e-9);
    }),
    { seed: 2, numRuns: 500 },
  );
});

test('the bisection baseline is as accurate as the reference asks', () => {
  for (const wanted of reference('allocations').filter(
    ({ mbps, budget }) => mbps.length > 0 && budget > 0.1 && mbps.every((rate) => rate > 0.01),
  )) {
    const [baseline, slots] = [new BisectionAllocator(wanted.mbps.length), new Float64Array(wanted.mbps.length)];
    baseline.allocateInto(
      slots,
      Float64Array.from(wanted.mbps),
      Float64Array.from(wanted.debt),
      wanted.budget,
      wanted.v,
    );
    expect(Math.max(...wanted.slots.map((given, n) => error(slots[n], given)))).toBeLessThan(1e-9);
  }
});

test('allocate takes other settings, and refuses bad ones by name', () => {
  expect(allocate({ budget: 3, mbps: [4], slotsPerPeriod: 8, quality: { gamma: 2 } }).price).toBeCloseTo(
    1 / (2 * (3 + 0.2)),
    12,
  );
  expect(() => allocate({ budget: 1, mbps: [1, Number.NaN], debt: [0, 0], v: 1 })).toThrow(/mbps\[1\] is NaN/);
  expect(() => allocate({ budget: -1, mbps: [1] })).toThrow(InputError);
  expect(() => allocate({ budget: 1, mbps: [1], debt: [] })).toThrow(/one debt for each/);
  expect(() => new Allocator({ capacity: 2 }).solve(3, 1, 1)).toThrow(RangeError);
});

test('up to three packets, which the SIMD kernel solves without a search, agree with the scalar kernel', () => {
  const few = requests.map(({ mbps, debt, ...rest }) => {
    const count = 1 + (mbps.length % 3);
    return { ...rest, mbps: mbps.slice(0, count), debt: debt.slice(0, count) };
  });
  fc.assert(
    fc.property(few, fc.constantFrom(-3, 0.3, 2), (request, minQuality) => {
      const [simd, scalar] = ['simd', 'scalar'].map((kernel) =>
        allocate({ ...request, guarantee: { minQuality }, kernel }),
      );
      expect(worstError(simd, scalar)).toBeLessThan(1e-9);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
