import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describeTrace, fitQuality, loadScenario } from '../../dist/index.js';
import { parseTable } from '../../dist/io/tables/parse-table.js';
import { Curve } from '../../dist/model/quality.js';
import { inRisingOrder } from '../../dist/traces/clock/rising-order.js';
import { json, run } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const log = (name) => join(ROOT, 'fixtures/traces/logs', name);
const read = (text, options?) => describeTrace(file('log.txt', text), options);
const figures = (seconds, mean) => ({ seconds: expect.closeTo(seconds, 6), meanMbps: expect.closeTo(mean, 6) });
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const lines = (count, line) => Array.from({ length: count }, (_, row) => line(row)).join('\n');
const LUMOS = { unit: 'Mbit/s', timeColumn: 'seq_num', timeUnit: 's' };

test.each([
  ['duration-beats-clock.csv', {}, 40, 12],
  ['ping-beats-date.csv', {}, 40, 12],
  ['chunk-times.csv', {}, 5.7, 32 / 5.7],
  ['fcc-webget.csv', { column: 'bytes_sec', unit: 'B/s' }, 10_800, 4],
  ['fcc-webget.csv', {}, 10_800, 4],
  ['vr-frames.csv', {}, 0.133, 1.28 / 0.133],
  ['rx-packet-trace.txt', {}, 0.005, 10],
  ['rx-packet-trace.txt', { column: 'tbSize', unit: 'bytes', timeUnit: 's' }, 0.005, 10],
  ['puffer-two-sessions.csv', { unit: 'B/s', where: { session_id: 'A' } }, 8, 2],
  ['puffer-two-sessions.csv', { unit: 'B/s', where: { session_id: 'B' } }, 8, 40],
  ['lumos5g-runs.csv', { ...LUMOS, where: { run_num: 1 } }, 4, 500],
  ['iperf2.csv', { column: '9', unit: 'bit/s', timeColumn: '1' }, 4, 6.25],
  ['iperf2.csv', { column: '8', unit: 'B/row', timeColumn: '1' }, 4, 6.25],
  ['iperf2.csv', {}, 4, 6.25],
  ['iperf3.json', {}, 2, 6],
  ['iperf3.txt', {}, 2, 6.29],
  ['zone-name.csv', {}, 2, 5],
  ['date-command.csv', {}, 2, 5],
  ['no-year.csv', {}, 2, 5],
  ['starlink-status.csv', { column: 'downlink_throughput_bps' }, 2, 5],
  ['gophers-walk.csv', {}, 3, 300],
  ['named-first.csv', {}, 2, 2.5],
  ['quoted-lines.csv', {}, 2, 5],
])('%s with %j is read right, with no warning', (name, options, seconds, mean) =>
  expect(describeTrace(log(name), options)).toMatchObject({ ...figures(seconds, mean), warnings: [] }),
);

test.each([
  ['puffer-two-sessions.csv', { unit: 'B/s' }, [/several.*"session_id" has A, B.*--where session_id=A/]],
  ['lumos5g-runs.csv', LUMOS, [/:6: the clock restarts/, /--where run_num=1/]],
  ['long-gap.csv', {}, [/3 long gap.*86,391 s.*average 19 Mbit/]],
  ['kbps-is-mbps.csv', {}, [/read as kbit\/s.*such as Mbit\/s/]],
  ['rates-as-mahimahi.txt', {}, [/Mahimahi.*Are they rates/]],
  ['six-columns.txt', {}, [/Norway or Ghent.*guess/]],
  ['ffprobe-packets.csv', {}, [/bytes of frames.*B\/row/]],
])('%s has its doubt said aloud', (name, options, doubts) =>
  expect(describeTrace(log(name), options).warnings).toEqual(saying(...doubts)),
);

test.each([
  ['time_s,mbps\n0,4500\n1,6000', /smaller unit/],
  ['time_ms,mbps\n1700000000,4\n1700000001,6', /could be Unix time in s/],
  ['protocol,seq_num,throughput_mbps\nTCP,1,4\nTCP,2,4\nTCP,1,9', /:4: seq_num restarts/],
])('%j has its doubt said aloud', (text, doubt) => expect(read(text).warnings).toEqual(saying(doubt)));

test.each(['interval_time_s,dl_mb_s\n1,4\n2,6\n3,5', 'seconds,download\n3,4\n2,6\n1,5'])(
  'odd names do not hide a clock or a rate: %j',
  (text) => expect(read(text, { unit: 'Mbit/s' })).toMatchObject(figures(3, 5)),
);

describe('a clock must behave like one', () => {
  const table = (header, times) =>
    `${header}\n${[16, 2, 20, 10].map((mbps, row) => `${times(row)},${mbps}`).join('\n')}`;
  const uneven = [20, 300, 95, 131];

  test.each([
    ...['rtt_ms', 'latency (ms)', 'ping_time_ms', 'TransferTime_ms', 'elapsed_ms', 'time_ms', 'foo_time_ms', 'ms'],
  ])('%s loses to a real one, even if it happens to rise', (name) => {
    for (const values of [uneven, [20, 25, 31, 300]])
      for (const clock of [(row) => 1.7e9 + 10 * row, (row) => `2024-03-01 10:00:${row}0`])
        expect(read(table(`${name},timestamp,mbps`, (row) => `${values[row]},${clock(row)}`))).toMatchObject(
          figures(40, 12),
        );
  });

  test.each(['t_s', 'created_at', 'when', 'measured'])('%s is a clock beside a download time', (name) => {
    const clock = (row) => (name === 't_s' ? 10 * row : `2024-03-01T10:00:${row}0Z`);
    expect(read(table(`download_time_ms,${name},mbps`, (row) => `${uneven[row]},${clock(row)}`))).toMatchObject(
      figures(40, 12),
    );
  });

  test.each(['time_ms', 'elapsed_ms', 'foo_time_ms', 'response_time_ms'])('%s alone is asked about', (name) => {
    const text = table(`${name},mbps`, (row) => uneven[row]);
    expect(() => read(text)).toThrow(/no column is a clock.*--duration-column/);
    expect(read(text, { durationColumn: name })).toMatchObject(figures(0.546, 4130 / 546));
    expect(read(text, { timeColumn: name }).warnings).toEqual(saying(/:4: the clock runs backward/));
  });

  test('one slow reply among many does not make latencies look like a clock', () => {
    const latency = (row) => (row === 250 ? 60_000 : 20 + ((row * row) % 31));
    expect(() => read(`elapsed_ms,mbps\n${lines(500, (row) => `${latency(row)},5`)}`)).toThrow(/does not rise/);
  });

  test('a late row near the start is no restart, and an earlier start may be one', () => {
    const rows = (times) => `time_s,mbps\n${times.map((time) => `${time},5`).join('\n')}`;
    expect(read(rows([0, 1, 0, 2, 3, 4, 5, 6, 7]))).toMatchObject({ ...figures(8, 5), warnings: [] });
    expect(read(rows([2, 3, 4, 5, 0, 1, 2, 3, 4]))).toMatchObject({ ...figures(9, 5), warnings: saying(/restarts/) });
  });

  test('rows may be newest first, or shuffled', () => {
    expect(read(table('time_s,mbps', (row) => 8 - row))).toMatchObject({ ...figures(4, 12), warnings: [] });
    expect(read(`time_s,mbps\n${lines(101, (row) => `${5 + ((row * 37) % 101)},${row}`)}`)).toMatchObject(
      figures(101, 50),
    );
  });

  test('runs whose clock restarts follow one another, and keep their outage', () => {
    expect(describeTrace(log('lumos5g-runs.csv'), LUMOS)).toMatchObject({ ...figures(6, 2900 / 6), outageSeconds: 1 });
    expect(read(`time_s,mbps\n${lines(9, (row) => `${row % 3},${row}`)}`)).toMatchObject({
      ...figures(9, 4),
      warnings: saying(/:5: the clock restarts.* 3 runs/),
    });
  });
});

describe('sizes', () => {
  test.each([
    ['time_s,bytes\n0,125000\n0,125000\n1,500000', {}],
    ['Time (ms),Size (kB)\n0,250\n1000,500', {}],
    ['time_s,rx_bits\n0,2e6\n1,4e6', {}],
    ['pts_time,pkt_size\n0.0,250000\n1.0,500000', {}],
    ['size_bytes,gap_ms\n125000,0\n125000,500\n375000,1500\n125000,0', {}],
    ['BURSTSIZEBYTES,TIMETONEXTFRAMESECONDS\n500000,1.5\n250000,0.5', {}],
    ['bytes\n250000\n500000', { stepSeconds: 1 }],
    ['0 9\n1 250000\n2 500000', { unit: 'B/row', interval: 'ending' }],
    ['250000,0.5\n500000,1.5', { column: '1', unit: 'B', durationColumn: '2', timeUnit: 's' }],
    ['timestamp,bytes,download_time_s\n1700000000,125000,0.5\n1700000001,125000,0.25', {}],
  ])('%j', (text, options) => expect(read(text, options)).toMatchObject(figures(2, 3)));

  test("ffprobe's packets", () =>
    expect(describeTrace(log('ffprobe-packets.csv'), { unit: 'B/row' })).toMatchObject(figures(1.04, 0.105)));

  test('a running total, and megabits that may be a rate, are asked about', () => {
    expect(() => read(`time_s,rx_bytes\n${lines(20, (row) => `${row},${row * 1e5}`)}`)).toThrow(/running total/);
    expect(() => read('time_s,download_mbit\n0,1\n1,2')).toThrow(/--unit/);
    expect(read('time_s,throughput_kbits\n0,2000\n1,4000')).toMatchObject({ unit: 'kbit/s', ...figures(2, 3) });
  });
});

describe('nothing is misread in silence', () => {
  const rows = (header, line) => `${header}\n${lines(30, line)}`;
  const fetches = (header, took) => rows(header, (row) => `${1.7e9 + 4 * row},${took},1250000`);

  test.each([
    ['is reset', (row) => row % 15],
    ['is mostly idle', (row) => Math.floor(row / 3)],
    ['has holes', (row) => (row % 2 ? Number.NaN : row)],
    ['is written newest first', (row) => 30 - row],
  ])('a counter that %s is no size', (_, count) => {
    const text = rows('time_s,rx_bytes', (row) => `${row},${count(row) * 1e6}`);
    expect(() => read(text)).toThrow(/running total/);
    expect(read(text, { unit: 'B/row' }).warnings).toEqual(saying(/running total/));
  });

  test.each([
    ['download_ms', 1000],
    ['elapsed_ms', 1000],
    ['time_total', 1],
  ])('%s is a duration, and naming what was found changes nothing', (name, took) => {
    const text = fetches(`timestamp,${name},bytes`, took);
    for (const options of [{}, { timeColumn: 'timestamp' }, { durationColumn: name }])
      expect(read(text, options)).toMatchObject({ ...figures(120, 10), warnings: [] });
    expect(read(text, { durationColumn: 'none' })).toMatchObject(figures(120, 2.5));
    expect(read(text, { timeColumn: 'none', durationColumn: name })).toMatchObject(figures(30, 10));
  });

  test('a start and an end give a duration, and a doubtful column is named', () => {
    const text = rows('start_time_s,end_time_s,bytes', (row) => `${4 * row},${4 * row + 1},1250000`);
    expect(read(text)).toMatchObject(figures(120, 10));
    expect(read(fetches('timestamp,took_ms,bytes', 1000)).warnings).toEqual(saying(/"took_ms".*--duration-column/));
    expect(read(fetches('timestamp,duration,bytes', 1000), { timeUnit: 'ms' })).toMatchObject(figures(120, 10));
  });

  test.each(['rtt_time_ms', 'download_time_ms'])('a rising %s is never the clock', (name) => {
    for (const clock of [(row) => 1.7e9 + row, (row) => `2024-03-01T10:00:${10 + row}Z`])
      for (const header of ['created_at', 'x'])
        expect(read(rows(`${header},${name},mbps`, (row) => `${clock(row)},${20 + 3 * row},5`))).toMatchObject(
          figures(30, 5),
        );
    expect(() => read(rows('rtt_time_ms,mbps', (row) => `${20 + row},5`))).toThrow(/no column is a clock/);
  });

  test.each([
    ['bytes_per_min', 75e6, 10],
    ['bytesPerMs', 1250, 10],
    ['kB/100ms', 125, 10],
    ['rate_kbits_per_min', 6e5, 10],
    ['bytes_per_frame', 1e6, 1.6],
    ['rxkB/s', 1000, 8.192],
    ['rate (KiB/s)', 1000, 8.192],
    ['MiB/s', 1, 8.388608],
  ])('%s', (name, value, mean) =>
    expect(read(rows(`time_s,${name}`, (row) => `${5 * row},${value}`))).toMatchObject(figures(150, mean)),
  );

  test.each(['bytes_per_user', 'bytes/tick', 'bytes_ms', 'bit/s/Hz'])('%s is asked about', (name) =>
    expect(() => read(`time_s,${name}\n0,5\n1,4`)).toThrow(/--unit/),
  );

  test('fetches of one time are added up', () =>
    expect(read(rows('time_s,duration_ms,bytes', (row) => `${row >> 1},${row % 2 ? 500 : 1000},625000`))).toMatchObject(
      {
        ...figures(15, 10),
        rowsMerged: 15,
        rowsSkipped: 0,
        assumptions: saying(/side by side/),
      },
    ));

  test('intervals are durations, if they follow one another', () => {
    const text = 'Interval,Bitrate (Mbits/sec)\n0.00-1.00,30\n1.00-4.00,10';
    for (const options of [{}, { timeColumn: 'Interval' }]) expect(read(text, options)).toMatchObject(figures(4, 15));
    expect(() => read(`${text}\n0.00-4.00,15`)).toThrow(/:4: .*Remove summaries/);
  });
});

describe('several sessions', () => {
  test.each([
    ['IMSI', (row) => `${row >> 1},${row % 2}`],
    ['Device ID', (row) => `${row},${row % 4 < 2 ? 'a' : 'b'}`],
    ['colour', (row) => `${row},${row % 2 ? 'red' : 'blue'}`],
    ['k', (row) => `${row >> 1},${row % 2}`],
  ])('are noticed by %s', (name, cells) =>
    expect(read(`time_s,${name},mbps\n${lines(8, (row) => `${cells(row)},${row}`)}`).warnings).toEqual(
      saying(`several.*--where '?${name}=`),
    ),
  );

  test("a change of cell, and a row's own number, are no sessions", () =>
    expect(read(`id,time_s,CellID,mbps\n${lines(8, (row) => `${row},${row},${row >> 2},5`)}`).warnings).toEqual([]));

  test('long identifiers are told apart, and a wrong one gets the choices', () => {
    const text = `time_s,ue,mbps\n${lines(4, (row) => `${row >> 1},9007199254740999${row % 2},${row}`)}`;
    expect(read(text, { where: { ue: '90071992547409991' } })).toMatchObject(figures(2, 2));
    expect(() => read(text, { where: { ue: 7 } })).toThrow(/no row has ue = "7". Choose from: 9007/);
  });

  test('--where may be repeated, and a scenario takes it too', () => {
    const files = log('puffer-two-sessions.csv');
    const flags = ['--unit', 'B/s', '--where', 'session_id=B', '--where', 'channel=ch'];
    expect(json(['trace', files, ...flags]).meanMbps).toBeCloseTo(40, 9);
    const channel = { model: 'trace', files, unit: 'B/s', where: { session_id: 'A' } };
    const [cell] = loadScenario({ cells: [{ operator: 'A', region: 'x', channel }] }).cells;
    expect([...cell.traces[0].series.values]).toEqual([2, 2, 2, 2]);
  });
});

test.each([
  ['2024-03-10 01:59:59 CST', '2024-03-10 03:00:01 CDT'],
  ['2024-10-27 02:59:59 CEST', '2024-10-27 02:00:01 CET'],
  ['Sun 31 Mar 00:59:59 GMT 2024', 'Sun 31 Mar 02:00:01 BST 2024'],
  ['Fri Mar  1 11:59:59 AM PST 2024', 'Fri Mar  1 12:00:01 PM PST 2024'],
  ['Fri 01 Mar 2024 11:59:59 PM AEDT', 'Sat 02 Mar 2024 12:00:01 AM AEDT'],
  ['Sun Dec 31 23:59:59 +03 2023', 'Mon Jan  1 00:00:01 +03 2024'],
  ['Thu Feb 29 23:59:59 2024', 'Fri Mar  1 00:00:01 2024'],
  ['"Fri, 01 Mar 2024 10:00:00 +0530"', '"Fri, 01 Mar 2024 04:30:02 GMT"'],
  ['Fri Mar 01 2024 10:00:00 GMT+0100 (Central European Time)', 'Fri Mar 01 2024 09:00:02 GMT+0000 (UTC)'],
  ['2024-03-01 10:00:00.5 +0000 UTC m=+0.01', '2024-03-01 10:00:02.5 +0000 UTC m=+2.01'],
  ['2024-03-01 10:00:00 Asia/Kolkata', '2024-03-01 10:00:02 Asia/Kolkata'],
  ['2024-03-01T10:00:00+01:00[Europe/Paris]', '2024-03-01T10:00:02+01:00[Europe/Paris]'],
  ['[01/Mar/2024:10:00:59 +0000]', '[01/Mar/2024:10:01:01 +0000]'],
  ['2024-03-01 10:00:00 Eastern Standard Time', '2024-03-01 10:00:02 Eastern Standard Time'],
  ['Dec 31 23:59:59', 'Jan  1 00:00:01'],
  ['Feb 28 23:59:59', 'Mar  1 00:00:01'],
  ['Feb 29 23:59:59', 'Mar  1 00:00:01'],
  ['12-31 23:59:59.250', '01-01 00:00:01.250'],
  ['20240301105959', '20240301110001'],
  ['20240301105959.125', '20240301110001.125'],
  ['20240301T105959Z', '20240301T110001Z'],
  ['2024-03-01_10-59-59', '2024-03-01_11-00-01'],
])('dates such as %s', (first, second) =>
  expect(read(`timestamp,mbps\n${first},1\n${second},3\n`)).toMatchObject(figures(4, 2)),
);

test('what a date leaves open is said or refused', () => {
  expect(read('time,mbps\nDec 31 23:59:59,1\nJan 1 00:00:01,3').assumptions).toEqual(saying(/no year/));
  expect(() => read('time,mbps\n2024-03-01 10:00:00 UTC,1\n2024-03-01 15:30:01 IST,3')).toThrow(/:3: .*time zone/);
  expect(() => read('time,mbps\nMar 1 10:00:00,x\nMar 1 10:00:01,3')).toThrow(/:2: .*neither a header nor a sample/);
  expect(() => read('time,mbps\nMar 1 10:00:00,1\nMar 32 10:00:01,3')).toThrow(/:3: .*not a date/);
});

describe('tables', () => {
  test.each([
    'site,time_s,mbps\nA,0,\nA,1,2\nA,2,4',
    'site,time_s,mbps\nA,NA,NA\nA,1,2\nA,2,4',
    'time_s,mbps\n0,\n1,2\n2,4',
    'mbps,time_s\n#N/A,0\n2,1\n4,2',
    'site time_s mbps\nA 0 -\nA 1 2\nA 2 4',
    'time,mbps\nMar 1 10:00:00,NaN\nMar 1 10:00:01,2\nMar 1 10:00:02,4',
  ])('a missing value in the first row is skipped and counted: %j', (text) =>
    expect(read(text)).toMatchObject({ ...figures(2, 3), rows: 3, rowsSkipped: 1 }),
  );

  test('errors count the lines inside quoted cells, and stray marks swallow no rows', () => {
    expect(() => read('time_s,mbps,note\r\n0,4,"a\r\n\r\n{b}"\r\n1,x,ok')).toThrow(/log.txt:5: column "mbps"/);
    expect(() => read('time_s,mbps,note\n0,4,ok\n1,5,"a\n2,6,ok\n3,7,"b')).toThrow(/log.txt:3: .*not closed/);
  });

  test('cells are those that a CSV library finds', () => {
    const note = fc.string({ unit: fc.constantFrom(...'ab#,;"\n 1'), maxLength: 8 });
    const notes = fc.array(fc.tuple(note, note), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(notes, fc.constantFrom(',', ';', '\t'), (pairs, delimiter) => {
        const rows = [['time', 'a', 'rate', 'b'], ...pairs.map(([a, b], row) => [row, `x${a}`, 5, b])];
        const text = stringify(rows, { delimiter, quoted_string: true });
        const table = parseTable(text, 'table');
        expect(pairs.map((_, row) => [0, 1, 2, 3].map((column) => table.cell(row, column)))).toEqual(
          parse(text, { delimiter, from: 2 }).map((row) => row.map((cell) => cell.trim())),
        );
      }),
      { seed: 3, numRuns: 300 },
    );
  });

  test('rows are put in the order that a stable sort gives', () =>
    fc.assert(
      fc.property(fc.array(fc.nat(9), { maxLength: 40 }), (keys) => {
        const order = inRisingOrder(Uint32Array.from(keys.keys()), Float64Array.from(keys));
        expect([...order]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
      }),
      { seed: 3 },
    ));

  test('a file past the row limit is refused under a small heap', () => {
    const path = file('many.txt', Buffer.alloc(7 * 5_000_001, '1 2.5\r\n'));
    expect(run(['trace', path], { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=32' } })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/more than 5,000,000 rows/),
    });
  });
});

describe('ladders', () => {
  test.each([
    ['ssim.csv', 0.96, 0.005],
    ['psnr.csv', 41.5, 0.05],
    ['kbits.csv', 72, 3],
  ])('%s gives a curve that a scenario can use', (name, score, tolerance) => {
    const { quality } = fitQuality(log(name));
    const curve = new Curve(loadScenario({ quality, cells: [{ operator: 'A', region: 'x' }] }).quality);
    expect(Math.abs(curve.quality(1.5) - score)).toBeLessThan(tolerance);
  });

  test('scores that hardly change are fitted less a constant', () => {
    const fit = fitQuality(file('flat.csv', 'kbps,ssim\n900,0.9970\n1900,0.9975\n3900,0.9980'));
    expect(new Curve(fit.quality).quality(1.9) + fit.subtracted).toBeCloseTo(0.9975, 9);
  });

  test('a missing first score is counted, and several clips are noticed', () => {
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    expect(fitQuality(log('ladder-first.csv'), { onWarning }).points).toBe(3);
    const clips = file('clips.csv', `clip,kbps,mos\n${lines(6, (row) => `${'ab'[row % 2]},${100 << row},${row}`)}`);
    fitQuality(clips, { onWarning });
    expect(fitQuality(clips, { onWarning, where: { clip: 'b' } }).points).toBe(3);
    expect(warnings).toEqual(saying(/1 row/, /several ladders.*--where clip=a/));
  });
});
