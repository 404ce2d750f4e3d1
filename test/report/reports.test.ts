import { spawnSync } from 'node:child_process';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { compare, formatComparison, formatStudy, loadScenario, studyOf, summarise } from '../../dist/index.js';
import { withInterval } from '../../dist/report/number-text.js';
import { installed } from '../support/command.js';
import { referenceScenario, scratch } from '../support/files.js';

const file = scratch();
const tiny = loadScenario(referenceScenario('tiny'));
const comparison = await compare(tiny, { matched: true });

/** The name as a scenario's, a study's, a policy's and a varied value. */
function studyNamed(name) {
  const study = studyOf({ ...tiny, name }, [comparison, { ...comparison, seed: 2 }]);
  const runs = study.runs.map((run) => ({
    ...run,
    values: [name],
    rows: run.rows.map((row) => (row.name === 'abs' ? { ...row, name } : row)),
  }));
  return { ...study, parameters: ['name'], axes: [['name']], runs };
}

describe("users' text stays text", () => {
  const awkward = '<b>&_%|"';

  test('in the terminal, JSON and CSV', async () => {
    for (const name of [awkward, '=1+1']) {
      expect(await formatStudy(studyNamed(name), 'terminal')).toContain(name);
      expect(JSON.parse(await formatStudy(studyNamed(name), 'json')).points[0].scenario).toBe(name);
      for (const text of [
        await formatStudy(studyNamed(name), 'csv'),
        await formatComparison({ ...tiny, name }, comparison, 'csv'),
      ]) {
        expect(parse(text, { columns: true })[0].scenario).toBe(name === awkward ? name : `'${name}`);
        expect(text).not.toMatch(/'-\d/);
      }
    }
    expect(await formatStudy(studyNamed('a\x1b[2Jb\nc'), 'terminal')).toContain('a [2Jb c');
  });

  test('in Markdown and HTML', async () => {
    const markdown = await formatStudy(studyNamed(awkward), 'markdown');
    expect(markdown).toContain('| &lt;b&gt;&amp;\\_%\\|" |');
    const html = await formatStudy(studyNamed(awkward), 'html');
    expect(html).toContain('<h1>&lt;b&gt;&amp;_%|&quot;</h1>');
    expect(html + markdown).not.toContain('<b>');
    expect(html).not.toMatch(/<script|<link|src=|href="[^#]|NaN/);
    expect(html.match(/<svg/g)).toHaveLength(6);
  });

  test('in LaTeX', async () => {
    expect(await formatStudy(studyNamed(awkward), 'latex')).toContain(
      '\\textless{}b\\textgreater{}\\&\\_\\%\\textbar{}\\texttt{\\char34}',
    );
  });

  test.skipIf(!installed('pdflatex') || !installed('pdftotext'))('in LaTeX that has been compiled', async () => {
    const tables = [
      await formatStudy(studyNamed(awkward), 'latex'),
      await formatStudy(studyNamed('[=1+1] \\x ^~#$ {'), 'latex'),
      await formatComparison(tiny, comparison, 'latex'),
    ];
    file(
      'paper.tex',
      `\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n${tables.join('')}\\end{document}`,
    );
    const { status, stdout } = spawnSync('pdflatex', ['-interaction=nonstopmode', '-halt-on-error', 'paper.tex'], {
      cwd: file('.'),
      encoding: 'utf8',
    });
    expect(status, stdout).toBe(0);
    expect(spawnSync('pdftotext', [file('paper.pdf'), '-'], { encoding: 'utf8' }).stdout).toMatch(/<b>&.?%\|"/);
  });
});

test.each([
  [46.17634, 0.0517, '46.18 ± 0.05'],
  [46.17634, 0.137, '46.18 ± 0.14'],
  [46.17634, 0.74, '46.2 ± 0.7'],
  [1234.5, 78, '1230 ± 80'],
  [50, 635, '50 ± 635'],
  [3.1, 39.7, '3 ± 40'],
  [46.17634, 0, '46.176'],
  [-0.00001, null, '0.000'],
])('%d ± %d is rounded to what its interval supports', (mean, halfWidth, text) =>
  expect(withInterval({ mean, halfWidth, n: 5 }, 3)).toBe(text),
);

test('means are over the sound seeds, the others are counted, and differences are paired', () => {
  const optimum = (qoe, extra = {}) => ({ name: 'static', kind: 'optimum', status: 'optimal', qoe, ...extra });
  const policy = (name, qoe) => ({ name, kind: 'policy', qoe, gapToStatic: qoe });
  const rows = [
    [optimum(10), policy('a', 1), policy('b', 2)],
    [optimum(12), policy('a', 5), policy('b', 7)],
    [optimum(99, { infeasibleGuarantee: 'hinge' }), policy('a', 9), policy('b', 12)],
    [optimum(0, { status: 'limit' }), { name: 'a', kind: 'policy', status: 'failed', error: 'x' }, policy('b', 100)],
  ];
  const [point] = summarise({
    runs: rows.map((each, seed) => ({ point: 0, scenario: 's', values: [], seed, rows: each })),
  });
  // Student's t at 97.5% is 12.706 with one degree of freedom, and 4.3027 with two.
  expect(point.rows[0]).toMatchObject({
    counts: { ok: 2, infeasible: 1, limit: 1 },
    metrics: { qoe: { mean: 11, halfWidth: expect.closeTo(12.706, 3) } },
  });
  expect(point.rows[1]).toMatchObject({
    counts: { ok: 3, failed: 1 },
    metrics: { qoe: { mean: 5 }, gapToStatic: { mean: 3, n: 2 } },
  });
  expect(point.differences[0].metrics.qoe).toEqual({
    mean: 2,
    n: 3,
    halfWidth: expect.closeTo(4.3027 / Math.sqrt(3), 3),
  });
});

test('gaps keep their sign when QoE is negative, and percentages are left out near 0', async () => {
  const scenario = loadScenario(referenceScenario('overloaded'));
  const overloaded = await compare(scenario, { policies: [] });
  expect(overloaded.rows[0].gapToStaticPercent).toBeCloseTo((100 * (5.87853 - 3.00634)) / 3.00634, 1);
  expect(overloaded.rows[1]).toMatchObject({
    guarantee: 'off',
    infeasibleGuarantee: 'hinge',
    gainPercent: expect.closeTo((100 * (5.87853 - 3.00634)) / 5.87853, 1),
  });
  expect(await formatComparison(scenario, overloaded, 'terminal', { details: true })).toMatch(
    /static \(off\)[\s\S]*hinge guarantee is infeasible/,
  );
  const [nearZero] = (
    await compare(
      loadScenario({
        periods: 3,
        cells: [{ operator: 'A', region: 'x', clients: 1, arrivals: { rate: 1 }, channel: { mbps: 0.31 } }],
      }),
    )
  ).rows;
  expect([nearZero.gain, nearZero.gainPercent]).toEqual([0, undefined]);
});

test('a policy that ends out of balance is said to', async () => {
  const scenario = loadScenario('paper', { periods: 1, set: { 'cells.2.arrivals.rate': 0 } });
  const result = await compare(scenario, { policies: ['online-dynamic'] });
  expect(result.rows[3].gapToDynamic).toBeLessThan(0);
  expect(await formatComparison(scenario, result, 'markdown')).toMatch(
    /online-dynamic left a pair's lending [\d.]+ slots a period beyond ζ/,
  );
});

test('the matched optimum is above each policy, and no lower than the dynamic one', () => {
  for (const { qoe, matchedUpper } of comparison.rows.filter(({ kind }) => kind === 'policy'))
    expect(matchedUpper).toBeGreaterThanOrEqual(Math.max(qoe, comparison.rows[2].lower));
});
