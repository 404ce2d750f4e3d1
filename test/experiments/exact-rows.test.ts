import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { tightenRows } from '../../dist/experiments/rows/orderings.js';
import { play } from '../../dist/experiments/rows/play.js';
import { relation } from '../../dist/experiments/rows/relations.js';
import { ScheduleRecorder } from '../../dist/experiments/rows/schedule-recorder.js';
import {
  compare,
  formatComparison,
  formatStudy,
  loadScenario,
  openStudy,
  simulate,
  studyOf,
  summarise,
  validate,
} from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { audit } from '../../dist/optimum/proof/audit.js';
import { lowerBound, upperBound } from '../../dist/report/number-text.js';
import { OUTAGES, OUTAGES_OPTIMUM, UNEQUAL, unequalOptimum } from '../support/closed-forms.js';
import { json } from '../support/command.js';
import { reference, referenceScenario, scratch } from '../support/files.js';
import { expectOverlap } from '../support/model.js';

const file = scratch();
const tiny = loadScenario(referenceScenario('tiny'));
const unequal = loadScenario(UNEQUAL);
// A table's mixed-integer searches stop after some seconds, and on these GLPK needs a tenth of HiGHS's time.
const solver = 'glpk';
const comparison = await compare(tiny, { solver });
const named = ({ rows }, name) => rows.find((row) => row.name === name);
const widthOf = (text) => Math.max(...text.split('\n').map((line) => line.length));
const oneLine = (text) => text.replaceAll('\n', ' ');

test('the exact rows come last, agree with the reference, and every row has its gaps to them', () => {
  expect(comparison.rows.map(({ name }) => name).join(' ')).toBe(
    'no-sharing static dynamic abs abs-plus abs-exact static-exact dynamic-exact',
  );
  const cases = Object.values(reference('optima')).flat();
  for (const [sharing, key] of [
    ['static', 'gapToStaticExact'],
    ['dynamic', 'gapToDynamicExact'],
  ]) {
    const row = named(comparison, `${sharing}-exact`);
    expectOverlap(
      row,
      cases.find((each) => each.scenario === 'tiny' && each.sharing === sharing && each.guarantee === 'exact'),
    );
    expect(row).toMatchObject({ gap: 1e-4, satisfied: 1, keptMissRate: true });
    for (const other of comparison.rows) expect(other[`${key}Percent`]).toBeCloseTo(100 * (1 - other.qoe / row.qoe), 9);
  }
});

test('a percentage keeps the sign of its gap when the optimum is negative', () => {
  expect(relation('gapToStatic', -10, -12)).toEqual({ gapToStatic: 2, gapToStaticPercent: 20 });
  expect(relation('gain', -10, -12)).toEqual({ gain: -2, gainPercent: -20 });
});

test('printed bounds are rounded outward', () => {
  expect([lowerBound(1.239, 2), upperBound(1.231, 2), lowerBound(-1.231, 2), upperBound(-1.239, 2)]).toEqual([
    '1.23',
    '1.24',
    '-1.24',
    '-1.23',
  ]);
});

test('satisfied is the share of clients within their allowed misses', () => {
  const { clients, satisfied } = simulate(loadScenario('paper', { periods: 200 }), { policy: 'abs' });
  const within = clients.flat().filter(({ packets, misses }) => 20 * misses <= packets).length;
  expect([within > 0, within < 120, satisfied]).toEqual([true, true, within / 120]);
});

test('where no guarantee is feasible, the table leads with the optimum at the least missRate', async () => {
  const scenario = loadScenario(OUTAGES);
  const result = await compare(scenario, { policies: ['abs'] });
  const row = named(result, 'static-exact');
  expect(row).toMatchObject({ infeasibleGuarantee: 'exact', satisfied: 0, qoe: expect.closeTo(OUTAGES_OPTIMUM, 3) });
  expect(row.relaxedMissRate).toBeGreaterThanOrEqual(0.15);
  expect(row.relaxedMissRate).toBeLessThanOrEqual(0.16);
  const table = await formatComparison(scenario, result, 'terminal', { details: true });
  expect(table).toMatch(
    /^agreed once, at 1[56][.\d]*% misses .*^However the operators share, the guarantee cannot be kept/ms,
  );
  expect(named(result, 'abs').ceiling).toEqual({ hyperperiod: 20, status: 'infeasible', lower: null, upper: null });
  expect(table).toMatch(
    /---\nThe best possible at the lowest missRate shown feasible.*\nstatic \(1[56][.\d]*% misses\)/,
  );
  expect(oneLine(table)).toMatch(/abs broke the 95% guarantee, and scores the same as the static optimum at 1[56]/);
  const means = await formatStudy(studyOf(scenario, [result, result]), 'terminal');
  expect(oneLine(means)).toMatch(/The hinge is infeasible here, so the gaps are to the exact optima/);
  expect(widthOf(table + means)).toBeLessThanOrEqual(100);
});

test('under exact, the matched optimum allows each client the misses that it had', async () => {
  // Of the weak client's 10 packets, this policy lets 5 miss, where 2 may.
  const halves = {
    name: 'halves',
    create() {
      let period = 0;
      return { allocate: (cell) => cell.slots.set(period++ < 5 ? [15, 5] : [5, 15]) };
    },
  };
  const result = await compare(unequal, { policies: [halves], matched: true, guarantee: 'exact', solver });
  const wanted = expect.closeTo(unequalOptimum(0.5), 3);
  expect(named(result, 'halves')).toMatchObject({ matchedGuarantee: 'exact', matchedLower: wanted, satisfied: 0.5 });
  expect(named(result, 'static-exact').qoe).toBeCloseTo(unequalOptimum(0.2), 3);
  const { checks } = await validate(unequal, { policy: halves, guarantee: 'exact', solver });
  expect(checks.find(({ name }) => name === 'matched-optimum')).toMatchObject({ holds: true, limit: wanted });
});

test("a policy's recorded play passes the audit with the policy's QoE", () => {
  const scenario = loadScenario('paper', { periods: 90 });
  const recorder = new ScheduleRecorder(scenario);
  const { played } = play(scenario, 'abs', { inspect: true, recorder });
  expect(audit(poseProblem(scenario, { sharing: 'dynamic', guarantee: 'off' }), recorder.schedule)).toEqual({
    qoe: expect.closeTo(played.qoe, 9),
    fault: undefined,
  });
});

test('validate --guarantee exact passes a policy that keeps the misses and not the hinge', async () => {
  const onTheEdge = { name: 'edge', create: () => ({ allocate: (cell) => cell.slots.set([6.38, 13.62]) }) };
  const passed = async (guarantee) =>
    (await validate(unequal, { policy: onTheEdge, strict: true, guarantee, solver })).passed;
  expect([await passed('exact'), await passed('hinge')]).toEqual([true, false]);
  // The first release ignored the key, so a value that means nothing here is warned of.
  const warnings = [];
  const options = { policy: onTheEdge, guarantee: 'cvar', onWarning: (warning) => warnings.push(warning) };
  await validate(unequal, options);
  expect(warnings).toEqual([expect.stringMatching(/"cvar", which is ignored. Give one of hinge, exact/)]);
});

test('a sweep solves the exact optima, and reruns only the matched ones for another guarantee', async () => {
  const grid = file('grid.json', {
    scenario: { ...UNEQUAL, periods: 5 },
    seeds: 2,
    gap: 0.1,
    solver,
    policies: ['max-rate', 'abs-exact'],
    optima: ['static-exact', 'static'],
    matched: true,
  });
  const ran = (...flags) => json(['sweep', grid, '--out', file('out'), '--jobs', '1', ...flags]).ran;
  expect([ran(), ran('--guarantee', 'exact')]).toEqual([8, 4]);
  const rows = parse(readFileSync(file('out/results.csv')), { columns: true, cast: true });
  expect(rows.slice(0, 4).map(({ name }) => name)).toEqual(['static', 'max-rate', 'abs-exact', 'static-exact']);
  expect(rows[1]).toMatchObject({ satisfied: 0.5, matchedGuarantee: 'exact' });
  expect(rows[1].gapToStaticExact + rows[1].qoe).toBeCloseTo(rows[3].qoe, 9);
  expectOverlap(rows[3], { status: 'optimal', lower: unequalOptimum(0.2), upper: unequalOptimum(0.2) });
  const study = openStudy(file('out'));
  const [{ rows: means, differences }] = summarise(study);
  expect(means.map(({ kept }) => kept.exact)).toEqual([2, 0, 2 * (rows[2].keptMissRate === 'true'), 2]);
  expect(differences[0].metrics.satisfied.mean).toBeCloseTo(rows[2].satisfied - 0.5, 9);
  expect(await formatStudy(study, 'markdown')).toMatch(/below static- ?exact.*clients satisfied/);
});

describe('rows bound one another', () => {
  const optimum = (name, guarantee, lower, upper, extra = {}) => ({
    ...{ name, kind: 'optimum', guarantee, status: 'limit', obstacle: 'time ran out', gap: 1e-4, lower, upper },
    ...{ qoe: lower, exchanges: 0, seconds: 0 },
    ...(lower !== null && { keptHinge: guarantee === 'hinge', keptMissRate: guarantee !== 'off', worstMissRate: 0.5 }),
    ...extra,
  });
  const bounds = (...rows) => tightenRows(rows).map(({ lower, upper }) => [lower, upper]);

  test('lower bounds pass up the order, and upper bounds down', () => {
    expect(
      bounds(
        optimum('no-sharing', 'off', 30, 31),
        optimum('static', 'hinge', 10, null),
        optimum('dynamic', 'hinge', 9, 25),
        optimum('static-exact', 'exact', null, 14),
        optimum('dynamic-exact', 'exact', 12, 20),
      ),
    ).toEqual([
      [30, 31],
      [10, 14],
      [10, 20],
      [10, 14],
      [12, 20],
    ]);
  });

  test('a row at a higher missRate lends no schedule, and takes no upper bound', () => {
    const relaxed = { infeasibleGuarantee: 'exact', keptMissRate: false };
    expect(
      bounds(
        optimum('static-exact', 'exact', 15, 19, { ...relaxed, relaxedMissRate: 0.2, worstMissRate: 0.2 }),
        optimum('dynamic-exact', 'exact', 12, 16, { ...relaxed, relaxedMissRate: 0.1, worstMissRate: 0.1 }),
      ),
    ).toEqual([
      [15, 19],
      [12, 16],
    ]);
  });

  test('the least missRate under dynamic sharing is never shown above that under static', () => {
    const relaxed = (rate) => ({
      infeasibleGuarantee: 'exact',
      keptMissRate: false,
      relaxedMissRate: rate,
      worstMissRate: rate,
    });
    const [, dynamic] = tightenRows([
      optimum('static-exact', 'exact', 15, 16, relaxed(0.2)),
      optimum('dynamic-exact', 'exact', 19, 19, { ...relaxed(0.5), status: 'optimal' }),
    ]);
    expect(dynamic).toMatchObject({ relaxedMissRate: 0.2, lower: 15, upper: 19, status: 'limit' });
  });

  test('only a lawful policy that kept the guarantee lends its play, and only to dynamic sharing', () => {
    const policy = (name, qoe, extra = {}) => ({
      name,
      kind: 'policy',
      qoe,
      keptMissRate: true,
      imbalance: 0,
      ...extra,
    });
    const [fixed, dynamic] = tightenRows([
      optimum('static-exact', 'exact', 5, 9),
      optimum('dynamic-exact', 'exact', 6, 8.0001),
      policy('good', 8),
      policy('cheat', 9, { brokenRules: ['budget'] }),
      policy('debtor', 9, { imbalance: 1 }),
      policy('careless', 9, { keptMissRate: false }),
    ]);
    expect([fixed.lower, dynamic]).toMatchObject([5, { lower: 8, lowerFrom: 'good', status: 'optimal' }]);
  });

  test("one row's proof, or schedule, decides what another left open", () => {
    const open = { relaxedMissRate: 0.2, keptMissRate: false };
    expect(
      tightenRows([
        optimum('static', 'hinge', null, 9),
        optimum('static-exact', 'exact', 5, 9, open),
        optimum('dynamic-exact', 'exact', 6, 9, { ...open, infeasibleGuarantee: 'exact' }),
      ]),
    ).toMatchObject([{ status: 'infeasible', upper: null }, { infeasibleGuarantee: 'exact' }, {}]);
    const [, dynamic] = tightenRows([
      optimum('static-exact', 'exact', 5, 9),
      optimum('dynamic-exact', 'exact', 8, 9, open),
    ]);
    expect([dynamic.lower, dynamic.upper, dynamic.relaxedMissRate]).toEqual([5, 9, undefined]);
  });

  test.each([
    [null, null, /OPT-SS is not settled: no schedule was found\. Time/],
    [null, 12, /OPT-SS is not settled: no schedule was found, and none can score above 12\.000\./],
    [9, null, /OPT-SS is not settled: its QoE is that of the best schedule found, and it may lie any amount higher/],
    [9, 12, /OPT-SS is not settled: it may lie up to 25% above/],
  ])('a note speaks only of the bounds that exist: %s, %s', async (lower, upper, note) => {
    const rows = [optimum('static-exact', 'exact', lower, upper), named(comparison, 'abs')];
    const text = await formatComparison(tiny, { ...comparison, rows }, 'terminal', { details: true });
    expect(oneLine(text)).toMatch(note);
    expect(text).not.toMatch(/null|NaN|undefined|Infinity/);
  });
});
