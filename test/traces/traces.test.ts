import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describeTrace, fitQuality, loadScenario, record, solve } from '../../dist/index.js';
import { MeasuredFiles } from '../../dist/scenario/loading/measured-files.js';
import { ROOT, scratch } from '../support/files.js';
import { sum } from '../support/model.js';

const file = scratch();
const sample = (name) => join(ROOT, 'fixtures/traces', name);
const read = (text, options?) => describeTrace(file('trace.txt', text), options);
const figures = (seconds, meanMbps) => ({ seconds: expect.closeTo(seconds, 9), meanMbps: expect.closeTo(meanMbps, 9) });

test.each([
  [
    'g-nettrack.csv',
    {},
    {
      format: 'g-nettrack',
      ...figures(5, 2),
      rowsMerged: 1,
      rowsSkipped: 1,
      outageSeconds: 1,
      percentilesMbps: { p5: 0, p50: 3, p95: 3 },
    },
  ],
  ['mahimahi.down', {}, { format: 'mahimahi', ...figures(0.008, 7.5) }],
  [
    'two-column.txt',
    {},
    {
      format: 'two-column',
      ...figures(2, 5),
      rowsSkipped: 1,
      assumptions: [expect.stringMatching(/assumed.*Mbit\/s/)],
    },
  ],
  ['byte-log.log', {}, { format: 'norway-ghent', ...figures(2, 2), outageSeconds: 0.5 }],
  ['sabre.json', {}, { format: 'sabre', ...figures(4, 4) }],
  ['alphartc.json', {}, { format: 'alphartc', ...figures(1, 0.4) }],
  ['5gophers.csv', { column: 'south_throughput_mbps' }, { format: '5gophers', ...figures(2, 200) }],
  ['named-columns.csv', {}, { format: 'csv', unit: 'kbit/s', ...figures(6, 12.001 / 6) }],
])('%s is recognised by content and read by its rule', (name, options, wanted) => {
  expect(read(readFileSync(sample(name)), options)).toMatchObject(wanted);
});

describe('as people save files', () => {
  const clean = 'time_s,rate_mbps\n0,1.5\n1,2.25\n3,1200.5\n';
  test.each([
    ['a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['a legacy title', Buffer.from(`Débit mesuré, 2024\n\n${clean}`, 'latin1')],
    ['semicolons and decimal commas', clean.replaceAll(',', ';').replaceAll('.', ',').replace('1200', '1.200')],
    ['tabs and decimal commas', clean.replaceAll(',', '\t').replaceAll('.', ',')],
    ['quotes and grouping', clean.replace('1200.5', '"1,200.5"')],
    ['case and spaces in the header', clean.replace('time_s,rate_mbps', ' TIME (S) , RATE_MBPS ')],
    ['a row of units', clean.replace('time_s,rate_mbps', 'time,rate\ns,Mbit/s')],
    ['empty rows and columns', `,,\n${clean.replaceAll('\n', ',\n\n')},,\n`],
    ['a declared separator', `sep=|\n${clean.replaceAll(',', '|')}`],
    ['rows out of order', 'time_s,rate_mbps\n3,1200.5\n0,1.5\n1,2.25\n'],
    ['megabytes', 'time_s,MB/s\n0,0.1875\n1,0.28125\n3,150.0625\n'],
  ])('%s', (_, text) => expect(read(text)).toMatchObject(figures(4, 1206.5 / 4)));

  test.each([
    ['2018-01-31T23:59:59Z', '2018-02-01T01:00:01+01:00'],
    ['31/01/2018 23:59:59', '01/02/2018 00:00:01'],
    ['1/31/2018 11:59:59 PM', '2/1/2018 12:00:01 AM'],
    ['31 Jan 2018 23:59:59', '1 Feb 2018 00:00:01'],
    ['31.01.18 23:59:59.000', '01.02.18 00:00:01.000'],
    ['23:59:59', '00:00:01'],
    ['1517443199000', '1517443201000'],
  ])('times such as %s', (first, second) =>
    expect(read(`timestamp,mbps\n${first},1\n${second},3\n`)).toMatchObject(figures(4, 2)),
  );
});

test.each([
  ['time_s,throughput\n0,1\n1,2', /--unit/, { unit: 'kbit/s' }],
  ['time_s,RATE (MB/S)\n0,1\n1,2', /--unit/, { unit: 'MB/s' }],
  ['time,mbps\n0,1\n1,2', /--time-unit/, { timeUnit: 'ms' }],
  ['time_s,up_mbps,down_mbps\n0,1,1\n1,2,2', /--column.*up_mbps, down_mbps/, { column: 'down_mbps' }],
  ['1.5\n0.5\n2.5', /--unit.*--step-seconds/, { unit: 'Mbit/s', stepSeconds: 1 }],
  ['date,mbps\n01/02/2024 10:00,1\n02/02/2024 10:00,2', /:3: .*--date-order/, { dateOrder: 'day-first' }],
])('it asks rather than guess: %j', (text, question, answer) => {
  expect(() => read(text)).toThrow(question);
  expect(read(text, answer).meanMbps).toBeGreaterThan(0);
});

test.each([
  ['time_s,mbps\n0,1\n1,fast', /trace.txt:3: column "mbps": "fast" is not a number/],
  ['time_s,mbps\n0,1\n1,-2', /:3: .*is negative/],
  ['time_s,mbps\n0,1,5\n1,2\n2,2', /:2: has 3 columns/],
  ['time_s\tkbps\n0\t1,234\n1\t2,345', /decimal or a thousand/],
  ['0 1\n2 1\n1 1', /:3: time runs backward/],
  ['seq,a_throughput_mbps\n0,1\n1,2\nTotal,3', /:4: "Total" looks like a summary/],
  ['about 0\t1\n1\t2\n2\t2', /:1: has both words and numbers/],
  ['time_s;kbps\n0;1.500\n1;900', /decimal or a thousand/],
  ['time_s,mbps\n1700000000000,1\n1700000001000,2', /Unix time in ms/],
  ['time,mbps\n1.70000E+12,1\n1.70001E+12,2', /lost its last digits/],
  ['time_s,mbps\n0,1,5\n1,2,5', /3 columns under a header of 2/],
  ['0 1', /covers no time/],
  ['PK\x03\x04', /workbook/],
])('it names the fault: %j', (text, message) => expect(() => read(text)).toThrow(message));

test('in any locale, numbers are read as written or refused, never misread', () => {
  const rates = fc.array(fc.oneof(fc.nat(999), fc.nat(9999), fc.nat(9_999_999)), { minLength: 2, maxLength: 4 });
  const styles = fc.constantFrom(['en-US', ','], ['en-US', '\t'], ['de-DE', ';'], ['fr-FR', ';'], ['de-CH', ',']);
  fc.assert(
    fc.property(
      rates,
      styles,
      fc.constantFrom(0, 3),
      fc.boolean(),
      (numbers, [locale, delimiter], decimals, useGrouping) => {
        const values = numbers.map((number) => number / 10 ** decimals);
        const rows = values.map(
          (value, second) =>
            `${second}${delimiter}"${value.toLocaleString(locale, { useGrouping, minimumFractionDigits: decimals })}"`,
        );
        try {
          expect(read(`time_s${delimiter}kbps\n${rows.join('\n')}`).meanMbps).toBeCloseTo(
            sum(values) / values.length / 1000,
            8,
          );
        } catch (error) {
          expect(error.message).toMatch(/decimal or a thousand/);
        }
      },
    ),
    { seed: 5, numRuns: 1000 },
  );
  expect(read('time_s,mbps\n0,0.125\n1,0.375').meanMbps).toBe(0.25);
  expect(read('time_s;mbps\n0;0,125\n1;1,375').meanMbps).toBe(0.75);
});

test('a column of dates is joined to the times of day', () => {
  expect(read('Date,Time,DL (Mbps)\n2024-02-01,10:00:00,1\n2024-02-02,10:00:00,50')).toMatchObject(
    figures(2 * 86_400, 25.5),
  );
});

test('it warns of impossible rates, and of several devices in one file', () => {
  expect(read('time_s,mbps\n0,1500000\n1,2500000').warnings).toEqual([expect.stringMatching(/beyond any mobile link/)]);
  expect(read('time_s,ue,mbps\n0,1,5\n0,2,9\n1,1,5\n1,2,9').warnings).toEqual([
    expect.stringMatching(/several devices/),
  ]);
});

test('JSON is found under a title', () => {
  expect(read(`Drive 7, exported\n${readFileSync(sample('sabre.json'))}`)).toMatchObject(figures(4, 4));
});

test('it warns of values that look like another unit, and of spikes', () => {
  expect(read('0 4000\n1 5000\n2 3500').warnings).toEqual([expect.stringMatching(/kbit\/s/)]);
  expect(read('0 4\n1000 5\n2000 3').warnings).toEqual([expect.stringMatching(/milliseconds/)]);
  expect(
    read(Array.from({ length: 100 }, (_, second) => `${second} ${second === 50 ? 800 : 2}`).join('\n')).spikes,
  ).toEqual([{ atSeconds: 49, mbps: 800 }]);
});

test('a file above the limit is refused unread', () => {
  truncateSync(file('huge.csv', ''), 2 ** 27);
  expect(() => describeTrace(file('huge.csv'))).toThrow(/128 MiB, above the limit of 64 MiB/);
});

test.each(['-', '[-]', '()'])('%s in a row of units is no part of the name of its column', (none) => {
  expect(fitQuality(file('fit.csv', `bitrate,mos\nkbit/s,${none}\n200,1\n700,2\n2000,3`)).column).toBe('mos');
});

test('a fit recovers the curve that made its points', () => {
  const table = (offset) =>
    file(
      'fit.csv',
      `bitrate_kbps,mos\n${[200, 700, 2000, 9000].map((kbps) => `${kbps},${Math.log((kbps / 1000 + offset) / 0.05) / 1.3}`).join('\n')}`,
    );
  expect(fitQuality(table(0.1))).toMatchObject({
    quality: { gamma: expect.closeTo(1.3, 9), scaleMbps: expect.closeTo(0.05, 9) },
    rmsError: expect.closeTo(0, 9),
  });
  expect(fitQuality(table(0.7), { offsetMbps: 'free' }).quality.offsetMbps).toBeCloseTo(0.7, 4);
  expect(() => fitQuality(file('fit.csv', 'kbps,mse\n1,9\n2,5\n3,1'))).toThrow(/does not rise/);
});

// Other people's measurements, which are not part of this project.
const PUBLIC = process.env.BANDSHARE_TRACES ?? join(ROOT, '../shared/traces');

describe.skipIf(!existsSync(join(PUBLIC, 'expected.tsv')))('public measurements', () => {
  test('every trace has its expected length and mean', () => {
    for (const line of readFileSync(join(PUBLIC, 'expected.tsv'), 'utf8').trim().split('\n').slice(1)) {
      const [name, column, seconds, meanMbps] = line.split('\t');
      const trace = describeTrace(join(PUBLIC, name), { column: column || undefined });
      expect(
        Math.max(Math.abs(trace.seconds / seconds - 1), Math.abs(trace.meanMbps / meanMbps - 1)),
        name,
      ).toBeLessThan(1e-5);
    }
  });

  test('the Irish scenario has its known capacities, and six clients that cannot be served', async () => {
    const scenario = loadScenario(join(PUBLIC, 'ireland.yaml'));
    const means = record(scenario).cells.map(({ channel, clients }) => sum(channel.values.map(sum)) / 6000 / clients);
    expect(means).toEqual([4.962, 35.7224, 6.7872, 18.1972].map((mbps) => expect.closeTo(mbps, 4)));
    const { infeasibility } = await solve(scenario, { relax: false });
    expect(infeasibility.cells.flatMap(({ clients }) => clients)).toHaveLength(6);
    expect(await solve(scenario, { sharing: 'dynamic', guarantee: 'exact' })).toMatchObject({
      status: 'optimal',
      gap: 1e-3,
    });
  });

  test('the frame log and the signal logs have their published figures', () => {
    const files = new MeasuredFiles(PUBLIC, () => {});
    const [{ series }] = files.frames({ files: 'vr' });
    expect([series.values.length, series.ends.at(-1)]).toEqual([15_503, expect.closeTo(258.37, 3)]);
    expect(describeTrace(join(PUBLIC, 'vr/ge_cities_30mbps_60fps.csv')).meanMbps).toBeCloseTo(32.385146, 5);
    const [, received] = files.signals({ files: 'lena', where: { rnti: 4 } }, 'snrDb');
    expect([...received.series.values]).toEqual([65.6902, 65.6902, 65.5382]);
    expect(files.signals({ files: 'ucc4g/*/*.csv' }, 'cqi')).toHaveLength(10);
  });

  test("the viewers' scores fit with the known error, and the city's load is read", () => {
    expect(fitQuality(join(PUBLIC, 'avt/football-h264.csv')).rmsError).toBeCloseTo(0.291, 3);
    const arrivals = {
      model: 'load',
      file: join(PUBLIC, 'milan/ts_2weeks_3squares.csv'),
      column: 'internet',
      where: { square_id: 4159 },
      peak: 0.9,
      periodsPerDay: 144,
    };
    expect(
      loadScenario({ cells: [{ operator: 'A', region: 'x', arrivals }] }).cells[0].loadCurve.series.ends.at(-1),
    ).toBe(14 * 86_400);
  });
});
