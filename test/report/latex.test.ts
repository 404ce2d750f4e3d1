import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import PDFDocument from 'pdfkit';
import { describe, expect, test } from 'vitest';
import { formatComparison, formatFrontier, formatStudy, formatSuite, summarise } from '../../dist/index.js';
import { COLUMN_NAMES } from '../../dist/report/latex/options.js';
import { latexWidth } from '../../dist/report/latex/text.js';
import { withInterval } from '../../dist/report/number-text.js';
import { installed, run } from '../support/command.js';
import { scratch } from '../support/files.js';
import { crowded, plain, ranked, scenario, seeds, surveyed, swept } from '../support/paper-results.js';

const file = scratch();
const WRITERS = {
  comparison: (options) => formatComparison(scenario, crowded, 'latex', options),
  study: (options) => formatStudy(seeds, 'latex', undefined, options),
  frontier: (options) => formatFrontier(surveyed, 'latex', options),
  suite: (options) => formatSuite(ranked, 'latex', options),
};

/** The header of each panel, as plain words. */
const headersOf = (latex) =>
  [...latex.matchAll(/\\toprule\n(.*) \\\\\n/g)].map(([, row]) =>
    row
      .split(' & ')
      .map((cell) => cell.replace(/\\(begin|end)\{tabular\}(\[b\]\{@\{\}.@\{\}\})?/g, '').replaceAll('\\\\', ' ')),
  );

const hasClass = (name) => installed('pdflatex') && spawnSync('kpsewhich', [`${name}.cls`]).status === 0;

describe.each([
  ['IEEEtran', 'conference'],
  ['acmart', 'sigconf'],
])('compiled in %s', (name, option) => {
  test.skipIf(!hasClass(name))('no table is too wide or too tall, and none is lost', async () => {
    const fragments = await Promise.all([
      ...Object.entries(WRITERS).flatMap(([kind, write]) => [write({}), write({ columns: COLUMN_NAMES[kind] })]),
      WRITERS.study({ fullWidth: true, caption: '100% of $5 & \\more_{x} 策略', label: 'tab:a_b' }),
      formatStudy(swept, 'latex'),
    ]);
    const body = fragments.join('');
    file(
      `${name}.tex`,
      `\\documentclass[${option}]{${name}}\\usepackage{booktabs}\\begin{document}\\title{T}\\author{A}\\maketitle Text.\n${body}\\end{document}`,
    );
    const words = ['-interaction=nonstopmode', '-halt-on-error', '-draftmode', `${name}.tex`];
    const { status, stdout } = spawnSync('pdflatex', words, { cwd: file('.'), encoding: 'latin1' });
    expect(status, stdout).toBe(0);
    expect(stdout.match(/Overfull.*|Float too large.*|Missing character.*/g)).toBeNull();
    // A caption reaches the .aux file only if its float is shipped out.
    expect(readFileSync(file(`${name}.aux`), 'latin1').match(/contentsline \{table\}/g)).toHaveLength(
      body.match(/\\caption/g).length,
    );
  });
});

test("the widths that the layout goes by are no less than Adobe's for Times", () => {
  const times = new PDFDocument().font('Times-Roman').fontSize(8);
  for (let code = 32; code < 127; code++) {
    const character = String.fromCharCode(code);
    expect(latexWidth(character), character).toBeGreaterThanOrEqual(times.widthOfString(character));
  }
});

test('by default a table is one panel in 8 pt type, and is never scaled', async () => {
  for (const kind of ['comparison', 'study', 'frontier']) {
    const latex = await WRITERS[kind]({});
    expect(headersOf(latex)).toHaveLength(latex.match(/\\caption/g).length);
    expect(new Set(latex.match(/\\fontsize\{.*?\}|\\(tiny|scriptsize|resizebox|scalebox)/g))).toEqual(
      new Set(['\\fontsize{8}']),
    );
  }
});

test('a gap has its guarantee beside it in every panel, whichever columns are named', async () => {
  for (const kind of ['comparison', 'study', 'frontier', 'suite']) {
    const choices = [undefined, COLUMN_NAMES[kind], ...COLUMN_NAMES[kind].map((name) => [name])];
    const panels = (await Promise.all(choices.map((columns) => WRITERS[kind]({ columns })))).flatMap(headersOf);
    const withGaps = panels.filter((headers) =>
      headers.some((text) => /^(against (?!no guar)|below|gain )|share/.test(text)),
    );
    expect(withGaps.length).toBeGreaterThan(2);
    for (const headers of withGaps) expect(headers.join('|')).toMatch(/kept/);
  }
});

test('every column that may be named exists, and every column that exists may be named', async () => {
  for (const [kind, write] of Object.entries(WRITERS))
    expect(await write({ columns: COLUMN_NAMES[kind] })).not.toMatch(/% (These results have no|Not shown)/);
});

test('named columns come in the order given, with their own figures, and only their tables are written', async () => {
  const latex = await WRITERS.study({ columns: ['misses', 'qoe'] });
  expect(headersOf(latex)).toEqual([['', 'worst misses (\\%)', 'QoE']]);
  const { qoe } = summarise(seeds)[0].rows.find(({ name }) => name === 'abs').metrics;
  expect(latex.match(/^abs & .* & (.*) \\\\$/m)[1]).toBe(withInterval(qoe, 3).replace(' ± ', '$\\pm$'));
});

test('a table that leaves out the bounds states them in a note', async () => {
  expect(await formatComparison(scenario, plain, 'latex', { columns: ['qoe'] })).toMatch(
    /proven to lie at most [\d.]+\\%/,
  );
});

test('a long table is continued with every row, and counts the seeds that were lost', async () => {
  const latex = await formatStudy(swept, 'latex', undefined, { label: 'tab:x' });
  const [means] = latex.split('paired differences');
  expect(means.match(/\(continued\)/g).length).toBeGreaterThan(1);
  expect(means.match(/^abs-plus & /gm)).toHaveLength(8);
  expect(means).toMatch(/2 ok, 1 timeout/);
  expect(latex.match(/\\label\{.*\}/g)).toEqual(['\\label{tab:x}', '\\label{tab:x-differences}']);
});

test('the caption stays text, and a full-width table is starred', async () => {
  const latex = await WRITERS.frontier({ caption: '5% & \\x', fullWidth: true });
  expect(latex).toContain('\\begin{table*}[tp]\n\\centering\n');
  expect(latex).toContain('\n\\caption{5\\% \\& \\textbackslash{}x}');
  expect(latex).not.toContain('\\begin{table}');
  expect(await WRITERS.study({ caption: 'Mine' })).toMatch(
    /caption\{Mine\}.*Means with 95\\% intervals over 3 seeds\..*caption\{Paired differences from abs/s,
  );
});

test.each([
  [
    { columns: ['qoe', 'gaps'] },
    /"gaps" is not a column here. Did you mean "gap"\? Choose from: qoe, gain, .*operator-gain\./,
  ],
  [{ columns: [] }, /no column is named/],
  [{ label: 'a}b' }, /--label: "a}b" will not do/],
  [{ caption: ' ' }, /--caption is empty/],
])('%j is refused', (options, message) => expect(WRITERS.study(options)).rejects.toThrow(message));

test('the command refuses a wrong column, or an option for LaTeX without LaTeX, before it runs anything', () => {
  for (const [words, message] of [
    [['--format', 'latex', '--columns', 'qoe,nothing'], /^error: --columns: "nothing".* Choose from: qoe, within/],
    [['--caption', 'Mine'], /^error: --caption is for LaTeX tables. Add --format latex/],
  ]) {
    const { status, stderr } = run(['compare', ...words]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
});
