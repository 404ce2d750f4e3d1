import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { verdictOf } from '../../dist/experiments/reproduce/claims.js';
import { BASE, CAPACITY_CHANGE, RATES } from '../../dist/experiments/reproduce/design.js';
import { above, atMost, below, judge, judgeLimit, within } from '../../dist/experiments/reproduce/evidence.js';
import { referenceFor } from '../../dist/experiments/reproduce/references.js';
import { loadScenario, type Reproduction, reproduce, simulate, solve, writeReproduction } from '../../dist/index.js';
import { checkReproductionFolder } from '../../dist/report/reproduction-report.js';
import { verdictsTable } from '../../dist/report/tables/claims-table.js';
import { renderTerminal } from '../../dist/report/terminal.js';
import { json } from '../support/command.js';
import { scratch } from '../support/files.js';
import { sum } from '../support/model.js';
import { attempt } from '../support/program.js';

const file = scratch();
const mean = (values) => sum(values) / values.length;
/** Student's 97.5% point with one degree of freedom. */
const T1 = Math.tan(0.475 * Math.PI);

describe('the long-run optima', () => {
  test.each([
    [0, 25.809, 46.176, 7.177, 48.623],
    [1, 36.54, 47.183, 10.416, 48.489],
    [2, 43.066, 47.707, 13.114, 48.393],
    [3, 46.67, 47.826, 15.965, 48.336],
    [4, 47.827, 47.827, 20, 48.316],
  ])('at pair %i of rates are those that a separate program found', (place, ...wanted) => {
    const [none, hinge, exact, dynamic] = ['no-sharing', 'static', 'static-exact', 'dynamic'].map((name) =>
      referenceFor(RATES[place], name),
    );
    expect([none.qoe, hinge.qoe, hinge.budget, dynamic.qoe]).toEqual(wanted.map((value) => expect.closeTo(value, 2.9)));
    expect(exact.qoe).toBeGreaterThan(hinge.qoe - 1e-9);
    expect(exact.qoe).toBeLessThan(dynamic.qoe);
  });

  // Every count of packets comes as often as its chance says, and the clients take turns, so nothing is left to luck.
  function typical({ light, heavy }, periods) {
    const cell = (operator, region, { rate, mbps }) => {
      let [count, chance, next] = [0, (1 - rate) ** 30, 0];
      let below = chance;
      const values = Array.from({ length: periods }, (_, period) => {
        while (below < (period + 0.5) / periods) {
          chance *= ((30 - count) * rate) / (++count * (1 - rate));
          below += chance;
        }
        const first = next;
        next = (next + count) % 30;
        return Array.from({ length: 30 }, (_, client) => Number((client - first + 30) % 30 < count));
      });
      // 619 is prime, so this deals the heavy cells' counts out among the light cells'.
      const dealt = rate > 0.5 ? values.map((_, period) => values[(619 * period) % periods]) : values;
      return { operator, region, arrivals: { model: 'recorded', values: dealt }, channel: { mbps } };
    };
    const cells = [cell('A', 'x', light), cell('B', 'x', heavy), cell('A', 'y', heavy), cell('B', 'y', light)];
    return loadScenario({ cells });
  }

  test('under the miss guarantee, and with unequal capacities, are what the solver finds on typical periods', async () => {
    const paper = { light: { rate: 0.1, mbps: 10 }, heavy: { rate: 0.9, mbps: 10 } };
    for (const [variant, name, options] of [
      [BASE, 'static-exact', { guarantee: 'exact' }],
      [CAPACITY_CHANGE, 'dynamic', { sharing: 'dynamic' }],
    ]) {
      const { lower } = await solve(typical(variant.change ?? paper, 1000), options);
      expect(Math.abs(lower - referenceFor(variant, name).qoe)).toBeLessThan(0.02);
    }
  });
});

describe('a part of a test', () => {
  // Two values d apart have the interval ± T1 · d / 2.
  const around = (value, halfWidth) => ({
    name: 'x',
    values: [value - halfWidth / T1, value + halfWidth / T1],
    unit: '%',
  });

  test.each([
    [2.09, 1.19, within(2), 'undecided'],
    [1.9, 0.2, within(2), 'undecided'],
    [0.6, 0.2, within(2), 'yes'],
    [2.5, 0.2, within(2), 'no'],
    [-2.5, 0.2, within(2), 'no'],
    [-1.9, 0.2, within(2), 'undecided'],
    [0, 5, within(2), 'undecided'],
    [5, 0, atMost(5), 'yes'],
    [0, 0, below(0), 'no'],
    [0, 0, above(0), 'no'],
    [0.1, 0.2, above(0), 'undecided'],
  ])('at %d ± %d against %j is %s', (value, halfWidth, range, outcome) => {
    expect(judge(around(value, halfWidth), range)).toMatchObject({
      outcome,
      passes: outcome === 'yes',
      interval: [expect.closeTo(value - halfWidth, 6), expect.closeTo(value + halfWidth, 6)],
    });
  });

  test('shows its interval rounded up', () => {
    expect(judge({ ...around(0.584, 0.131), signed: true }, within(2)).text).toBe('x +0.58 ± 0.14%');
  });

  test.each([
    [4, [7, 7.01], 'undecided'],
    [-4, [-7, -7.01], 'undecided'],
    [4, [4, 4], 'no'],
    [4, [3, 3.01], 'no'],
    [4, [5, 9], 'no'],
    [1, [7, 7.01], 'yes'],
  ])('about the limit, at %d and earlier at %j, is %s', (value, earlier, outcome) => {
    expect(judgeLimit(around(value, 0.1), earlier, within(2)).outcome).toBe(outcome);
  });
});

test.each([
  ['yes yes', 'holds'],
  ['yes undecided', 'undecided'],
  ['yes no undecided', 'partly'],
  ['no undecided', 'does not hold'],
])('a claim whose parts are %s: %s', (outcomes, verdict) => {
  expect(verdictOf(outcomes.split(' ').map((outcome) => ({ outcome })))).toBe(verdict);
});

test.each([0, 790, 810, 2e6, Number.NaN])('long runs of %d hyperperiods are refused', (hyperperiods) =>
  expect(reproduce({ hyperperiods })).rejects.toThrow(/--hyperperiods: .*multiple of 40 from 800/),
);

test("a user's file in the folder is refused before any run, and kept", async () => {
  const path = file('mine/figure-5.svg', '<svg>my own</svg>');
  const { error } = await attempt(['reproduce', '--out', file('mine'), '--seeds', '1000']);
  expect(error.message).toMatch(/figure-5.svg: was not written by bandshare/);
  expect(readFileSync(path, 'utf8')).toBe('<svg>my own</svg>');
});

test('a result saved before verdicts had intervals is still written, with a warning', async () => {
  const findings = [{ text: 'QoE 2.1% above', passes: false }];
  const claims = [{ claim: 'It is close.', figure: '2', test: 'Within 2%.', verdict: 'does not hold', findings }];
  const machine = { cpu: 'made up', cores: 2, system: 'none', node: '20' };
  await writeReproduction({ version: 1, seeds: 10, claims, figures: [], software: {}, machine }, file('earlier'));
  expect(readFileSync(file('earlier/claims.md'), 'utf8')).toMatch(/2\.1% above \(no\).*Run reproduce again/s);
});

describe('the command', () => {
  let result: Reproduction;
  beforeAll(() => {
    result = json(['reproduce', '--out', file('figures'), '--seeds', '2', '--hyperperiods', '800', '--jobs', '1']);
  });
  const claimOn = (words) => result.claims.find(({ claim }) => claim.includes(words));
  const played = (periods, v) =>
    [1, 2].map((seed) =>
      simulate(loadScenario('paper', { seed, periods, set: { warmup: 0.75, 'policies.abs.v': v } })),
    );
  const expectFound = (finding, [first, second]) => {
    const [value, halfWidth] = [(first + second) / 2, (T1 * Math.abs(first - second)) / 2];
    expect(finding.interval).toEqual([value - halfWidth, value + halfWidth].map((end) => expect.closeTo(end, 2)));
  };

  test('keeps the released keys first, and gives every verdict a reference and intervals', () => {
    expect(Object.keys(result).slice(0, 6)).toEqual(['version', 'seeds', 'claims', 'figures', 'software', 'machine']);
    expect(result.claims).toHaveLength(17);
    for (const claim of result.claims) {
      expect(Object.keys(claim).slice(0, 6)).toEqual(['claim', 'figure', 'test', 'verdict', 'findings', 'reference']);
      for (const finding of claim.findings)
        expect(finding).toMatchObject({
          text: expect.stringMatching(/\d ± \d/),
          passes: finding.outcome === 'yes',
          interval: Array(2).fill(expect.any(Number)),
        });
    }
  });

  test('judges the pace against the long-run optimum, and finds that the verdict depends on V', () => {
    const claim = claimOn('150 hyperperiods');
    const gaps = (v) =>
      played(3200, v).map(
        ({ hyperperiods }) => 100 * (mean(hyperperiods.slice(140).map(({ qoe }) => qoe)) / 46.1762 - 1),
      );
    expectFound(claim.findings[0], gaps(1));
    expectFound(claim.atOtherV[0].findings[0], gaps(0.1));
    expect(claim).toMatchObject({ dependsOnV: true, atOtherV: [{ v: 0.1, verdict: 'does not hold' }, { v: 10 }] });
    expect(claimOn('comparable')).toMatchObject({ dependsOnV: false, atOtherV: [] });
  });

  test('judges the 95% guarantee beside OPT-SS', () => {
    const [{ findings, reference, context }, runs] = [claimOn('meet Qmin'), played(12_000, 1)];
    const ofLight = (window, key) => sum(window.map((each) => each[key][0] + each[key][3]));
    const missed = (window) => (100 * ofLight(window, 'misses')) / ofLight(window, 'packets');
    expectFound(
      findings[0],
      runs.map(({ worstMissRate }) => 100 * worstMissRate),
    );
    expectFound(
      findings.at(-1),
      runs.map(({ hyperperiods }) => missed(hyperperiods.slice(150))),
    );
    const gap = 100 * (mean(runs.map(({ qoe }) => qoe)) / referenceFor(BASE, 'static-exact').qoe - 1);
    expect([reference, context[0]]).toEqual([
      expect.stringMatching(/^OPT-SS /),
      expect.stringContaining(`QoE ${gap.toFixed(1)} ±`),
    ]);
  });

  test('finds that ABS has not settled on the optimum, and improves on no sharing', () => {
    expect(claimOn('ABS converges').verdict).not.toBe('holds');
    expect(claimOn('ABS improves').findings[0]).toMatchObject({ passes: true, value: expect.closeTo(83.3, 0) });
    // Twenty slots lift 24 packets, and a heavy cell has 27 on average.
    expect(claimOn('sometimes infeasible').findings[0].value).toBeCloseTo((100 * 3) / 27, 0);
  });

  test("writes each of the paper's figures, and tables that show the intervals", () => {
    const page = readFileSync(file('figures/index.html'), 'utf8');
    for (const number of [2, 3, 4, 5, 6, 7]) {
      expect(readFileSync(file(`figures/figure-${number}.png`)).toString('latin1', 1, 4)).toBe('PNG');
      expect(readFileSync(file(`figures/figure-${number}.pdf`)).toString('latin1', 0, 5)).toBe('%PDF-');
      expect(page).toContain(readFileSync(file(`figures/figure-${number}.svg`), 'utf8'));
    }
    const dynamic = parse(readFileSync(file('figures/figure-4.csv')), { columns: true }).find(
      ({ series, x }) => series === 'dynamic optimum' && x === '0.8',
    );
    expect(Number(dynamic.mean)).toBeCloseTo(100 * (48.623 / 25.809 - 1), 2);
    expect(() => checkReproductionFolder(file('figures'))).not.toThrow();
    const { text } = result.claims[0].findings[0];
    const terminal = renderTerminal(verdictsTable(result));
    for (const shown of [page, readFileSync(file('figures/claims.md'), 'utf8'), terminal]) {
      expect(shown).toContain(text);
      expect(shown).toContain('V = 0.1: does not');
    }
    expect(Math.max(...terminal.split('\n').map((line) => line.length))).toBeLessThanOrEqual(100);
  });
});
