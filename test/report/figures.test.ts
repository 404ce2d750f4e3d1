import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { studyOf, summarise } from '../../dist/index.js';
import { drawPdf } from '../../dist/report/charts/convert.js';
import { drawChart } from '../../dist/report/charts/draw.js';
import { writeFigures } from '../../dist/report/charts/figure-files.js';
import { frontierChart } from '../../dist/report/charts/frontier-chart.js';
import { rowChart } from '../../dist/report/charts/row-chart.js';
import { nthStyle } from '../../dist/report/charts/styles.js';
import { suiteGalleries } from '../../dist/report/charts/suite-charts.js';
import { renderHtmlTable } from '../../dist/report/html.js';
import { studyGalleries } from '../../dist/report/study-figures.js';
import { comparisonTable } from '../../dist/report/tables/comparison-tables.js';
import { summaryTables } from '../../dist/report/tables/summary-tables.js';
import { installed } from '../support/command.js';
import { scratch } from '../support/files.js';
import { crowded, LONG_NAMES, plain, ranked, scenario, seeds, surveyed, swept } from '../support/paper-results.js';

const file = scratch();
const figuresOf = (study, most) => studyGalleries(study, summarise(study), most).flatMap(({ figures }) => figures);
const named = (figures, name) => figures.find((figure) => figure.name === name);

const figures = [
  ...figuresOf(seeds),
  ...figuresOf(swept, 1).slice(0, 2),
  { name: 'frontier', chart: frontierChart(surveyed) },
  ...suiteGalleries(ranked).map((gallery) => gallery.figures[0]),
];
const svgs = new Map(await Promise.all(figures.map(async ({ name, chart }) => [name, await drawChart(chart)])));

test('a figure is a vector PDF with its font and no date, an SVG, a PNG at 600 dpi and its data', async () => {
  const gaps = named(figuresOf(studyOf(scenario, [plain])), 'gaps');
  await writeFigures([gaps], file('one'));
  expect(readdirSync(file('one')).sort()).toEqual(['gaps.csv', 'gaps.pdf', 'gaps.png', 'gaps.svg']);
  const pdf = readFileSync(file('one/gaps.pdf'));
  expect(pdf.toString('latin1')).toMatch(/MediaBox \[0 0 240 \d+\][\s\S]*FontFile2/);
  expect(pdf.toString('latin1')).not.toMatch(/Date|Subtype \/(Image|Type1)/);
  expect(pdf.equals(await drawPdf(await drawChart(gaps.chart)))).toBe(true);
  const subsetOf = (bytes) => /BaseFont \/([A-Z]{6})\+/.exec(bytes.toString('latin1'))[1];
  expect(subsetOf(await drawPdf(svgs.get('frontier')))).not.toBe(subsetOf(pdf));
  expect(readFileSync(file('one/gaps.png')).readUInt32BE(16)).toBe((240 / 72) * 600);
  const records = parse(readFileSync(file('one/gaps.csv')), { columns: true });
  expect(records.map(({ name, mean, seedsKeptMissRate }) => [name, Number(mean), seedsKeptMissRate === '1'])).toEqual(
    plain.rows
      .toSorted((a, b) => a.kind.localeCompare(b.kind))
      .map(({ name, gapToStatic, keptMissRate }) => [name, gapToStatic, keptMissRate]),
  );
});

test("a PDF of ours is replaced, a file of the user's is not, and a letter that the font lacks is told", async () => {
  const small = { name: 'a', data: [['x']], chart: rowChart({ xTitle: '策', rows: [] }) };
  mkdirSync(file('two'));
  writeFileSync(file('two/a.pdf'), await drawPdf(svgs.get('gaps')));
  const warnings = [];
  await writeFigures([small], file('two'), (message) => warnings.push(message));
  expect(warnings).toEqual([expect.stringContaining('font lacks 策,')]);
  rmSync(file('two/a.svg'));
  file('two/a.csv', 'mine\n');
  await expect(writeFigures([small], file('two'))).rejects.toThrow(/a\.csv: was not written by bandshare/);
});

test('all type is 8 pt on a chart that is 240 pt wide', () => {
  for (const svg of svgs.values()) {
    expect(svg).toMatch(/^<svg[^>]* width="240pt" [^>]*viewBox="0 0 240 /);
    expect(new Set(svg.match(/<text[^>]*>/g).map((tag) => Number.parseFloat(tag.split('font-size="')[1])))).toEqual(
      new Set([8]),
    );
    expect(svg).not.toMatch(/NaN|undefined|…/);
  }
});

test.skipIf(!installed('pdftotext'))('as Poppler reads the PDFs, no word is off the page or on another', async () => {
  for (const [name, svg] of svgs) {
    const page = execFileSync('pdftotext', ['-bbox', '-', '-'], { input: await drawPdf(svg), encoding: 'utf8' });
    const height = Number(/<page[^>]* height="(.*?)"/.exec(page)[1]);
    const words = [...page.matchAll(/xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</g)].map((match) => ({
      box: match.slice(1, 5).map(Number),
      text: match[5],
    }));
    // Poppler leaves out what lies wholly off the page.
    const letters = (text) => text.replace(/<[^>]*>|&#?\w+;|["'\s]/g, '').length;
    expect(letters(words.map(({ text }) => text).join('')), name).toBe(
      letters(svg.replace(/<text[^>]*opacity="0"[^>]*>[^<]*/g, '')),
    );
    const off = words.filter(
      ({ box: [left, top, right, bottom] }) => left < 0 || top < 0 || right > 240 || bottom > height,
    );
    // A word's box is its font's full height, a little more than its ink.
    const meet = (a, b) => a[0] < b[2] - 1 && b[0] < a[2] - 1 && a[1] < b[3] - 1 && b[1] < a[3] - 1;
    const covered = words.filter((word) => words.some((other) => other !== word && meet(word.box, other.box)));
    expect([...off, ...covered], name).toEqual([]);
  }
});

test('a policy has one colour and marker in every chart, even where another policy is missing', () => {
  const looks = (study) => {
    const found = new Map();
    for (const { chart } of figuresOf(study, 1)) {
      for (const { label, style } of chart.legend ?? []) found.set(label, [...(found.get(label) ?? []), style]);
    }
    return found;
  };
  const lost = (row) =>
    row.name === LONG_NAMES[0] ? { name: row.name, kind: 'policy', status: 'failed', error: '' } : row;
  const damaged = { ...swept, runs: swept.runs.map((run) => ({ ...run, rows: run.rows.map(lost) })) };
  const { style } = frontierChart(surveyed).legend.find(({ label }) => label === LONG_NAMES[1]);
  expect([...looks(swept).get(LONG_NAMES[1]), ...looks(damaged).get(LONG_NAMES[1])]).toEqual(Array(6).fill(style));
  for (const name of ['gaps', 'operators', 'spread', 'exchanges', 'runtime']) {
    const drawn = JSON.stringify(named(figures, name).chart.spec(100));
    expect(drawn, name).toContain(JSON.stringify({ colour: style.colour, marker: style.marker }).slice(1, -1));
  }
});

test('sixty series differ without their colours', () => {
  const inGrey = Array.from({ length: 60 }, (_, place) => nthStyle(place)).map(
    ({ marker, dash }) => `${marker} ${dash}`,
  );
  expect(new Set(inGrey).size).toBe(60);
});

test("the operators' chart holds each one's gain", () => {
  const [header, ...records] = named(figuresOf(studyOf(scenario, [plain])), 'operators').data;
  const { operators } = plain.rows.find(({ name }) => name === 'abs');
  expect(
    records.filter(([, name]) => name === 'abs').map((record) => [record[0], record[header.indexOf('mean')]]),
  ).toEqual(operators.map(({ name, gain }) => [name, gain]));
});

test('every figure of a sweep has a name of its own that LaTeX accepts, and all points can be had', () => {
  const names = figuresOf(swept, Infinity).map(({ name }) => name);
  expect(names.filter((name) => name.startsWith('convergence'))).toHaveLength(8);
  expect(figuresOf(swept).filter(({ name }) => name.startsWith('convergence'))).toHaveLength(6);
  expect([...new Set(names)].filter((name) => /^[a-z0-9-]{1,160}$/.test(name))).toEqual(names);
});

test('the axis of run times starts at 0, however wide their interval', async () => {
  const timed = (seconds) => ({ ...plain, seed: seconds, rows: plain.rows.map((row) => ({ ...row, seconds })) });
  const svg = await drawChart(named(figuresOf(studyOf(scenario, [timed(1), timed(3)])), 'runtime').chart);
  const ticks = [...svg.matchAll(/>([-−]?[\d.]+)<\/text>/g)].map(([, text]) => Number(text.replace('−', '-')));
  // The interval is 2 ± 12.7.
  expect([Math.min(...ticks), Math.max(...ticks) >= 14]).toEqual([0, true]);
});

test('on a page, the guarantee is the column after the QoE', () => {
  for (const table of [comparisonTable(crowded), summaryTables(seeds, summarise(seeds))[0]]) {
    const headers = [...renderHtmlTable(table).matchAll(/<th(?: class="words")?>(.*?)<\/th>/g)].map(([, text]) => text);
    expect(headers.slice(1, 4).join('|')).toMatch(/^QoE\|kept.*misses/);
  }
});
