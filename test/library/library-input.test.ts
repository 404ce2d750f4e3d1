import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { networkOf } from '../../dist/scenario/scenario.js';
import { unexportedTypes } from '../support/declarations.js';

const { allocate, compare, formatStudy, frontier, InputError, loadScenario, project, simulate, solve, sweep } = library;
const scenario = loadScenario('paper', { periods: 2 });
const request = { budget: 5, mbps: [10, 3] };
const DISTORTION = { model: 'distortion', ceiling: 3, theta: 2, offsetMbps: 0.3, exponent: 0.5 };

test('allocate uses the curves that it is handed', () => {
  const network = networkOf(loadScenario('paper', { set: { quality: DISTORTION } }));
  const [curve] = network.curves;
  const expected = allocate({ ...request, quality: DISTORTION });
  expect(expected.slots[0]).not.toBeCloseTo(allocate(request).slots[0], 1);
  for (const handed of [{ quality: curve }, { quality: structuredClone(curve) }, { curve }, network])
    expect(allocate({ ...request, ...handed })).toEqual(expected);

  // At the optimum, one more slot is worth the price to either packet by its own curve.
  const curves = [curve, networkOf(scenario).curves[0]];
  const { slots, price } = allocate({ ...request, quality: curves });
  for (const [n, mbps] of request.mbps.entries())
    expect((curves[n].slope((slots[n] * mbps) / 20) * mbps) / 20).toBeCloseTo(price, 9);
});

test.each([
  [() => allocate({ ...request, quality: [{}] }), /one for each packet/],
  [() => allocate({ ...request, debt: 2 }), /list of numbers/],
  [() => allocate(), /Give an object/],
  [() => project({ point: [1, 2] }), /\[region\]\[from\]\[to\]/],
  [() => simulate('paper'), /loadScenario/],
  [() => compare(scenario, { policies: 'abs' }), /Give a list/],
  [() => frontier(scenario, { policy: 'abs' }), /"policies"/],
  [() => solve(scenario, { gap: 'small' }), /Give a number/],
  [() => sweep({}, {}), /out is missing/],
  [() => formatStudy(compare(scenario), 'csv'), /await it first/],
])('a wrong shape, or a misspelt key in a later function, is refused: %#', async (call, message) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('other extra keys go on working', () => {
  const extras = { label: 'a', id: 3, count: 2, slots: [], speed: 1, price: 0 };
  expect(allocate({ ...request, ...extras, debt: [0, 0], debts: 'mine' })).toEqual(allocate(request));
  expect(simulate(loadScenario('paper', { periods: 2, ...extras }), extras).qoe).toBe(simulate(scenario).qoe);
});

test('every type that an export mentions is exported by src/index.ts', () => {
  expect(unexportedTypes()).toEqual([]);
});
