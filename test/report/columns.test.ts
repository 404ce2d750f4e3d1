import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { CSV_FIELDS, LATE_CSV_FIELDS, METRICS, SCORE_KEYS } from '../../dist/experiments/rows/metrics.js';
import { formatComparison, formatStudy, studyOf, summarise } from '../../dist/index.js';
import { oneSeedColumns } from '../../dist/report/tables/result-columns.js';
import { plain, scenario } from '../support/paper-results.js';

/** A study of one seed, in which the static optimum's row has these changes. */
const studyWith = (changes) =>
  studyOf(scenario, [
    { ...plain, rows: plain.rows.map((row) => (row.name === 'static' ? { ...row, ...changes } : row)) },
  ]);

test('every score that is a number reaches the summary and the CSV with its value', async () => {
  const abs = ({ name }) => name === 'abs';
  const row = plain.rows.find(abs);
  const { metrics } = summarise(studyWith({}))[0].rows.find(abs);
  const record = parse(await formatComparison(scenario, plain, 'csv'), { columns: true }).find(abs);
  const numbers = SCORE_KEYS.filter((key) => typeof row[key] === 'number');
  expect(SCORE_KEYS.filter((key) => !numbers.includes(key))).toEqual(['clientQuality']);
  for (const key of numbers) expect([metrics[key].mean, Number(record[key])], key).toEqual([row[key], row[key]]);
});

test('a timing is averaged over seeds, but is kept out of the CSV of results', () => {
  expect(METRICS.filter((metric) => ![...CSV_FIELDS, ...LATE_CSV_FIELDS].includes(metric))).toEqual(['seconds']);
});

test.each([
  [{}, []],
  [{ guarantee: 'off', infeasibleGuarantee: 'hinge' }, ['(off)']],
  [{ status: 'limit' }, ['(limit)']],
  [{ relaxedMissRate: 0.2, infeasibleGuarantee: 'exact' }, ['with']],
  [{ name: 'trade-off-limit' }, []],
])('a row with %j has the notes on just its own marks', async (changes, marks) => {
  const text = await formatStudy(studyWith({ status: 'optimal', ...changes }), 'markdown');
  expect([...text.matchAll(/^A row marked (\S+)/gm)].map(([, mark]) => mark)).toEqual(marks);
});

test('a column with no form for one seed is refused, and not left out in silence', () => {
  expect(() => oneSeedColumns(plain, ['pairs'])).toThrow('The column pairs has no form');
});
