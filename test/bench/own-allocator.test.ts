import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { selectCases } from '../../dist/bench/cases/selection.js';
import { checkAllocator } from '../../dist/bench/own/check.js';
import { Host } from '../../dist/bench/own/host.js';
import { buildProgram, nameAllocators } from '../../dist/bench/own/program.js';
import { randomStream } from '../../dist/scenario/random.js';
import { installed, json } from '../support/command.js';
import { ROOT, reference, scratch } from '../support/files.js';

const file = scratch();
const example = (extension) => join(ROOT, `docs/examples/allocator.${extension}`);
const programOf = (path) => buildProgram({ label: 'mine', path }, file(''));
// The search for a smaller input ends by the clock, so on a slow machine it would find another.
beforeEach(() => void vi.spyOn(performance, 'now').mockReturnValue(0));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

async function check(path, filter = 'overloaded/27') {
  const warnings = [];
  const cases = selectCases(filter, [path], true).own.get(path);
  const checked = await checkAllocator(await programOf(path), cases, (message) => warnings.push(message));
  return { facts: checked.cases[0].facts, warnings };
}

let made = 0;
/** The example, with `after` run on its answer. */
const wrapped = (after) =>
  file(
    `mine${made++}.mjs`,
    `import exact from ${JSON.stringify(example('mjs'))};
     let calls = 0;
     export default (slots, mbps, debt, budget, v) => { let price = exact(slots, mbps, debt, budget, v); ${after}; return price; };`,
  );
const inC = (body) =>
  file(
    `mine${made++}.c`,
    `#include <stdio.h>
     double allocate(size_t count, double *slots, const double *mbps, const double *debt, double budget, double v) {
       for (size_t n = 0; n < count; n++) slots[n] = budget / count;
       ${body}; return 0; }`,
  );

/** Capacities, debts and budgets over many powers of ten, with zeros among them. */
function wildInputs() {
  const random = randomStream('wild');
  const wild = (low, high) => (random() < 0.15 ? 0 : 10 ** (low + (high - low) * random()));
  return Array.from({ length: 1000 }, (_, place) => {
    const column = (low, high) => new Float64Array(place % 23).map(() => wild(low, high));
    return { mbps: column(-4, 4), debt: column(-3, 12), budget: wild(-6, 6), v: 0.01 + wild(-2, 2) };
  });
}

const WILD = wildInputs();

async function expectExact(path) {
  const program = await programOf(path);
  const wild = { name: 'wild', path, inputs: async () => WILD };
  const warnings = [];
  const cases = [wild, ...selectCases('overloaded/27', [path], true).own.get(path)];
  await checkAllocator(program, cases, (message) => warnings.push(message));
  expect(warnings).toEqual([]);
  const host = new Host(program);
  await host.started();
  const wanted = reference('allocations');
  const inputs = wanted.map((each) => ({
    ...each,
    mbps: Float64Array.from(each.mbps),
    debt: Float64Array.from(each.debt),
  }));
  const answers = [];
  for await (const { slots } of host.answers(inputs)) answers.push([...slots]);
  await host.close();
  expect(answers).toEqual(wanted.map(({ slots }) => slots.map((share) => expect.closeTo(share, 7))));
}

test('the JavaScript example is exact', () => expectExact(example('mjs')));

test('TypeScript is loaded with what it imports', async () => {
  file('ts/equal.ts', 'export const equal = (budget: number, count: number): number => budget / count;');
  const source = `import { equal } from './equal.js';
    export default (slots: Float64Array, _m: unknown, _d: unknown, budget: number): void => { slots.fill(equal(budget, slots.length)); };`;
  const path = file('ts/mine.ts', source);
  const cases = selectCases('uniform/27', [path], true).own.get(path);
  const { files, cases: checked } = await checkAllocator(await programOf(path), cases, () => {});
  expect(checked[0].facts.qoeLoss).toBe(0);
  expect(files.map((each) => basename(each))).toEqual(expect.arrayContaining(['mine.ts', 'equal.ts']));
});

describe('a wrong answer is shown with the smallest input', () => {
  test.each([
    [
      'if (mbps.length > 4) slots[4] += 1',
      /spent 2 slots of a budget of 1\..*\n.*mbps = \[10, 10, 10, 10, 10\], debt = \[0, 0, 0, 0, 0\], budget = 1,/,
    ],
    ['if (mbps.includes(0)) slots[0] = NaN', /slots\[0\] NaN.*\n.*mbps = \[0\], debt = \[0\], budget = 1,/],
    ['if (debt.some((d) => d > 500)) slots[0] = -1', /negative.*\n.*mbps = \[10\], debt = \[1000000\]/],
    ['if (mbps.length === 27) null.x', /threw TypeError.*mine\d+\.mjs:3.*\n.*27 in all/],
    ['if (mbps.length === 0) process.exit(0)', /ended its process with code 0.*\n.*mbps = \[\]/],
    ['mbps.fill(3)', /changed `mbps`/],
    ['price = NaN', /returned NaN as the price/],
    ['price = Promise.resolve(1)', /returned a promise/],
    ['if (++calls === 300) slots[0] = NaN', /not when given this input alone/],
  ])('%s', (after, message) =>
    expect(check(wrapped(after))).rejects.toMatchObject({
      name: 'WrongAnswer',
      message: expect.stringMatching(message),
    }),
  );
});

test('a hang ends', async () => {
  const host = new Host(await programOf(wrapped('for (;;);')));
  await host.started();
  const input = { mbps: Float64Array.of(1), debt: Float64Array.of(0), budget: 1 };
  await expect(host.answers([input], 100).next()).rejects.toThrow(/gave no answer/);
  await host.close();
  expect(() => process.kill(host.pid, 0)).toThrow();
});

test('an approximate answer is given the QoE that it loses', async () => {
  // With equal channels and no debts, each of 27 clients gets half of its s slots, and s is from 0.9 to 1.5.
  const { facts, warnings } = await check(
    wrapped('slots.forEach((share, n) => { slots[n] = share / 2; })'),
    'uniform/27',
  );
  const lost = (s) => (27 / 0.8) * Math.log((s / 2 + 0.1) / (s / 4 + 0.1));
  expect(facts.qoeLoss).toBeGreaterThan(lost(1.1));
  expect(facts.qoeLoss).toBeLessThan(lost(1.2));
  expect(warnings).toEqual([expect.stringMatching(/approximate: QoE lost per solve reaches 19.*\n.*mbps = \[10\]/)]);
});

test('a wrong price and a stray print are warned of', async () => {
  const { facts, warnings } = await check(wrapped('price *= 2; if (calls++ === 0) console.log("hello")'));
  expect(facts.qoeLoss).toBe(0);
  expect(warnings).toEqual([
    expect.stringMatching(/printed "hello"/),
    expect.stringMatching(/price that does not clear/),
  ]);
});

test('a file that is no allocator is bad input', async () => {
  await expect(check(file('none.mjs', 'export const x = 1;'))).rejects.toThrow(/default export/);
  await expect(check(file('broken.mjs', 'export default ('))).rejects.toMatchObject({ name: 'InputError' });
  expect(() => nameAllocators([file('absent.c')], [])).toThrow(/no such file/);
  expect(() => nameAllocators([file('x.py', '')], [])).toThrow(/ending in/);
  expect(() => nameAllocators([file('a/x.c', ''), file('b/x.c', '')], [])).toThrow(/both be named x.c/);
  const paths = ['x.c', 'x.mjs', 'y.ts', 'simd.c'].map((name) => file(name, ''));
  expect(nameAllocators(paths, ['simd'])).toEqual(['x.c', 'x.mjs', 'y', 'simd.c']);
});

describe.skipIf(!installed('cc'))('C', () => {
  test.each([undefined, '-O2 -std=c99 -Wall -Wextra -Werror', '-Ofast -march=native', '-O1 -U__GNUC__'])(
    'the example is exact with CFLAGS=%s',
    async (flags) => {
      // The system's headers need __GNUC__, so only the example itself is told that it is absent.
      const plain = flags?.includes('GNUC');
      vi.stubEnv('CFLAGS', plain ? '-O1' : flags);
      const source = readFileSync(example('c'), 'utf8');
      await expectExact(plain ? file('plain.c', source.replaceAll('defined(__GNUC__)', '0')) : example('c'));
    },
  );

  test('faults are explained', async () => {
    vi.stubEnv('CFLAGS', '-O0');
    await expect(check(inC('if (count > 2) { puts("oops"); *(volatile int *)0 = 1; }'))).rejects.toThrow(
      /SIGSEGV.*\n.*mbps = \[10, 10, 10\][\s\S]*It printed:\noops/,
    );
    await expect(check(inC('slots[count] = 0'))).rejects.toThrow(/wrote outside/);
    await expect(check(inC('nonsense'))).rejects.toThrow(/does not compile with cc -O0[\s\S]*nonsense/);
    await expect(check(file('other.c', 'int other;'))).rejects.toThrow(/must define double allocate/);
    vi.stubEnv('CFLAGS', '--no-such-flag');
    await expect(check(example('c'))).rejects.toThrow(/Check CC and CFLAGS/);
    vi.stubEnv('CC', 'no-such-compiler');
    await expect(check(example('c'))).rejects.toThrow(/"no-such-compiler" cannot be run/);
  });

  test('the command times it beside the built-in ones, on the same inputs', () => {
    const { results, periodMs } = json([
      'bench',
      '--allocator',
      file('my-simd.c', readFileSync(example('c'))),
      '--filter',
      'simd/mixed/27',
    ]);
    const [simd, own] = results;
    expect(own).toMatchObject({
      name: 'my-simd/mixed/27',
      digest: simd.digest,
      qoeLoss: 0,
      ratioToSimd: own.medianNs / simd.medianNs,
    });
    expect([periodMs, own.meanNs > 0, own.worstNs >= own.p99Ns]).toEqual([20, true, true]);
  });
});
