import { describe, expect, test } from 'vitest';
import { describeTrace } from '../../dist/index.js';
import { scratch } from '../support/files.js';

const file = scratch();
const read = (lines, options?) => describeTrace(file('iperf.log', [lines].flat(3).join('\n')), options);
const figures = (seconds, mean) => ({ seconds: expect.closeTo(seconds, 9), meanMbps: expect.closeTo(mean, 9) });
/** Each log is of 8 Mbit/s for a second, then 4. */
const CLEAN = { ...figures(2, 6), warnings: [] };

describe('text', () => {
  const line = (id, start, end, mbps, rest = '') =>
    `[${String(id).padStart(3)}]   ${start.toFixed(2)}-${end.toFixed(2)}   sec  1.00 MBytes  ${mbps} Mbits/sec ${rest}`;
  const HEAD = ['Connecting to host 192.0.2.1, port 5201', '[ ID] Interval           Transfer     Bitrate'];
  const one = (id = 5) => [line(id, 0, 1, 8), line(id, 1, 2, 4)];
  const SUMMARY = ['- - - - - -', line(5, 0, 2, 99, '0  sender'), line(5, 0, 2.04, 98, 'receiver'), 'iperf Done.'];
  const parallel = (start, end, mbps) => [line(5, start, end, mbps / 4), line(7, start, end, (3 * mbps) / 4)];
  const summed = (start, end, mbps) => [parallel(start, end, mbps), line('SUM', start, end, mbps)];

  test.each([
    ['summaries', [HEAD, one(), SUMMARY]],
    ['reverse mode', [HEAD, 'Reverse mode, remote host 192.0.2.1 is sending', one(), SUMMARY]],
    ['parallel streams', [HEAD, summed(0, 1, 8), '- - -', summed(1, 2, 4), SUMMARY]],
    ['omitted intervals', [HEAD, line(5, 0, 1, 50, '(omitted)'), line(5, 1, 2, 50, '(omitted)'), one(), SUMMARY]],
    ['timestamps', [HEAD, one(), SUMMARY].flat().map((text) => `Fri Mar  1 10:00:00 2024 ${text}`)],
    ["the server's copy", [HEAD, one(), SUMMARY, 'Server output:', 'Accepted connection from 192.0.2.2', one()]],
    ['a UDP receiver', [line(5, 0, 1, 8, '0.1 ms  0/90 (0%)'), line(5, 1, 2, 4, '0.1 ms  45/90 (50%)')]],
    [
      'other units',
      ['[  5] 0.00-1.00 sec 1 MBytes 0.008 Gbits/sec', '[  5] 1.00-2.00 sec 1 MBytes 488.28125 KBytes/sec'],
    ],
    ['iperf 2', ['[  3]  0.0- 1.0 sec  1 MBytes  8000 Kbits/sec', line(3, 1, 2, 4), line(3, 0, 2, 99)]],
    ['iperf 2 in parallel', [summed(0, 1, 8), summed(1, 2, 4), summed(0, 2.1, 99)]],
    ['iperf 2 with only a last sum', [parallel(0, 1, 8), parallel(1, 2, 4), summed(0, 2, 99)]],
    ["iperf 2's UDP report", [one(), line(5, 0, 2, 9), line(5, 0, 1.9, 9), '[  5] 0.0- 2.0 sec  1 datagrams received']],
  ])('%s', (_, lines) => expect(read(lines)).toMatchObject(CLEAN));

  test('a stream, a direction or a run can be picked', () => {
    expect(read([summed(0, 1, 8), summed(1, 2, 4)], { where: { stream: 7 } })).toMatchObject(figures(2, 4.5));
    const both = [...one(5).map((text) => text.replace(']', '][RX-C]')), line(7, 0, 1, 1).replace(']', '][TX-C]')];
    expect(() => read(both)).toThrow(/--where direction=rx/);
    expect(read(both, { where: { direction: 'rx' } })).toMatchObject(CLEAN);
    for (const runs of [
      [HEAD, line(5, 0, 1, 30), SUMMARY, HEAD, one()],
      [line(4, 0, 0.5, 30), line(4, 0.5, 1, 30), line(4, 0, 1, 30), one(5)],
    ]) {
      expect(read(runs)).toMatchObject({ ...figures(3, 14), warnings: [expect.stringMatching(/2 runs/)] });
      expect(read(runs, { where: { run: 2 } })).toMatchObject(CLEAN);
    }
  });

  test('an offered rate, a failed test and a cut line are named', () => {
    expect(read([`${HEAD[1]}   Total Datagrams`, one()]).warnings).toEqual([expect.stringMatching(/offered/)]);
    expect(() => read([HEAD, 'iperf3: error - unable to connect'])).toThrow(/no intervals/);
    expect(() => read([HEAD, one(), '[  5]   2.00-3.00   sec  1.0'])).toThrow(/iperf.log:5: .*no rate/);
  });
});

describe('JSON', () => {
  const report = (start, mbps, more?) => ({
    start,
    end: start + 1,
    bits_per_second: mbps * 1e6,
    sender: true,
    ...more,
  });
  const interval = (start, mbps, more?) => ({
    streams: [5, 7].map((socket) => report(start, mbps / 2, { socket, ...more })),
    sum: report(start, mbps, more),
  });
  const INTERVALS = [interval(0, 50, { omitted: true }), interval(0, 8), interval(1, 4)];
  const whole = (intervals) => JSON.stringify({ start: {}, intervals, end: { sum_sent: report(0, 99) } }, null, '\t');

  test.each([
    ['parallel streams and omitted intervals', whole(INTERVALS)],
    ['a key given twice', whole(INTERVALS).replace('{}', '{"target_bitrate": 0, "target_bitrate": 0}')],
    ['a warning above it', ['warning: UDP block size exceeds TCP MSS', whole(INTERVALS)]],
    [
      'a stream of events',
      [{ event: 'start', data: {} }, ...INTERVALS.map((data) => ({ event: 'interval', data }))].map((event) =>
        JSON.stringify(event),
      ),
    ],
  ])('%s', (_, text) => expect(read(text)).toMatchObject(CLEAN));

  test('two directions, two tests, an offered rate and an error', () => {
    const both = whole([8, 4].map((mbps, at) => ({ sum: report(at, 1), sum_bidir_reverse: report(at, mbps) })));
    expect(() => read(both)).toThrow(/both directions/);
    expect(read(both, { where: { direction: 'rx' } })).toMatchObject(CLEAN);
    expect(read([whole([interval(0, 30)]), whole(INTERVALS)])).toMatchObject(figures(3, 14));
    expect(read(whole([interval(0, 8, { packets: 9 })])).warnings).toEqual([expect.stringMatching(/offered/)]);
    expect(() => read('{"start": {}, "intervals": [], "error": "unable to connect"}')).toThrow(/unable to connect/);
  });
});

describe("iperf 2's CSV", () => {
  const row = (id, start, end, mbps, began = 0) =>
    `2024030110000${began + end},192.0.2.1,5001,192.0.2.2,40000,${id},${start}.0-${end}.0,1000,${mbps * 1e6}`;
  const ROWS = [row(3, 0, 1, 8), row(3, 1, 2, 4), row(3, 0, 2, 99)];
  const summed = (start, end, mbps) => [3, 4, -1].map((id) => row(id, start, end, id < 0 ? mbps : mbps / 2));

  test.each([
    ['a summary', ROWS],
    ['parallel streams', [summed(0, 1, 8), summed(1, 2, 4), summed(0, 2, 99)]],
    ["a UDP server's report", [ROWS, `${row(3, 0, 2, 98)},0.1,0,900,0.000,0`]],
    [
      'enhanced',
      [
        'time,srcaddress,srcport,dstaddr,dstport,transferid,istart,iend,bytes,speed,writecnt,writeerr',
        ROWS.map((text) => `-0800:${text.replace(',', '.125,').replace('.0-', '.0,')},9,0`),
      ],
    ],
  ])('%s', (_, lines) => expect(read(lines)).toMatchObject(CLEAN));

  test('a damaged row is named', () =>
    expect(() => read([ROWS[0].replace(/^\d+/, 'NaN'), ROWS[1]])).toThrow(/iperf.log:1: is not a whole row/));

  test('the summary is left out when columns are named, and tests are told apart by their dates', () => {
    expect(read(ROWS, { column: '9', unit: 'bit/s', timeColumn: '1' })).toMatchObject(CLEAN);
    expect(read([row(4, 0, 2, 8), row(4, 0, 2, 4, 5)])).toMatchObject(figures(4, 6));
  });
});
