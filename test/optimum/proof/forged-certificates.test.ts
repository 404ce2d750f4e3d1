// Each forgery gets past every guard of proof/ but one. Where a claim is made, a schedule that is worked out here refutes it.
import { describe, expect, test } from 'vitest';
import { loadScenario, solve, verify } from '../../../dist/index.js';
import { poseProblem } from '../../../dist/optimum/problem/pose.js';
import { audit } from '../../../dist/optimum/proof/audit.js';
import { fingerprintOf } from '../../../dist/optimum/proof/fingerprint.js';
import { usableAllowance } from '../../../dist/optimum/proof/whole-response.js';
import { verificationTable } from '../../../dist/report/tables/verification-table.js';
import { randomStream } from '../../../dist/scenario/random.js';
import { LIFT_MBPS, quality } from '../../support/problems.js';

/** The worth of one more slot to a packet that has this rate. */
const slope = (mbps, mbpsPerSlot) => mbpsPerSlot / 0.8 / (mbps + 0.1);

/** Operators A, B… in one region. Each is given by `[period][client]`: the rate from one slot, or null for no packet. */
function network(operators, { slotsPerPeriod = 2, missRate = 0, alpha = 0.008, classes, ...rest } = {}) {
  const cells = operators.map((rates, operator) => ({
    operator: 'AB'[operator],
    region: 'x',
    clients: rates[0].length,
    classes,
    arrivals: { model: 'recorded', values: rates.map((row) => row.map((rate) => (rate === null ? 0 : 1))) },
    channel: { model: 'recorded', values: rates.map((row) => row.map((rate) => (rate ?? 1) * slotsPerPeriod)) },
  }));
  const guarantee = { minQuality: 0.3, missRate, alpha };
  const periods = operators[0].length;
  return loadScenario({ periods, warmup: 0, slotsPerPeriod, balanceBound: 0, guarantee, cells, ...rest });
}

function certificate(scenario, sharing, guarantee, stated) {
  const { name, seed, periods } = scenario;
  const fingerprint = fingerprintOf(poseProblem(scenario, { sharing: 'none', guarantee }));
  const header = { version: 1, scenario: name, seed, periods, fingerprint, sharing, guarantee };
  return { ...header, status: 'limit', gap: 1e-4, lower: null, upper: null, ...stated };
}

const refusals = (scenario, stated) => verify(scenario, stated).checks.filter(({ holds }) => !holds);
const zeros = (size) => Array.from({ length: size }, () => new Array(size).fill(0));
const trees = (reach, penalties, ...entries) => ({ reach, penalties, trees: entries });
const piece = (upTo, ...rest) => ({ upTo, ...trees(...rest) });
const prices = (price, weights?) => ({ kind: 'prices', tolls: [[0]], prices: [[price]], weights });
const cells = (budgetPrices, ...pieces) => ({ kind: 'cells', tolls: zeros(pieces.length), budgetPrices, pieces });
/** One stage for each list of pieces, of a lone cell with one client. */
const stages = (budgetPrice, penalty, ...pieces) => ({
  kind: 'stages',
  tolls: [[0]],
  penalties: [[penalty]],
  budgetPrices: pieces.map(() => [budgetPrice]),
  pieces: pieces.map((own) => [own.map(([upTo, reach, ...entries]) => ({ upTo, reach, trees: entries }))]),
});
const pools = (surcharges, region) => ({ kind: 'pools', surcharges, regions: [region] });
const leaf = (...budgetPrices) => ({ node: 'leaf', budgetPrices, tolls: zeros(budgetPrices.length) });
const split = (cell, upTo) => ({ node: 'split', cell, upTo });
const budgets = (ceilings, ...tree) => ({ kind: 'budgets', ceilings, tree });

// Each comes with the QoE of a schedule that keeps its guarantee. Qmin needs 0.409 Mbit/s.
const WHOLE = { wholeSlots: true };
const lone = [network([[[1]]]), quality(2)];
const loneWhole = [network([[[1]]], WHOLE), quality(2)];
const halfSlotOver = [network([[[1]]], { ...WHOLE, slotsPerPeriod: 2.5 }), quality(2)];
const pair = [network([[[1]], [[1]]]), 2 * quality(2)];
const pairWhole = [network([[[1]], [[1]]], WHOLE), 2 * quality(2)];
const twoPeriods = (rules) => [
  network(
    [
      [[1], [1]],
      [[1], [1]],
    ],
    rules,
  ),
  2 * quality(2),
];
const loneTwice = [network([[[1], [1]]]), quality(2)];
const oneSlotForTwo = [network([[[4, 4]]], { slotsPerPeriod: 1 }), 2 * quality(2)];
const mayMiss = [network([[[1]]], { missRate: 1 }), quality(2)];
const wideHinge = [network([[[1]]], { missRate: 1, alpha: 1 }), quality(2)];
const wideHingeWhole = [network([[[1]]], { ...WHOLE, missRate: 1, alpha: 1 }), quality(2)];
const twoHalfLifts = [network([[[1, 1]]], { slotsPerPeriod: 1 }), 2 * quality(0.5)];
const twoLiftsForOne = [network([[[0.3, 0.3]]], { ...WHOLE, missRate: 1 }), 2 * quality(0.3)];
const belowQmin = [network([[[0.1]]]), quality(0.2)];
const allSlotsLift = [network([[[0.3]]], WHOLE), quality(0.6)];
// Only the first client can be lifted in the first period, and only the second may miss.
const rivals = (rates, rest) => network([rates], { missRate: 0.5, ...rest });
const lifted = (second, first = quality(0)) => (quality(0.6) + first + second) / 2;
const unlikeChannels = [
  rivals([
    [0.3, 0.01],
    [null, 0.3],
  ]),
  lifted(quality(0.6)),
];
const alike = [
  rivals([
    [0.3, 0.3],
    [null, 0.3],
  ]),
  lifted(quality(0.6)),
];
const demanding = {
  classes: [
    { name: 'a', clients: 1, quality: {} },
    { name: 'b', clients: 1, quality: { scaleMbps: 4 } },
  ],
};
const unlikeCurves = [
  rivals(
    [
      [0.3, 0.3],
      [null, 3],
    ],
    demanding,
  ),
  lifted(quality(6) - Math.log(10) / 0.8, quality(0) - Math.log(10) / 0.8),
];
const unlikeOperators = [
  network(
    [
      [[0.3], [0.3]],
      [[0.3], [null]],
    ],
    { slotsPerPeriod: 1, missRate: 0.5 },
  ),
  lifted(quality(0.6)),
];

const borrower = [network([[[null]], [[1]]], { balanceBound: 1 }), quality(3)];
const needsMostSlots = [network([[[0.3]]]), quality(0.6)];
// The audit lets a budget be overspent by 1e-7 slots.
const needsAHairMore = [network([[[LIFT_MBPS / (2 + 5e-8)]]]), 0.3];

// Qmin needs all of the slots, to the last bit.
const needsAllSlots = [network([[[1]]], { guarantee: { minQuality: quality(2) + 1e-9, missRate: 0 } }), quality(2)];

const tangent = slope(2, 1);
const sound = trees(4, [0], tangent);
const soundTwice = trees(4, [0], tangent, tangent);
const HUGE = 1e20;

// Each cell's best budget is 1.5, which lies between the whole budgets at which its two pieces are tight.
const halves = [network([[[1]], [[1]]], { slotsPerPeriod: 1.5 }), 2 * quality(1.5)];
const aroundHalves = [
  { upTo: 1, reach: 3, trees: [slope(1, 1)] },
  { upTo: 3, reach: 3, trees: [tangent] },
];
const betweenWholeBudgets = {
  kind: 'stages',
  tolls: zeros(2),
  penalties: [[0], [0]],
  budgetPrices: [[slope(1.5, 1), slope(1.5, 1)]],
  pieces: [[aroundHalves, aroundHalves]],
};

describe('a false upper bound is refused', () => {
  test.each([
    ['prices: a negative price', lone, 'none', 'off', prices(-1)],
    ['prices: a negative multiplier', wideHinge, 'none', 'hinge', prices(tangent, [[-0.5]])],
    ['prices: a price that rounds quality away', needsAllSlots, 'none', 'exact', prices(1e17)],
    ['prices: numbers that overflow', lone, 'none', 'hinge', prices(1e308, [[1e308]])],
    ['alone: nobody named', lone, 'none', 'hinge', { kind: 'alone', clients: [] }],
    ['alone: a client that can be served', lone, 'none', 'hinge', { kind: 'alone', clients: [0] }],
    ...[-1, 0.5, 1].map((client) => [
      `alone: client ${client}`,
      lone,
      'none',
      'hinge',
      { kind: 'alone', clients: [client] },
    ]),
    ['cells: a piece past its reach', lone, 'none', 'exact', cells([0], [piece(2, 0, [100], tangent)])],
    ['cells: no piece', lone, 'none', 'exact', cells([0], [])],
    ['cells: pieces that stop short', lone, 'static', 'exact', cells([0], [piece(1, 1, [0], slope(1, 1))])],
    ['cells: a negative budget price', halfSlotOver, 'static', 'exact', cells([-1], [piece(2, 2, [0], tangent)])],
    [
      'cells: dynamic sharing',
      twoPeriods({}),
      'dynamic',
      'exact',
      cells([10, 10], [{ upTo: 4, ...soundTwice }], [{ upTo: 4, ...soundTwice }]),
    ],
    ['cells: a guarantee that counts no misses', belowQmin, 'none', 'off', cells([0], [piece(2, 2, [100], 1)])],
    [
      'cells: a budget price that rounds quality away',
      lone,
      'none',
      'exact',
      cells([HUGE], [piece(2, 2, [0], tangent)]),
    ],
    ['stages: a piece past its reach', lone, 'none', 'exact', stages(0, 100, [[2, 0, tangent]])],
    ['stages: real budgets between whole ones', halves, 'static', 'exact', betweenWholeBudgets],
    ['stages: no piece', lone, 'static', 'exact', stages(0, 0, [])],
    ['stages: pieces that stop short', lone, 'static', 'exact', stages(0, 0, [[1, 1, slope(1, 1)]])],
    ['stages: a negative budget price', halfSlotOver, 'static', 'exact', stages(-1, 0, [[2, 2, tangent]])],
    ['stages: a negative penalty', mayMiss, 'none', 'exact', stages(0, -100, [[2, 2, tangent]])],
    ['stages: a guarantee that counts no misses', belowQmin, 'none', 'off', stages(0, 100, [[2, 2, 1]])],
    ['stages: a budget price that rounds quality away', lone, 'none', 'exact', stages(HUGE, 0, [[2, 2, tangent]])],
    ['stages: a stage left out', loneTwice, 'dynamic', 'exact', stages(0, 0, [[2, 2, tangent]])],
    ['stages: a period left out', loneTwice, 'static', 'exact', stages(0, 0, [[2, 2, tangent]])],
    ['stages: a piece that is low at one end only', lone, 'static', 'exact', stages(0, 100, [[2, 2, 200]])],
    ['prices: a negative price for whole slots', loneWhole, 'none', 'off', prices(-1, [[0]])],
    ['prices: a negative multiplier for whole slots', wideHingeWhole, 'none', 'hinge', prices(tangent, [[-0.5]])],
    ['prices: a price that rounds whole slots away', allSlotsLift, 'none', 'hinge', prices(HUGE, [[0]])],
    ['prices: whole purchases of real slots', oneSlotForTwo, 'none', 'off', prices(quality(4) - quality(0), [[0, 0]])],
    ['prices: a lift that takes every whole slot', allSlotsLift, 'none', 'exact', prices(100)],
    ['prices: a price that rounds a whole lift away', allSlotsLift, 'none', 'exact', prices(HUGE)],
    ['prices: a whole lift that may be missed', twoLiftsForOne, 'none', 'exact', prices(100)],
    ['prices: whole lifts of real slots', twoHalfLifts, 'none', 'exact', prices(100)],
    ['pools: a reach below the pool', lone, 'dynamic', 'exact', pools([0], trees(0, [100], tangent))],
    ['pools: a negative surcharge', halfSlotOver, 'dynamic', 'exact', pools([-1], trees(2, [0], 1 + tangent))],
    [
      'pools: whole purchases of real slots',
      oneSlotForTwo,
      'dynamic',
      'off',
      pools([0], trees(1, [0, 0], quality(4) - quality(0))),
    ],
    [
      'budgets: whole purchases of real slots',
      oneSlotForTwo,
      'none',
      'off',
      budgets([[trees(1, [0, 0], quality(4) - quality(0))]], leaf(0)),
    ],
    [
      'budgets: dynamic sharing',
      twoPeriods(WHOLE),
      'dynamic',
      'off',
      budgets([[soundTwice], [soundTwice]], leaf(10, 10)),
    ],
    [
      'budgets: a ceiling past its reach',
      loneWhole,
      'none',
      'exact',
      budgets([[trees(0, [100], tangent), sound]], leaf(0)),
    ],
    ['budgets: no ceiling for the high budgets', loneWhole, 'static', 'off', budgets([[trees(1, [0], 1)]], leaf(0))],
    ['budgets: a cell left out', pairWhole, 'none', 'off', budgets([[sound]], leaf(0, 0))],
    ['budgets: a negative budget price', halfSlotOver, 'static', 'off', budgets([[sound]], leaf(-1))],
    ['budgets: a budget price that rounds quality away', loneWhole, 'none', 'off', budgets([[sound]], leaf(HUGE))],
    ['budgets: a range with no leaf', loneWhole, 'static', 'off', budgets([[sound]], split(0, 1), leaf(0))],
    ['budgets: a leaf with no range', loneWhole, 'static', 'off', budgets([[sound]], leaf(0), leaf(0))],
    ['budgets: a split of no cell', loneWhole, 'static', 'off', budgets([[sound]], split(1, 1), leaf(0), leaf(0))],
    [
      'budgets: a split that skips a budget',
      loneWhole,
      'static',
      'off',
      budgets([[sound]], split(0, 1.5), leaf(0), leaf(0)),
    ],
    ['ceilings: a negative price', loneWhole, 'none', 'off', budgets([[trees(2, [0], -1)]], leaf(0))],
    [
      'ceilings: a price that rounds quality away',
      allSlotsLift,
      'none',
      'hinge',
      budgets([[trees(2, [0], HUGE)]], leaf(0)),
    ],
    ['trees: a negative penalty', mayMiss, 'none', 'exact', cells([0], [piece(2, 2, [-100], tangent)])],
    ['pools: a surcharge on the borrower', borrower, 'dynamic', 'exact', pools([0, 1], trees(4, [0, 0], 1e-9))],
    ['cells: a piece that rules out only its low end', lone, 'static', 'exact', cells([0], [piece(2, 2, [100], 200)])],
    [
      'budgets: a reach that skips a budget',
      loneWhole,
      'static',
      'off',
      budgets([[trees(1.5, [0], 1), sound]], leaf(0)),
    ],
    [
      'trees: a packet lifted twice',
      needsMostSlots,
      'none',
      'exact',
      cells([0], [piece(2, 2, [100], -1, -1, 1, 1, 1)]),
    ],
    ['trees: a lift within the tolerance', needsAHairMore, 'none', 'exact', cells([0], [piece(2, 2, [100], 1)])],
    ['trees: a period left out', lone, 'none', 'exact', cells([0], [piece(2, 2, [0])])],
    ['trees: a branch left out', lone, 'none', 'exact', cells([0], [piece(2, 2, [0], -1, tangent)])],
    [
      'trees: a depth that would overflow the stack',
      lone,
      'none',
      'exact',
      cells([0], [{ ...piece(2, 2, [0]), trees: new Array(1e5).fill(-1) }]),
    ],
    [
      'trees: a price that rounds quality away',
      allSlotsLift,
      'none',
      'exact',
      cells([0], [piece(2, 2, [1e6 * HUGE], HUGE)]),
    ],
    [
      'trees: twins with unlike channels',
      unlikeChannels,
      'none',
      'exact',
      cells([0], [piece(2, 2, [100, 101], -1, 1, 1, 1)]),
    ],
    [
      'trees: twins with unlike curves',
      unlikeCurves,
      'none',
      'exact',
      cells([0], [piece(2, 2, [100, 101], -1, 1, 1, 1)]),
    ],
    [
      'trees: twins with unlike surcharges',
      unlikeOperators,
      'dynamic',
      'exact',
      pools([10, 0], trees(2, [101, 100], -2, 1, 1, 1)),
    ],
    ['trees: the cheaper miss lifted first', alike, 'none', 'exact', cells([0], [piece(2, 2, [100, 1], -2, 1, 1, 1)])],
  ])('%s', (_, [scenario, feasible], sharing, guarantee, bound) => {
    for (const [name, claim] of [
      ['upper', { upper: feasible - 0.01 }],
      ['infeasible', { status: 'infeasible' }],
    ]) {
      const refused = refusals(scenario, certificate(scenario, sharing, guarantee, { ...claim, bound }));
      expect(refused).toEqual([{ name, holds: false, detail: expect.not.stringMatching(/NaN|of Infinity/) }]);
    }
  });

  test.each([
    [lone, 'none', 'hinge', prices(tangent)],
    [lone, 'static', 'exact', cells([0], [piece(2, 2, [0], tangent)])],
    [loneTwice, 'dynamic', 'exact', stages(0, 0, [[2, 2, tangent]], [[2, 2, tangent]])],
    [loneTwice, 'static', 'exact', stages(tangent, 0, [[2, 2, tangent, tangent]])],
    [loneWhole, 'none', 'hinge', prices(tangent, [[0]])],
    [lone, 'dynamic', 'exact', pools([0], sound)],
    [lone, 'dynamic', 'exact', pools([0], trees(2, [-100], tangent))],
    [[lone[0], 100], 'dynamic', 'exact', pools([0], trees(2, [0], 0))],
    ...['off', 'exact'].map((kind) => [loneWhole, 'none', kind, budgets([[trees(2, [0]), sound]], leaf(0))]),
    [pairWhole, 'none', 'off', budgets([[sound], [sound]], leaf(0, 0))],
    [loneWhole, 'static', 'off', budgets([[sound]], split(0, 1), leaf(0), leaf(0))],
  ])('while the honest evidence beside it is accepted (%#)', ([scenario, best], sharing, guarantee, bound) => {
    expect(refusals(scenario, certificate(scenario, sharing, guarantee, { upper: best + 1e-6, bound }))).toEqual([]);
  });

  test('and so are pieces that run backward', () => {
    const bound = cells([0], [piece(2, 2, [0], tangent), piece(1, 2, [0], tangent), piece(2, 2, [0], tangent)]);
    expect(refusals(lone[0], certificate(lone[0], 'static', 'exact', { upper: 100, bound }))).toHaveLength(1);
    const backward = stages(
      0,
      0,
      [2, 1, 2].map((upTo) => [upTo, 2, tangent]),
    );
    expect(refusals(lone[0], certificate(lone[0], 'static', 'exact', { upper: 100, bound: backward }))).toHaveLength(1);
  });
});

describe('stages that do not fit are refused', () => {
  const scenario = network([[[1], [1], [1]]]);
  const claim = { upper: 100, bound: { kind: 'prices', tolls: [[0]], prices: [[1, 1, 1]] } };
  const given = (periods, sharing = [[[2]]]) =>
    certificate(scenario, 'fixed', 'off', {
      ...claim,
      givenSharing: [[[2]]],
      laterSharings: periods.map((period) => ({ period, sharing })),
    });

  test.each([[[0]], [[-1]], [[1.5]], [[3]], [[1, 1]], [[2, 1]]])('later sharings in the periods %j', (periods) => {
    expect(refusals(scenario, given(periods))).toMatchObject([{ detail: expect.stringMatching(/rising whole/) }]);
  });

  test('a later sharing of another size', () => {
    expect(refusals(scenario, given([1, 2]))).toEqual([]);
    expect(refusals(scenario, given([1], [[[1, 1]]]))).toMatchObject([
      { detail: expect.stringContaining('laterSharings[0]') },
    ]);
  });

  test.each([undefined, 0, 1.5])('a hyperperiod of %s', (hyperperiod) => {
    const stated = certificate(scenario, 'periodic', 'off', { ...claim, hyperperiod });
    expect(() => verify(scenario, stated)).toThrow(/hyperperiod: periodic sharing needs a whole number/);
  });
});

test('no whole schedule within the hinge has more shortfall than the usable allowance', () => {
  const random = randomStream('usable allowance', 1);
  let lowered = 0;
  for (let trial = 0; trial < 100; trial++) {
    const rates = [0, 1, 2].map(() => (random() < 0.05 ? 0 : 0.1 + 0.5 * random()));
    const [missRate, alpha] = [random(), random()];
    const scenario = network([rates.map((rate) => [rate])], { ...WHOLE, slotsPerPeriod: 10, missRate, alpha });
    const shortfallsAt = (rate) =>
      Array.from({ length: 16 }, (_, slots) => Math.max(0, 0.3 + alpha - quality(slots * rate)));
    const totals = rates.reduce(
      (sums, rate) => sums.flatMap((sum) => shortfallsAt(rate).map((more) => sum + more)),
      [0],
    );
    const allowance = 3 * missRate * alpha;
    const usable = usableAllowance(poseProblem(scenario, { sharing: 'none', guarantee: 'hinge' }), 0);
    expect(Math.max(0, ...totals.filter((total) => total <= allowance))).toBeLessThanOrEqual(usable + 1e-12);
    if (usable < allowance - 1e-9) lowered++;
  }
  expect(lowered).toBeGreaterThan(5);
});

describe('a schedule that breaks a rule is refused', () => {
  const schedule = (change) => ({
    floorMbps: [[0], [0]],
    shortPackets: [],
    shortSlots: [],
    lending: [[[0]]],
    ...change,
  });
  const free = network([[[1]], [[1]]], { balanceBound: 100 });
  test.each([
    ['(2)', free, 'static', 'off', { schedule: schedule({ lending: [[[2.5]]] }) }],
    [
      '(3)',
      free,
      'fixed',
      'off',
      {
        schedule: schedule(),
        givenSharing: [
          [
            [3, 0],
            [0, 2],
          ],
        ],
      },
    ],
    ['(4)', pairWhole[0], 'none', 'off', { schedule: schedule({ floorMbps: [[3], [0]] }) }],
    ['(7)', pair[0], 'static', 'off', { schedule: schedule({ lending: [[[0.1]]] }) }],
    ...['hinge', 'cvar', 'exact'].map((kind) => [
      `the ${kind} guarantee`,
      free,
      'static',
      kind,
      { schedule: schedule({ lending: [[[1.9]]] }) },
    ]),
  ])('%s', (rule, scenario, sharing, guarantee, stated) => {
    const claim = certificate(scenario, sharing, guarantee, { lower: -100, ...stated });
    expect(refusals(scenario, claim)).toEqual([{ name: 'lower', holds: false, detail: `its schedule breaks ${rule}` }]);
  });

  test('by the audit, where no certificate could state the fault', () => {
    const fault = (scenario, slots, sharing) =>
      audit(poseProblem(scenario, { sharing: 'none', guarantee: 'off' }), {
        slots: Float64Array.from(slots),
        sharing: Float64Array.from(sharing),
      }).fault;
    expect(fault(free, [1, 3], [1, 1, 0, 2])).toBe('the given sharing');
    expect(fault(oneSlotForTwo[0], [1.01, -0.01], [1])).toBe('(4)');
    expect(fault(oneSlotForTwo[0], [1, 0.01], [1])).toBe('(4)');
    expect(fault(loneWhole[0], [1.5], [2])).toBe('the rule of whole slots');
  });
});

test('a certificate serves no scenario that differs in one rule, curve or packet', () => {
  const rates = [[[1, null]], [[1]]];
  const stated = certificate(network(rates), 'none', 'off', {});
  const { guarantee } = network(rates);
  const others = [
    ...[
      { missRate: 0.1 },
      { alpha: 0.1 },
      { guarantee: { ...guarantee, minQuality: 0.2 } },
      { balanceBound: 1 },
      WHOLE,
    ].map((change) => network(rates, change)),
    network([[[0.5, null]], [[0.5]]], { slotsPerPeriod: 4 }),
    network(rates, { quality: { gamma: 0.9 } }),
    network([[[1.1, null]], [[1]]]),
    network([[[null, 1]], [[1]]]),
    network(rates, { operators: ['B', 'A'] }),
  ];
  expect(refusals(network(rates), stated)).toEqual([]);
  const early = certificate(network([[[1], [null]]]), 'none', 'off', {});
  expect(refusals(network([[[null], [1]]]), early).map(({ name }) => name)).toEqual(['scenario']);
  for (const other of others) expect(refusals(other, stated).map(({ name }) => name)).toEqual(['scenario']);
});

describe.each([
  ['prices', false, 'static', 'hinge'],
  ['cells', false, 'static', 'exact'],
  ['pools', false, 'dynamic', 'exact'],
  ['budgets', true, 'static', 'cvar'],
  ['stages', true, 'periodic', 'exact'],
  ['pools', true, 'dynamic', 'cvar'],
])('a real certificate with %s (whole slots: %s)', async (kind, wholeSlots, sharing, guarantee) => {
  // Only where the guarantee binds hard does a search need more than prices.
  const crowded = [
    [0.2, 0.15],
    [0.2, 0.2],
    [0.15, null],
  ];
  const roomy = [
    [0.3, 0.9],
    [0.2, 0.9],
    [0.5, null],
  ];
  const rates = [
    kind === 'cells' ? crowded : roomy,
    [
      [0.9, 0.15],
      [null, 0.15],
      [0.7, 0.4],
    ],
  ];
  const scenario = network(rates, {
    wholeSlots,
    slotsPerPeriod: 4,
    missRate: 0.4,
    alpha: 0.1,
    balanceBound: 0.5,
  });
  const { certificate: real, lower } = await solve(scenario, {
    sharing,
    hyperperiod: 2,
    guarantee,
    gap: 1e-3,
    certificate: true,
  });
  const pathsIn = (value, path) =>
    typeof value === 'object' && value
      ? [[path, value], ...Object.entries(value).flatMap(([key, each]) => pathsIn(each, [...path, key]))]
      : [[path, value]];
  const changed = (value, [key, ...rest], to) =>
    key === undefined
      ? to
      : Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: changed(value[key], rest, to) });

  test('is refused if a list has the wrong length', () => {
    expect([real.bound.kind, refusals(scenario, real)]).toEqual([kind, []]);
    const free = kind === 'stages' ? /(trees|pieces\.\d+\.\d+)$/ : /(trees|tree|(pieces|ceilings)\.\d+)$/;
    const lists = [...pathsIn(real.bound, ['bound']), ...pathsIn(real.schedule, ['schedule'])].filter(
      ([path, value]) => Array.isArray(value) && value.length > 0 && !free.test(path.join('.')),
    );
    for (const [path, list] of lists)
      for (const misfit of [list.slice(1), [...list, list[0]]])
        expect(refusals(scenario, changed(real, path, misfit))[0]?.detail, path.join('.')).toMatch(/entries, and/);
  });

  test('proves nothing false, whatever its numbers are changed to', () => {
    const random = randomStream('forger');
    const pick = (choices) => choices[Math.floor(random() * choices.length)];
    const numbers = pathsIn(real.bound, ['bound']).filter(([, value]) => typeof value === 'number');
    for (let trial = 0; trial < 150; trial++) {
      let forged = { ...real, status: 'limit', lower: null, upper: lower - 1e-5 };
      for (let changes = pick([1, 2, 5]); changes > 0; changes--) {
        const [path, value] = pick(numbers);
        forged = changed(forged, path, pick([0, -1, -2, -1.5, 0.5, -value, value / 2, value + 1, HUGE, -HUGE, 1e308]));
      }
      expect(verify(scenario, forged).passed).toBe(false);
    }
  });
});

describe("verify's first line", () => {
  const [scenario, best] = lone;
  const schedule = { floorMbps: [[0]], shortPackets: [], shortSlots: [], lending: [] };
  const honest = { status: 'optimal', lower: best - 1e-6, upper: best + 1e-6, bound: prices(tangent), schedule };
  test.each([
    [{}, true, 'optimal', 'proves what it states: the optimum, within a gap of 0.0001'],
    [
      { status: 'limit', lower: 1 },
      true,
      'bounds',
      'proves what it states: only two bounds, and not that the optimum is settled',
    ],
    [{ status: 'limit', lower: null, upper: null }, true, 'nothing', 'states no bound'],
    [{ gap: 1 }, true, 'optimal', 'proves what it states: the optimum, within a gap of at most 0.02'],
    [
      { gap: 1, lower: 1, upper: 1000 },
      true,
      'bounds',
      'proves less than its status says: only two bounds, as its gap of 1 is too wide',
    ],
    [{ lower: 1, upper: 1000 }, false, 'bounds', 'is refused: it says optimal, but proves only two bounds'],
    [{ schedule: null }, false, 'bounds', 'is refused: it says optimal, but proves only the upper bound'],
    [{ lower: null, upper: null }, false, 'nothing', 'is refused: it says optimal, but proves nothing'],
    [
      { status: 'infeasible', lower: null },
      false,
      'bounds',
      'is refused: it says infeasible, but proves only the upper bound',
    ],
  ])('for %j', (change, passed, proven, words) => {
    const verification = verify(scenario, certificate(scenario, 'none', 'hinge', { ...honest, ...change }));
    expect(verification).toMatchObject({ passed, proven });
    expect(verificationTable(verification).title).toBe(`The certificate ${words}.`);
  });
});
