import { describe, expect, test } from 'vitest';
import { loadScenario, record, simulate, solve, validate } from '../../dist/index.js';
import { json } from '../support/command.js';
import { reference, referenceScenario } from '../support/files.js';
import { sum } from '../support/model.js';

const near = (value) => (Array.isArray(value) ? value.map(near) : expect.closeTo(value, 6));
const quality = (mbps) => Math.log((mbps + 0.1) / 0.4) / 0.8;
const alone = (mbps, rest = {}) =>
  loadScenario({
    periods: 10,
    cells: [{ operator: 'A', region: 'x', arrivals: { rate: 1 }, channel: { mbps } }],
    ...rest,
  });

test.each(reference('abs-runs'))(
  'ABS agrees with the reference on $scenario',
  ({ scenario, qoe, hyperperiods, finalDebts }) => {
    expect(simulate(loadScenario(referenceScenario(scenario)))).toMatchObject({
      qoe: near(qoe),
      hyperperiods: hyperperiods.map((each) => ({ qoe: near(each.qoe), budgets: near(each.budgets) })),
      finalDebts: near(finalDebts),
    });
  },
);

test('without SIMD the scalar kernel gives the same run', () => {
  const result = json(['simulate', referenceScenario('mixed-channels')], {
    env: { ...process.env, BANDSHARE_KERNEL: 'scalar' },
  });
  expect(result).toMatchObject({ kernel: 'scalar', qoe: near(reference('abs-runs')[2].qoe) });
});

test('scores leave out the warm-up, and the list does not', () => {
  const whole = simulate(loadScenario('paper', { periods: 110, set: { warmup: 0 } }));
  const late = simulate(loadScenario('paper', { periods: 110, set: { warmup: 0.73 } }));
  expect(late.hyperperiods).toEqual(whole.hyperperiods);
  expect(late).toMatchObject({
    scoredPeriods: 30,
    exchanges: 2,
    qoe: near((20 * whole.hyperperiods[4].qoe + 10 * whole.hyperperiods[5].qoe) / 30),
  });
  expect(sum(whole.hyperperiods.flatMap(({ misses }) => misses))).toBe(
    sum(whole.clients.flat().map(({ misses }) => misses)),
  );
});

test('a falling step shrinks as stated, from any initial sharing', () => {
  const initialSharing = [
    [
      [15, 5],
      [0, 20],
    ],
    [
      [20, 0],
      [5, 15],
    ],
  ];
  const moves = (stepDecay) => {
    const set = {
      'cells.*.arrivals.rate': 1,
      'cells.0.clients': 2,
      'cells.3.clients': 2,
      'cells.*.channel.mbps': 100,
      'policies.abs': { stepSize: 1e-5, stepDecay, initialSharing },
    };
    const budgets = simulate(loadScenario('paper', { periods: 200, set })).hyperperiods.map((each) => each.budgets[0]);
    return { start: budgets[0], ratio: (budgets[9] - budgets[8]) / (budgets[1] - budgets[0]) };
  };
  expect(moves(0)).toEqual({ start: 15, ratio: expect.closeTo(1, 2) });
  expect(moves(0.5).ratio).toBeCloseTo(1 / 3, 2);
});

describe('the scores of given qualities', () => {
  /** One client, whose packets get these qualities in turn. */
  function scored(qualities, guarantee = {}) {
    const values = qualities.map((value) => [0.4 * Math.exp(0.8 * value) - 0.1]);
    const cells = [{ operator: 'A', region: 'x', arrivals: { rate: 1 }, channel: { model: 'recorded', values } }];
    return simulate(loadScenario({ guarantee, cells }), { policy: 'equal-split' });
  }

  test('a miss is more than 1e-9 below Qmin, and shortfall starts at Qmin + α', () => {
    const [[client]] = scored([0.3 - 2e-9, 0.3 - 0.5e-9, 0.304, 0.31]).clients;
    expect(client).toMatchObject({ packets: 4, misses: 1, shortfall: near(0.008 + 0.008 + 0.004) });
  });

  test('a missRate of 0.29 allows 29 misses in 100, though the product rounds below 29', () => {
    const satisfied = (misses) => scored(Array(100).fill(1).fill(0, 0, misses), { missRate: 0.29 }).satisfied;
    expect([satisfied(29), satisfied(30)]).toEqual([1, 0]);
  });

  test('shortfall where none is allowed has no ratio', () => {
    expect([0, 1].map((value) => scored([value], { missRate: 0 }).worstShortfallRatio)).toEqual([null, 0]);
  });

  test('the fifth percentile is the tenth lowest of 200', () => {
    expect(scored(Array.from({ length: 200 }, (_, place) => 2 - place / 100)).p5Quality).toBeCloseTo(0.1, 3);
  });

  test('idle clients are left out, and slots that no cell uses are not', () => {
    const cells = [
      { operator: 'A', region: 'x', arrivals: { rate: [1, 1, 0, 1] }, channel: { mbps: [9, 3, 5, 6] } },
      { operator: 'B', region: 'y', clients: 1, arrivals: { rate: 0 } },
    ];
    expect(simulate(loadScenario({ periods: 3, cells }), { policy: 'equal-split' })).toMatchObject({
      jainIndex: near(6 ** 2 / (3 * (9 + 1 + 4))),
      slotUse: near(1 / 4),
      clientQuality: near([1, 2, 2, 3, 3].map(quality)),
    });
  });
});

describe('the simple policies, against closed forms', () => {
  test('equal-split, and the scores', () => {
    expect(simulate(alone([2, 6]), { policy: 'equal-split' })).toMatchObject({
      qoe: near(quality(1) + quality(3)),
      jainIndex: near(0.8),
      slotUse: near(1),
      p5Quality: expect.closeTo(quality(1), 3),
      worstMissRate: 0,
    });
  });

  test('max-rate starves the weaker client', () => {
    expect(simulate(alone([2, 6]), { policy: 'max-rate' })).toMatchObject({
      qoe: near(quality(0) + quality(6)),
      worstMissRate: 1,
      worstShortfallRatio: near((0.308 - quality(0)) / 0.0004),
    });
  });

  test('proportional-fair shares time equally on steady channels, and rides varying ones', () => {
    expect(simulate(alone([2, 6], { periods: 500 }), { policy: 'proportional-fair' }).qoe).toBeCloseTo(
      quality(1) + quality(3),
      3,
    );
    const values = Array.from({ length: 400 }, (_, period) => (period % 2 ? [2, 8] : [8, 2]));
    const scenario = loadScenario({
      warmup: 0.5,
      cells: [{ operator: 'A', region: 'x', arrivals: { rate: 1 }, channel: { model: 'recorded', values } }],
    });
    expect(simulate(scenario, { policy: 'proportional-fair' }).qoe).toBeCloseTo(quality(8) + quality(0), 6);
  });

  test('proportional-fair weighs the past by its window', () => {
    const channel = {
      model: 'recorded',
      values: [
        [2, 6],
        [4, 4],
      ],
    };
    const cells = [{ operator: 'A', region: 'x', arrivals: { rate: 1 }, channel }];
    const scenario = loadScenario({ policies: { 'proportional-fair': { window: 4 } }, cells });
    // Rates of 1 and 3 leave means of 1/4 and 3/4. The next rates make 3 × mean + rate equal.
    expect(simulate(scenario, { policy: 'proportional-fair' }).qoe).toBeCloseTo(
      sum([1, 3, 2.75, 1.25].map(quality)) / 2,
      5,
    );
  });

  test('no-sharing is the no-sharing optimum', () => {
    expect(simulate(loadScenario(referenceScenario('mixed-channels')), { policy: 'no-sharing' }).qoe).toBeCloseTo(
      14.7275,
      3,
    );
  });

  test('fixed-sharing keeps its budgets', () => {
    const scenario = loadScenario('paper', {
      periods: 50,
      set: {
        'policies.fixed-sharing.sharing': [
          [
            [8, 12],
            [0, 20],
          ],
          [
            [20, 0],
            [12, 8],
          ],
        ],
      },
    });
    expect(simulate(scenario, { policy: 'fixed-sharing' })).toMatchObject({ budgets: [8, 32, 32, 8], exchanges: 0 });
  });
});

test('online-dynamic comes within 0.5% of the dynamic optimum when one operator always wants more', async () => {
  const scenario = loadScenario('paper', {
    periods: 3000,
    set: { 'cells.2.arrivals.rate': 0.3, 'cells.3.arrivals.rate': 0.5 },
  });
  const [played, { lower }] = [
    simulate(scenario, { policy: 'online-dynamic' }),
    await solve(scenario, { sharing: 'dynamic' }),
  ];
  expect(Math.abs(played.qoe / lower - 1)).toBeLessThan(0.005);
  expect(Math.abs(played.netLending[0][1])).toBeLessThan(0.05);
  expect(played.exchanges).toBe(1500);
});

test('online-dynamic borrows what a weak client needs for its guarantee', () => {
  const cell = (operator, mbps) => ({ operator, region: 'x', clients: 1, arrivals: { rate: 1 }, channel: { mbps } });
  const scenario = loadScenario({
    periods: 400,
    warmup: 0.5,
    balanceBound: 20,
    cells: [cell('A', 0.3), cell('B', 10)],
  });
  // With no debts it would lend: water-filling gives it 16.8 of the 40 slots.
  expect(simulate(scenario, { policy: 'online-dynamic' }).budgets[0]).toBeCloseTo(
    (20 * (0.4 * Math.exp(0.8 * (0.308 - 0.0004)) - 0.1)) / 0.3,
    1,
  );
});

test('online-dynamic lends up to ζ in either direction', () => {
  const cell = (operator, rate) => ({ operator, region: 'x', clients: 4, arrivals: { rate } });
  for (const [rates, lent] of [
    [[0, 1], 3],
    [[1, 0], -3],
  ]) {
    const cells = [cell('A', rates[0]), cell('B', rates[1])];
    const scenario = loadScenario({ periods: 400, warmup: 0.5, balanceBound: 3, cells });
    expect(Math.abs(simulate(scenario, { policy: 'online-dynamic' }).netLending[0][1] - lent)).toBeLessThan(0.2);
  }
});

const POLICIES = [
  'abs',
  'abs-plus',
  'no-sharing',
  'equal-split',
  'proportional-fair',
  'max-rate',
  'fixed-sharing',
  'online-dynamic',
  'abs-exact',
];

describe.each(POLICIES)('%s', (policy) => {
  const curves = {
    'cells.0.classes': [{ clients: 2, quality: { model: 'distortion', ceiling: 3, theta: 1.5 } }],
    'cells.1.quality': { gamma: 0.5 },
  };

  test.each([
    ['three-operators', {}],
    ['outages', {}],
    ['overloaded', {}],
    ['mixed-channels', curves],
  ])('keeps every hard rule on %s', async (name, set) => {
    const { checks } = await validate(loadScenario(referenceScenario(name), { set }), { policy });
    const hard = checks.filter(({ kind }) => kind === 'hard');
    expect(hard.map(({ name }) => name)).toEqual(expect.arrayContaining(['supply', 'budget', 'matched-optimum']));
    expect(hard.filter(({ holds }) => !holds)).toEqual([]);
  });

  test('cannot see the future, or the true rates', () => {
    const scenario = loadScenario('paper', { periods: 120 });
    const shorter = loadScenario(record(loadScenario('paper', { periods: 60 })));
    expect(simulate(shorter, { policy }).hyperperiods).toEqual(simulate(scenario, { policy }).hyperperiods.slice(0, 3));
  });
});

test('abs-plus arrives at once, keeps near the allowance, and follows a swap of the rates', () => {
  const swap = Object.fromEntries(
    [0.9, 0.1, 0.1, 0.9].map((rate, cell) => [`cells.${cell}.arrivals.changes`, [{ at: 3000, rate }]]),
  );
  const runs = [1, 2, 3, 4, 5].map(
    (seed) => simulate(loadScenario('paper', { seed, periods: 3800, set: swap }), { policy: 'abs-plus' }).hyperperiods,
  );
  const over = (first, last) => runs.flatMap((run) => run.slice(first - 1, last));
  const qoe = (window) => sum(window.map((each) => each.qoe)) / window.length;
  const light = (window, key) =>
    sum(window.map((each) => each[key][0] + each[key][3])) / sum(window.map(({ packets }) => packets[0] + packets[3]));
  expect(qoe(over(6, 15))).toBeGreaterThan(45.7);
  expect(light(over(6, 15), 'misses')).toBeLessThan(0.05);
  expect(qoe(over(51, 150))).toBeGreaterThan(45.7);
  expect(light(over(51, 150), 'shortfall')).toBeLessThan(2 * 0.0004);
  expect(qoe(over(171, 190))).toBeGreaterThan(45.2);
});

test('under gross overload abs-plus gives up little QoE for a guarantee that it cannot keep', async () => {
  const scenario = loadScenario('paper', { periods: 400, set: { 'cells.*.clients': 100 } });
  const { upper } = await solve(scenario, { guarantee: 'off' });
  expect(upper - simulate(scenario, { policy: 'abs-plus' }).qoe).toBeLessThan(0.003 * Math.abs(upper));
  // ABS runs up debts that it can never pay, and loses 9%.
  expect(upper - simulate(scenario).qoe).toBeGreaterThan(0.05 * Math.abs(upper));
});

test('abs-plus starves nobody when the guarantee is infeasible', () => {
  const scenario = loadScenario('paper', { periods: 1000, set: { 'cells.*.channel.mbps': 6 } });
  const [ours, unshared] = ['abs-plus', 'no-sharing'].map((policy) => simulate(scenario, { policy }));
  // With no guarantee the static optimum is 15.9, and no sharing scores -3.3.
  expect(ours.qoe).toBeGreaterThan(unshared.qoe + 13);
  expect(ours.worstMissRate).toBeLessThan(0.42);
});

test('the scores are those of the packets after the warm-up, among like and unlike clients', () => {
  const set = { warmup: 0.25, 'cells.1.channel': { model: 'levels', mbps: [3, 4, 10, 10, 10] } };
  const seen = [];
  let now = 0;
  const create = () => ({
    renegotiate(period) {
      now = period;
    },
    allocate({ count, packets, mbps, slots }, budget) {
      for (const client of packets.subarray(0, count)) {
        slots[client] = budget / count;
        if (now >= 50) seen.push(quality((slots[client] * mbps[client]) / 20));
      }
    },
  });
  const result = simulate(loadScenario('paper', { periods: 200, set }), { policy: { name: 'watched', create } });
  seen.sort((a, b) => a - b);
  expect(result.qoe).toBeCloseTo(sum(seen) / 150, 9);
  expect(result.missRate).toBe(seen.filter((value) => value < 0.3).length / seen.length);
  expect(result.p5Quality).toBeCloseTo(seen[Math.ceil(0.05 * seen.length) - 1], 3);
  expect(sum(result.clients.flat().map(({ packets }) => packets))).toBe(seen.length);
});

describe("abs-plus's memory", () => {
  const wide = (periods) =>
    loadScenario({
      periods,
      policies: { 'abs-plus': { memory: 100_000 } },
      cells: Array.from({ length: 1000 }, (_, region) => ({ operator: 'A', region, clients: 1 })),
    });

  test('is taken only for the periods played', () => {
    const scenario = wide(2);
    const before = process.memoryUsage().arrayBuffers;
    let during = Infinity;
    const onHyperperiod = () => {
      during = process.memoryUsage().arrayBuffers;
    };
    simulate(scenario, { policy: 'abs-plus', onHyperperiod });
    expect(during - before).toBeLessThan(50e6);
  });

  test('is refused where it could not be held', () => {
    expect(wide(64_000).periods).toBe(64_000);
    expect(() => wide(64_001)).toThrow(/policies\.abs-plus\.memory.*at most 64000/);
  });
});
