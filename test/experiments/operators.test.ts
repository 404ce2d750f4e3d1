import { expect, test } from 'vitest';
import {
  compare,
  formatComparison,
  formatStudy,
  loadScenario,
  simulate,
  studyOf,
  summarise,
} from '../../dist/index.js';

// Everyone has a packet in every period, so a cell of n clients and B slots scores n·Q(B / n).
const cell = (operator, region, clients, mbps) => ({
  operator,
  region,
  clients,
  arrivals: { rate: 1 },
  channel: { mbps },
});
const cellQoe = (clients, budget, mbps) => (clients * Math.log(((budget / clients) * (mbps / 20) + 0.1) / 0.4)) / 0.8;
// B lends in the north, where it has fewer clients than A, and is repaid in the south, where slots are worth little to it.
const scenario = loadScenario({
  periods: 40,
  cells: [cell('A', 'north', 30, 40), cell('B', 'north', 10, 40), cell('A', 'south', 2, 40), cell('B', 'south', 2, 40)],
  policies: {
    'fixed-sharing': {
      sharing: [
        [
          [20, 0],
          [5, 15],
        ],
        [
          [15, 5],
          [0, 20],
        ],
      ],
    },
  },
});
const alone = [cellQoe(30, 20, 40) + cellQoe(2, 20, 40), cellQoe(10, 20, 40) + cellQoe(2, 20, 40)];
const shared = [cellQoe(30, 25, 40) + cellQoe(2, 15, 40), cellQoe(10, 15, 40) + cellQoe(2, 25, 40)];

test("simulate gives each operator its own cells' QoE", () => {
  expect(simulate(scenario, { policy: 'fixed-sharing' }).operators).toEqual([
    { name: 'A', qoe: expect.closeTo(shared[0], 9) },
    { name: 'B', qoe: expect.closeTo(shared[1], 9) },
  ]);
});

test('every row has gains that sum to its own, and a loser is named', async () => {
  const comparison = await compare(scenario, { policies: ['fixed-sharing'] });
  for (const { operators, qoe, gain } of comparison.rows) {
    expect(operators[0].qoe + operators[1].qoe).toBeCloseTo(qoe, 6);
    expect(operators[0].gain + operators[1].gain).toBeCloseTo(gain, 6);
  }
  const { operators } = comparison.rows.find(({ name }) => name === 'fixed-sharing');
  expect(operators.map(({ gain }) => gain)).toEqual(
    [0, 1].map((each) => expect.closeTo(shared[each] - alone[each], 2)),
  );
  expect(shared[1]).toBeLessThan(alone[1]);

  const text = (await formatComparison(scenario, comparison, 'terminal', { details: true })).replace(/\s+/g, ' ');
  const loss = alone[1] - shared[1];
  expect(text).toContain(`keeping the same guarantee alone, in QoE: B by ${loss.toFixed(2)} under fixed-sharing`);
  expect(text).toMatch(
    /fixed-sharing gives B [\d.]+ less QoE than no sharing with no guarantee would. Alone, B can keep/,
  );
  expect(text).not.toMatch(/gives A|A by/);
  const [header, ...records] = (await formatComparison(scenario, comparison, 'csv')).trim().split('\n');
  expect(header).toMatch(/,operators.A.qoe,operators.A.gain,operators.B.qoe,operators.B.gain$/);
  expect(
    Number(
      records
        .find((line) => line.includes('fixed-sharing'))
        .split(',')
        .at(-1),
    ),
  ).toBe(operators[1].gain);

  const study = studyOf(scenario, [comparison, { ...comparison, seed: 2 }]);
  const summary = summarise(study)[0].rows.find(({ name }) => name === 'fixed-sharing');
  expect(summary.operators[1].gain).toEqual({ mean: operators[1].gain, halfWidth: 0, n: 2 });
  expect((await formatStudy(study, 'terminal')).replace(/\s+/g, ' ')).toContain('B under fixed-sharing');
});
