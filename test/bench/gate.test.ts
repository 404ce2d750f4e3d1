import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkExact, checkLinearised } from '../../dist/bench/cases/answer-check.js';
import { benchCases } from '../../dist/bench/cases/cases.js';
import { checkMisses } from '../../dist/bench/cases/miss-check.js';
import { portablePowers, releasedDigestHere } from '../../dist/bench/cases/workloads.js';
import { comparableCases } from '../../dist/bench/gate/comparable.js';
import { evidenceAgainstSaved, readSavedRun } from '../../dist/bench/gate/saved-run.js';
import { judge, passesInDoubt } from '../../dist/bench/gate/verdict.js';
import { bench, formatBench } from '../../dist/index.js';
import { holm, median, medianInterval, quantile } from '../../dist/statistics/order.js';
import { trimmedTest } from '../../dist/statistics/student.js';
import { run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const SAVED = join(ROOT, 'fixtures/formats/bench.json');
const JITTER = [-0.02, 0.01, 0.015, -0.01, 0, 0.02, -0.015, 0.005];
const slower = (ratio, noise = 1) => JITTER.map((jitter) => Math.log(ratio) + noise * jitter);
const reasons = (evidence, threshold?) =>
  judge(
    evidence.map((each) => ({ name: 'case', ...each })),
    threshold,
  )[0].reasons;

describe('statistics, on fixed samples', () => {
  test("with few values it is Student's test", () => {
    // With two degrees of freedom the tail is ½ − t / (2√(2 + t²)).
    const t = 2 * Math.sqrt(3);
    expect(trimmedTest([1, 2, 3], undefined, 0)).toEqual({
      difference: 2,
      p: expect.closeTo(0.5 - t / (2 * Math.sqrt(2 + t * t)), 7),
    });
    expect(trimmedTest([3, 5], [0, 2], 1).p).toBeCloseTo(0.5 - Math.SQRT2 / 4, 7);
  });

  test('a steady sample adds no degrees of freedom, and two steady ones decide at once', () => {
    expect(trimmedTest([1, 2, 3], [0, 0, 0, 0, 0], 0).p).toBeCloseTo(trimmedTest([1, 2, 3], undefined, 0).p, 9);
    expect([0.5, 1.5].map((threshold) => trimmedTest([2, 2], [1, 1], threshold).p)).toEqual([0, 1]);
  });

  test('quantiles lie between ranks', () => {
    expect([median([10, 1, 4, 2]), quantile([0, 10, 20], 0.75)]).toEqual([3, 15]);
  });

  test("with six it is Yuen's", () => {
    // Winsorised to 2, 2, 3, 4, 5, 5, whose squares sum to 9.5; t = 3.1824 is the 97.5% point with three degrees of freedom.
    expect(trimmedTest([-50, 2, 3, 4, 5, 90], undefined, 3.5 - 3.182446 * Math.sqrt(9.5 / 12)).p).toBeCloseTo(0.025, 5);
  });

  test("Holm's correction and the median's interval", () => {
    expect(holm([0.04, 0.01, 0.03, 0.5])).toEqual([0.09, 0.04, 0.09, 0.5].map((p) => expect.closeTo(p, 12)));
    expect(medianInterval(Array.from({ length: 20 }, (_, k) => k + 1))).toEqual([6, 15]);
    expect(medianInterval([5, 1, 3, 2, 4, 8, 7, 6])).toEqual([1, 8]);
  });
});

describe('a regression', () => {
  test('needs both a size and significance', () => {
    expect(reasons([{ after: slower(1.2) }])).toEqual(['time']);
    expect(reasons([{ after: slower(1.2), before: slower(1) }])).toEqual(['time']);
    expect(reasons([{ after: slower(1.08, 0.01) }])).toEqual([]);
    expect(reasons([{ after: slower(1.08, 0.01) }], 0.05)).toEqual(['time']);
    expect(reasons([{ after: slower(1.2, 30) }])).toEqual([]);
    expect(reasons([{ after: slower(0.5) }])).toEqual([]);
  });

  test('must be surely above half of the threshold, and not just above no change', () => {
    expect(reasons([{ after: slower(1.11, 6) }])).toEqual([]);
    expect(trimmedTest(slower(1.11, 6), undefined, 0).p).toBeLessThan(0.05);
  });

  test('must be clearer in the mean than in the median, and far larger in the tail', () => {
    const steady = { after: slower(1) };
    expect(reasons([{ after: slower(1.2, 7), mean: { after: slower(1.2, 7) } }])).toEqual(['time']);
    expect(reasons([{ ...steady, mean: { after: slower(1.2) } }])).toEqual(['mean']);
    expect([1.9, 2.1].map((ratio) => reasons([{ ...steady, tail: { after: slower(ratio) } }]))).toEqual([[], ['tail']]);
  });

  test('is a loss of quality that grew by more than the threshold', () => {
    const at = (lossBefore, lossAfter) => reasons([{ after: slower(1), lossBefore, lossAfter }]);
    expect([at(0.01, 0.0109), at(0.01, 0.0112), at(0, 1e-7), at(0, 1e-5)]).toEqual([[], ['quality'], [], ['quality']]);
  });

  test('must be clearer among many cases', () => {
    const doubtful = { after: slower(1.2, 7) };
    expect(reasons([doubtful])).toEqual(['time']);
    expect(reasons([doubtful, ...Array(28).fill({ after: slower(1) })])).toEqual([]);
  });

  test('is neither made nor hidden by one disturbed round', () => {
    expect(reasons([{ after: slower(1).with(0, 3) }])).toEqual([]);
    expect(reasons([{ after: slower(1.2).with(0, -3) }])).toEqual(['time']);
  });

  test('is looked for again only when noise alone stopped the alarm, and pays for the second look', () => {
    const verdicts = (...afters) =>
      judge(
        afters.map((after) => ({ name: 'case', after })),
        0.1,
        2,
      );
    const noisy = slower(1.2).with(0, 0.9).with(1, 0.7).with(2, -0.3).with(3, -0.4);
    expect(passesInDoubt(verdicts(noisy), 0.1)).toBe(true);
    expect(passesInDoubt(verdicts(noisy, slower(1.2)), 0.1)).toBe(false);
    expect(passesInDoubt(verdicts(slower(1, 30)), 0.1)).toBe(false);
    expect(verdicts([...noisy, ...slower(1.2), ...slower(1.2)])[0].reasons).toEqual(['time']);
    const after = slower(1.2, 7);
    expect(verdicts(after)[0].pValue).toBeCloseTo(2 * judge([{ name: 'case', after }])[0].pValue, 12);
  });

  test('is any rise in passes', () => {
    expect(reasons([{ after: slower(1), passesBefore: 2.5, passesAfter: 2.501 }])).toEqual(['passes']);
    expect(reasons([{ after: slower(1), passesBefore: 2.5, passesAfter: 2.4 }])).toEqual([]);
  });
});

describe('against a saved run', () => {
  const saved = readSavedRun(SAVED, () => {});
  const scaled = (time, calibration) => ({
    ...saved,
    results: saved.results.map((result) => ({
      ...result,
      medianNs: time * result.medianNs,
      rounds: result.rounds.map((round) => ({ ...round, calibrationNs: calibration * round.calibrationNs })),
    })),
  });

  test('a slower machine cancels out, and slower code does not', () => {
    const ratio = (now) => judge(evidenceAgainstSaved(now, saved, () => {}))[0].ratio;
    expect([ratio(scaled(2, 2)), ratio(scaled(3, 2))]).toEqual([expect.closeTo(1, 9), expect.closeTo(1.5, 9)]);
  });

  test('a change in the machine that the code feels unlike the calibration loop is no regression', () => {
    const reasons = (now) => judge(evidenceAgainstSaved(now, saved, () => {})).flatMap((verdict) => verdict.reasons);
    // Measured when a neighbour left the core: the loop ran 2.4 times as fast, and the scalar allocator 1.55 times.
    expect(reasons(scaled(1 / 1.55, 1 / 2.4))).toEqual([]);
    expect(reasons(scaled(2.9, 2.4))).toEqual([]);
    expect(reasons(scaled(2 / 1.55, 1 / 2.4))).toContain('time');
    expect(reasons(scaled(1.55, 1))).toContain('time');
  });

  test('a pass says how much the machine could have hidden', () => {
    const text = (now) => {
      const cases = judge(evidenceAgainstSaved(now, saved, () => {}));
      return formatBench({ ...saved, gate: { against: 'x', threshold: 0.1, cases, regressed: [] } }, 'markdown');
    };
    // Four times as fast allows for a factor of 2, on top of half the threshold.
    expect(text(scaled(0.25, 0.25))).toMatch(/slowdown of up to 110/);
    expect(text(scaled(1, 1))).not.toMatch(/slowdown of up to/);
  });

  test('a pass that rests on noise says so', () => {
    const text = (after) =>
      formatBench(
        { ...saved, gate: { against: 'x', threshold: 0.1, cases: judge([{ name: 'case', after }]), regressed: [] } },
        'markdown',
      );
    expect(text(slower(1.2, 30))).toMatch(/1 case looked slower/);
    expect(text(slower(1))).not.toMatch(/looked slower/);
  });

  test('another machine gets a warning, and another workload is not compared', () => {
    const warnings = [];
    const other = {
      ...saved,
      machine: { ...saved.machine, cpu: 'other' },
      results: saved.results.map((result) => ({ ...result, digest: 'other' })),
    };
    expect(evidenceAgainstSaved(other, saved, (message) => warnings.push(message))).toEqual([]);
    expect(warnings.join('\n')).toMatch(/machine differs[\s\S]*workload differs/);
  });

  test('the command lists the case whose passes rose, and exits 1', () => {
    const fewer = JSON.parse(readFileSync(SAVED, 'utf8'));
    for (const result of fewer.results) result.passes = 0.5;
    const { status, stdout } = run([
      'bench',
      '--filter',
      'simd/mixed/27',
      '--against',
      file('fewer.json', fewer),
      '--format',
      'markdown',
    ]);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/\| simd\/mixed\/27 \| [a-z, ]*passes/)]);
    expect(run(['bench', '--against', 'no-such-ref']).status).toBe(2);
  });
});

test('every implementation is checked, timed and reported', async () => {
  const report = await bench({ filter: '/overloaded/27' });
  expect(report.results.map(({ implementation }) => implementation)).toEqual([
    'simd',
    'scalar',
    'bisection',
    'glpk',
    'jslp',
    'highs',
  ]);
  expect(report.results[0]).toMatchObject({
    workload: 'overloaded',
    clients: 27,
    ratioToSimd: 1,
    passes: report.results[1].passes,
  });
  expect(report.results[3].qoeLoss).toBeCloseTo(report.results[5].qoeLoss, 6);
  expect(report.results.map(({ buildNs, solveNs }) => buildNs > 0 && solveNs > 0)).toEqual([
    false,
    false,
    false,
    true,
    true,
    true,
  ]);
  expect(JSON.parse(formatBench(report, 'github-action'))[0]).toEqual({
    name: 'simd/overloaded/27',
    unit: 'ns',
    value: report.results[0].medianNs,
    range: expect.stringMatching(/^± /),
    extra: expect.any(String),
  });
});

test('a wrong answer is never timed', () => {
  const input = { mbps: Float64Array.of(10, 10), debt: Float64Array.of(0, 0), budget: 4 };
  expect(() => checkExact('x', input, Float64Array.of(2, 2), 1.25 / 2.2)).not.toThrow();
  expect(() => checkExact('x', input, Float64Array.of(2.001, 1.999), 1.25 / 2.2)).toThrow(/asks for/);
  expect(() => checkExact('x', input, Float64Array.of(1, 1), 1.25 / 1.2)).toThrow(/spent 2/);
  const linearised = (slots) => () => checkLinearised('x', input, Float64Array.from(slots), Float64Array.of(2, 2));
  expect(linearised([2.1, 1.9])).not.toThrow();
  expect(linearised([3, 1])).toThrow(/short of the exact/);
  expect(linearised([2.1, 2])).toThrow(/spent 4.1/);
});

describe('workloads', () => {
  const released = readSavedRun(join(ROOT, 'fixtures/formats/bench-0.1.0-all.json'), () => {});

  test("are this release's bits on any Node, and all of the released cases compare, on the median alone", async () => {
    const results = [];
    for (const { prepare, ...label } of benchCases()) {
      const earlier = released.results.find(({ name }) => name === label.name);
      if (earlier) results.push({ ...earlier, ...label, ...(await prepare()).facts });
    }
    expect(results.map(({ digest }) => digest)).toEqual(released.results.map(({ digest }) => digest));
    const verdicts = judge(evidenceAgainstSaved({ ...released, results }, released, () => {}));
    expect(verdicts).toHaveLength(29);
    expect(verdicts.filter(({ mean, tail }) => mean || tail)).toEqual([]);
  });

  test('are drawn with powers that agree with the usual ones', () => {
    for (const share of [0, 0.5, 1 / 2 ** 32, 1 - 1 / 2 ** 32, 0x9e3779b9 / 2 ** 32])
      expect(portablePowers(400)(share) / 400 ** share).toBeCloseTo(1, 13);
  });

  test('compare with what the released build draws under this Node', () => {
    const now = { name: 'simd/mixed/27', workload: 'mixed', clients: 27, digest: 'now' };
    const earlier = releasedDigestHere('mixed', 27);
    // Node 20 and 22, then Node 24 with the GNU C library.
    if (process.platform === 'linux') expect(['abb1f55dbd571ac3', 'c272913a30ed0ce3']).toContain(earlier);
    expect(
      comparableCases(
        [now],
        () => earlier,
        () => {},
      ),
    ).toEqual([now]);
  });
});

test("the miss allocator's cases are checked against a bound that a worse answer fails", async () => {
  for (const { prepare } of benchCases().filter(({ implementation }) => implementation === 'miss'))
    expect((await prepare()).facts.objectiveLoss).toBeLessThan(1e-3);
  // Two slots lift both packets, at the price 1.25 / 1.2.
  const input = { mbps: Float64Array.of(10, 10), debt: Float64Array.of(1, 1), budget: 2 };
  const gap = (slots, tree) =>
    checkMisses('x', input, Float64Array.from(slots), tree, { mostBranchings: 40, leastGain: 1e-7 });
  expect(gap([1, 1], [1.25 / 1.2])).toBeCloseTo(0, 12);
  for (const [slots, tree] of [
    [[1.3, 0.7], [1.25 / 1.2]],
    [[1, 1.1], [1.25 / 1.2]],
    [[1, 1], [0.5]],
    [[1, 1], [-1]],
  ])
    expect(() => gap(slots, tree)).toThrow(/bound/);
});
