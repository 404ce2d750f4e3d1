import { describe, expect, test } from 'vitest';
import { scratch } from '../support/files.js';
import { near, preview, scatter, table } from '../support/readings.js';

const file = scratch();
const read = (as, lines, options?) => preview(file('log.txt', [lines].flat(3).join('\n')), as, options);
const two = (number) => String(number).padStart(2, '0');

describe('throughput of 8 Mbit/s for a second, then 4', () => {
  const GNB =
    '          |--------DL--------|--------UL--------\n pci rnti | cqi  ri  mcs  brate   ok  nok  (%)  dl_bs | pusch  mcs  brate   ok';
  const gnb = (rate) => `   1 4601 |  15 1.0   27   ${rate}  800    0   0%   1.2k |   n/a   20   310k   60`;
  test.each([
    ['time_s,rate\n0,8 Mbps\n1,4000 kbps'],
    ['time_s;wan\n0;8,0 Mb/s\n1;0,004 Gb/s'],
    ['time_s\tspeed\n0\t1 MB/s\n1\t500 kB/s'],
    ['time_s,Bitrate\n0,8.00 Mbits/sec\n1,4000 Kbits/sec'],
    ['time_s,rate_mbps\n0,8\n1,4000kbit/s'],
    ['time_s,value,unit\n0,8,Mbits/sec\n1,4000,Kbits/sec'],
    ['0 8 Mbits/sec\n1 4000 Kbits/sec', { timeColumn: '1', timeUnit: 's', unit: 'Mbit/s' }],
    ['Series;time_s;Value\nwan;0;8\nwan;1;4', { unit: 'Mbit/s' }],
    ['begin,finish,bytes,min\n0,1,1e6,60\n1,2,5e5,1500', { timeUnit: 's' }],
    ['time_s,bps\n0,8M\n1,4000k'],
    ['time_s,got\n0,1 MB\n1,500 kB'],
    ['time,rate\n0 ms,8Mbps\n1000 ms,4Mbps'],
    ['0,8000kbps\n1,4Mbps', { interval: 'starting' }],
    ['time_s;kbps\n0;8,000\n1;4,000', { decimalMark: 'point' }],
    ['time_s\tkbps\n0\t8.000\n1\t4.000', { decimalMark: 'comma' }],
    ['"Interval start","All Packets"\n"0","8000000"\n"1","4000000"', { unit: 'bit/row' }],
    ['Interval start\tBits\n0\t8e6\n1\t4e6'],
    ['start_s,stop_s,bytes,min,max\n0,1,1000000,60,1500\n1,2,500000,80,1500'],
    [
      '% start\tend\tCellId\tIMSI\tRNTI\tTxBytes\tRxBytes\tmin\tmax\n1\t2\t1\t1\t1\t2e6\t1e6\t1\t2\n2\t3\t1\t1\t1\t2e6\t5e5\t2\t2',
      { column: 'RxBytes' },
    ],
    ['hour,minute,second,mbps\n10,59,59,8\n11,0,0,4'],
    ['Date,hh,mm,ss,mbps\n2024-05-13,23,59,59,8\n2024-05-14,0,0,0,4'],
    ['tv_sec,tv_usec,mbps\n1700000000,0,8\n1700000000,500000,8\n1700000001,0,4\n1700000001,500000,4', {}, [8, 8, 4, 4]],
    ['Time,ms,mbps\n10:00:00,0,8\n10:00:00,500,8\n10:00:01,0,4\n10:00:01,500,4', {}, [8, 8, 4, 4]],
    ['time,mbps\n59:59.0,8\n00:00.0,4'],
    ['time,mbps\n0:59,8\n1:00,4', { timeUnit: 'min' }],
    ['time,mbps\n00:00:00,4\n23:59:59,8', { order: 'time' }, [4, 8], 172_798],
    [
      [GNB, gnb('8.0M'), 'Late: 0; Underflow: 2;', GNB, gnb('4000k'), '   1 4601 |  15 1.0   27   9M  800    0'],
      { stepSeconds: 1 },
    ],
    [
      [
        '------DL----------UL-----',
        'rnti  cqi  ri mcs brate bler  snr  phr  mcs  brate bler',
        '46 15.0 0 27 8.00M 0% 30.1 40 20 12k 0%',
        'User 0x46 connected',
        '46 15.0 0 27 4.00M 0% 30.1 40 20 0.0 0%',
      ],
      { stepSeconds: 1 },
    ],
    [
      [
        '---Signal---|---DL---|---UL---',
        'rat pci rsrp pl cfo | mcs snr iter brate bler ta_us | mcs buff brate bler',
        'lte 1 -80 80 -1.2k | 27 30 0.5 8M 0% 0.5 | 20 0.0 1k 0%',
        'lte 1 -81 81 3.1u | 27 30 0.5 4M 0% 0.5 | 20 0.0 1k 0%',
      ],
      { stepSeconds: 1 },
    ],
    ['time_ms;nof_ue;dl_brate;ul_brate\n0;1;8000000;10\n1000;1;4000000;20'],
    ['2024-05-06 10:00:00 INFO rate=8Mbps rtt=20\n2024-05-06 10:00:01 INFO rate=4Mbps rtt=22'],
    ['time_s=0, mbps=8\ntime_s=1, mbps=4'],
    ['time_s,note,mbps\n0,a=b,8\n1,a=c,4\n'],
    ['[{"time_s":0,"mbps":8,"gps":{"lat":1}},{"time_s":1,"mbps":4}]'],
    ['{"time_s":0,"mbps":8,"cells":[{"id":1}]}\n{"mbps":4,"time_s":1}'],
  ])('%j', (text, options = {}, values = [8, 4], seconds = 2) =>
    expect(read('throughput', text, options)).toMatchObject({
      values: near(values),
      seconds: expect.closeTo(seconds, 6),
      warnings: [],
    }),
  );

  test.each([
    ['time_s,rate\n0,8 Mbps\n1,4000', /:3: .*has no unit.*--unit/],
    ['time_s,mbps\n0,8M\n1,4M', /:2: .*not a number/],
    ['time_s,rate\n0,8 Mbps\n1,4 MB', /:3: .*not a number/],
    ['time,mbps\n0:59,8\n1:00,4', /--time-unit.*h or min/],
    ['time_s\tkbps\n0\t8,001\n1\t4,002', /--decimal-mark/],
    ['"Interval start","All Packets","TCP Errors"\n0,40,0\n1,50,1', /--column/],
    [[GNB, gnb('8M'), '   1 4601 |  15 1.0   27   9M  800    0', gnb('4M')], /:4: does not have the header's/],
  ])('%j is asked about', (text, question) => expect(() => read('throughput', text)).toThrow(question));

  test.each([
    ['time_s;kbps\n0;800,000\n1;400,500', 'kbps'],
    ['time_s,kbps\n0,12.500\n1,950\n2,800.000', 'kbps'],
    ['time_min,mbps\n0900,8\n0930,4\n1000,8\n1030,4', 'time_min'],
    ['hour,mbps\n6,8\n6.3,4\n7,8\n7.3,4', 'hour'],
    ['Tick no,Packet count\n0,40\n1,60\n2,50', 'Packet count'],
  ])('%j is doubted', (text, column) => expect(read('throughput', text).doubted).toEqual([column]));

  test('grouped thousands show by a number that has none', () =>
    expect(read('throughput', 'time_s,kbps\n0,"12,500"\n1,950').values).toEqual(near([12.5, 0.95])));
});

describe('iperf', () => {
  const line = (id, start, end, mbps) =>
    `[${String(id).padStart(3)}] ${start}.0-${end}.0 sec  1 MBytes  ${mbps} Mbits/sec`;
  const opened = (id, local, remote, rest = '') =>
    `[  ${id}] local 192.0.2.1 port ${local} connected with 192.0.2.2 port ${remote}${rest}`;
  const both = (tx, rx) =>
    [
      [0, 1],
      [1, 2],
      [2, 3],
      [0, 3],
    ].map((span) => [line(tx, ...span, 2), line(rx, ...span, 40)]);
  const csv = (...ends) =>
    [0, 1, 2].map((at) =>
      ends.map((end, way) => `2024050610000${at + 1},${end},${at}.0-${at + 1}.0,1,${way ? 4e7 : 2e6}`),
    );
  const meanOf = (text, direction) => read('throughput', text, { where: { direction } }).meanMbps;

  test.each([
    ['-d', [opened(5, 40000, 5001), opened(4, 5001, 41000), both(5, 4)]],
    ['-d on other ports', [opened(1, 52000, 6000), opened(2, 6001, 53000), both(1, 2)]],
    ['--full-duplex', [opened(1, 40000, 5001, ' (full-duplex)'), both(1, '*1')]],
    ['-d as CSV', csv('192.0.2.1,40000,192.0.2.2,5001,5', '192.0.2.1,5001,192.0.2.2,41000,4')],
    ['CSV from source to sink', csv('192.0.2.1,40000,192.0.2.2,5001,1', '192.0.2.2,41000,192.0.2.1,5001,2')],
  ])('%s has two directions', (_, text) => {
    expect(() => read('throughput', text)).toThrow(/both directions/);
    expect([meanOf(text, 'tx'), meanOf(text, 'rx')]).toEqual([2, 40]);
  });

  test('so has a stream that reports twice, and a test of one after the other', () => {
    expect(() => read('throughput', both(1, 1))).toThrow(/direction=first/);
    expect([meanOf(both(1, 1), 'first'), meanOf(both(1, 1), 'second')]).toEqual([2, 40]);
    const run = (mbps) => [line(4, 0, 1, mbps), line(4, 1, 2, mbps), line(4, 0, 2, mbps)];
    const inTurn = [opened(4, 40000, 5001), run(2), opened(4, 5001, 41000), run(40)];
    expect(read('throughput', inTurn).doubted).toEqual(['direction', 'run']);
    expect(read('throughput', inTurn, { where: { direction: 'rx' } })).toMatchObject({ meanMbps: 40, doubted: [] });
  });

  test("parallel streams, and the server's summary in a UDP client's CSV, are one direction", () => {
    expect(read('throughput', [opened(4, 40000, 5001), opened(5, 40002, 5001), both(4, 5)]).meanMbps).toBe(42);
    const summary = '20240506100003,192.0.2.2,5001,192.0.2.1,40000,3,0.0-3.0,1,1900000,0.1,0,900,0.0,0';
    expect(read('throughput', [csv('192.0.2.1,40000,192.0.2.2,5001,3'), summary])).toMatchObject({
      meanMbps: 2,
      warnings: [],
    });
  });

  const reports = (mbps) => [line(5, 0, 1, mbps), line(5, 1, 2, mbps)];
  const intervals = (mbps, sender) =>
    [0, 1].map((start) => ({ sum: { start, end: start + 1, bits_per_second: mbps * 1e6, sender } }));
  const HEAD = 'Connecting to host 192.0.2.2, port 5201';
  test.each([
    [[HEAD, reports(100), 'Server output:', reports(20)], 100],
    [[HEAD, 'Reverse mode, remote host 192.0.2.2 is sending', reports(20), 'Server output:', reports(100)], 20],
    [JSON.stringify({ intervals: intervals(100, true), server_output_json: { intervals: intervals(20, false) } }), 100],
    [JSON.stringify({ intervals: intervals(100, true), server_output_text: reports(20).join('\n') }), 100],
    [JSON.stringify({ intervals: intervals(20, false), server_output_json: { intervals: intervals(100, true) } }), 20],
  ])("the receiver's reports are read: %#", (text, client) => {
    expect(read('throughput', text)).toMatchObject({ meanMbps: 20, warnings: [] });
    expect(read('throughput', text, { where: { side: 'client' } }).meanMbps).toBe(client);
  });

  test.each([undefined, '\t'])('JSON that is cut anywhere after its first interval is read up to there', (indent) => {
    const whole = JSON.stringify(
      { start: { connected: [{ host: 'a}"' }] }, intervals: intervals(8, false), end: { streams: [{}] } },
      null,
      indent,
    );
    const first = whole.search(/(?<=false\s*\}\s*\}),/);
    for (let end = first; end < whole.length; end += 7)
      expect(read('throughput', whole.slice(0, end))).toMatchObject({
        meanMbps: 8,
        warnings: [expect.stringMatching(/cut short/)],
      });
  });
});

describe('signals of 9, then 12', () => {
  test.each([
    ['time_s;snr_db\n0;9\n1;12,000'],
    ['time_s,snr_db\n-,-\n0,9\n1,12'],
    ['0 \x1b[32mcqi=9\x1b[0m\n1 \x1b[32mcqi=12\x1b[0m', { timeUnit: 's' }],
    ['time_s,snr\n0,9 dB\n1,12 dB'],
    ['time_s;SS-SINR [dB]\n0;9,000\n1;12,000'],
    ['time_s,sinr_db\n0,9\n1,99\n1,12'],
    ['[{"t_s": 0, "cqi": 9}, {"t_s": 1, "cqi": 12}]'],
    ['[10:00:00.0] ue0 cqi=9 mcs=20\n[10:00:01.0] ue0 cqi=12 mcs=22'],
    ['May  6 10:00:00 modem: rsrp=-80 sinr=9dB\nMay  6 10:00:01 modem: rsrp=-80 sinr=12dB'],
    [
      'rat pci rsrp | mcs snr brate | mcs brate\nlte 1 -80 | 27 9 8M | 20 1k\nlte 1 -80 | 27 12 8M | 20 1k',
      { stepSeconds: 1 },
    ],
    ['0 9\n1 12', { timeUnit: 's' }],
  ])('%j', (text, options?) => expect(read('signal', text, options)).toMatchObject({ values: [9, 12], warnings: [] }));

  test.each([
    [table('pci rnti | cqi mcs brate | pusch mcs brate', 6, (at) => `1 460${at % 2} | 9 27 8M | 20 20 1k`), 'rnti'],
    [table(undefined, 6, (at) => `${at} ue${at % 2}: cqi=9 mcs=20`), 'label'],
    ['rnti cqi mcs brate snr mcs brate\n46 n/a 27 8M 20 20 1k\n46 n/a 27 8M 22 20 1k', 'UL snr'],
  ])('%j is doubted', (text, column) => expect(read('signal', text, { stepSeconds: 1 }).doubted).toEqual([column]));
});

describe('loads over two days that are idle until noon', () => {
  const WEEK = ['Sunday', 'Monday'];
  const days = (header, time, delimiter = ',') =>
    table(`${header},load`, 8, (at) => `${time(at >> 2, 6 * (at % 4))},${at % 4 < 2 ? 0 : 40}`).replaceAll(
      ',',
      delimiter,
    );
  test.each([
    ['Date,Hour', (day, hour) => `2024-05-${13 + day},${hour}`],
    ['hr,day_date', (day, hour) => `${hour},${13 + day}/05/2024`],
    ['Datum,Zeit', (day, hour) => `${13 + day}.05.2024,${two(hour)}:00`, ';'],
    ['date,hour,minute', (day, hour) => `2024-05-${13 + day},${hour},0`, '\t'],
    ['DATE,HOUR_ID', (day, hour) => `${20240513 + day},${hour}`],
    ['Date,Hour', (day, hour) => `2024-05-${13 + day},${hour + 1}`],
    ['Date,Hour', (day, hour) => `2024-05-${13 + day},${two(hour)}:00-${two(hour + 6)}:00`],
    ['Date,Time', (day, hour) => `May ${13 + day} 2024,${hour % 12 || 12} ${hour < 12 ? 'AM' : 'PM'}`],
    ['year,month,day,hour', (day, hour) => `2024,${day ? '3,1' : '2,29'},${hour}`],
    ['day,hour', (day, hour) => `${day},${hour}`, ' '],
    ['day,time', (day, hour) => `${day + 1},${hour}:00:00`],
    ['Weekday,Hour', (day, hour) => `${WEEK[day]},${hour}`],
    ['Day,Time', (day, hour) => `${WEEK[day].slice(0, 3)},${two(hour)}:00`],
    ['dow,hour_of_day', (day, hour) => `${day + 2},${hour}`],
    ['time', (day, hour) => `${WEEK[day].slice(0, 3)} ${two(hour)}:00`],
    ['time', (_, hour) => `${hour}:00`],
    ['time', (_, hour) => `${hour % 12 || 12}:00 ${hour < 12 ? 'am' : 'pm'}`],
    ['slot', (_, hour) => `${two(hour)}:00-${two(hour + 6)}:00`],
    ['timestamp,hour', (day, hour) => `2024-05-${13 + day} ${two(hour)}:00,${hour}`],
    ['site,time_h', (day, hour) => `S1,${24 * day + hour}`],
  ])('%s, as in %#', (header, time, delimiter?) =>
    expect(read('load', days(header, time, delimiter))).toMatchObject({
      values: [0, 0, 1, 1, 0, 0, 1, 1],
      ends: near([1, 2, 3, 4, 5, 6, 7, 8].map((step) => step * 21_600)),
      warnings: [],
    }),
  );

  test('a part of the clock that has no known name is asked about', () => {
    const text = days('Date,Stunde', (day, hour) => `2024-05-${13 + day},${hour}`);
    expect(() => read('load', text, { column: 'load' })).toThrow(/--time-column Date\+Stunde/);
    expect(read('load', text, { timeColumn: 'Date+Stunde', timeUnit: 'h' })).toMatchObject({
      seconds: 172_800,
      warnings: [],
    });
  });

  test.each([
    ['as text sorts them', (hours) => hours.sort()],
    ['newest first', (hours) => hours.reverse()],
    ['by their load', (hours) => hours.sort((a, b) => ((a * 7) % 24) - ((b * 7) % 24))],
  ])('the hours of one day may be in order %s', (_, shuffle) => {
    const hours = [...Array(24).keys()];
    const rows = shuffle([...hours]).map((hour) => `${hour}:00,${hour}`);
    expect(read('load', ['Time,Load', rows]).values).toEqual(near(hours.map((hour) => hour / 23)));
  });

  test('a clock that leaves out its hours, or rows that leave out their date, are doubted', () => {
    const text = days('site,Date,Hour', (day, hour) => `S,2024-05-${13 + day},${hour}`);
    expect(read('load', text, { column: 'load', timeColumn: 'Date', where: { site: 'S' } }).warnings).toEqual([
      expect.stringMatching(/--time-column Date\+Hour/),
    ]);
    const sparse = days('Date,Hour', (day, hour) => `${hour ? '' : `2024-05-${13 + day}`},${hour}`).replaceAll(
      ',0,0',
      ',0,1',
    );
    expect(read('load', sparse).warnings).toEqual([expect.stringMatching(/6 of 8 rows have no time/)]);
  });

  test('a blank before the first value would move the day', () =>
    expect(
      read(
        'load',
        table('hour,load', 24, (at) => `${at},${at || ''}`),
      ).doubted,
    ).toEqual(['load']));

  test('a midnight is said, and the rows can be sorted instead', () => {
    const text = 'Time,Load\n12:00,50%\n18:00,100%\n0:00,0%\n6:00,25%';
    expect(read('load', text)).toMatchObject({
      values: [0.5, 1, 0, 0.25],
      assumptions: [expect.stringMatching(/line 4.*--order/)],
    });
    expect(read('load', text, { order: 'time' })).toMatchObject({ values: [0, 0.25, 0.5, 1], assumptions: [] });
  });

  test.each([
    ['hour,min,max,load\n0,1,50,20\n12,30,59,40', { column: 'load' }],
    ['hour,traffic\n0,500 MB\n12,1 GB'],
    ['hour,calls\n0,500\n12,1k'],
    ['calls\n1\n2', { stepSeconds: 43_200 }],
  ])('%j', (text, options?) =>
    expect(read('load', text, options)).toMatchObject({ values: near([0.5, 1]), ends: [43_200, 86_400], warnings: [] }),
  );
});

describe('frames of 9,000, 1,000 and 2,000 bytes', () => {
  const FRAMES = [
    [9000, 'I'],
    [1000, 'P'],
    [2000, 'B'],
  ];
  const each = (line) => FRAMES.map(([size, type], at) => line(size, type, at));
  const SEI = 'H.26[45] User Data Unregistered SEI message';
  const x265 = [
    'Encode Order, Type, POC, QP, Bits, Scenecut, Total frame time (ms)',
    each((size, type, at) => `${at}, ${type}-SLICE, ${at}, 27.00, ${8 * size}, 0, ${9 - 2 * at}.1`),
  ];
  test.each([
    [each((size, type, at) => `${size},${type}${at ? '' : `,${SEI}`}`)],
    [each((size, _, at) => (at ? `${size}` : `${size},side_data,${SEI}\nside_data,`))],
    [each((size, type, at) => `frame,video,0,${Number(!at)},${at}.040000,${size},${type}`)],
    [
      each((size, _, at) => [
        `packet,video,0.${at}4,${size},${at ? '__' : 'K_'}`,
        `packet,audio,0.${at}2,300,K_,side_data,Skip Samples,1024,0`,
      ]),
    ],
    [each((size, type) => `frame|${size}|${type}`)],
    [
      [
        each((size, type, at) => `frame|key_frame=${Number(!at)}|pkt_size=${size}|pict_type=${type}`),
        'format|size=12000',
      ],
    ],
    [each((size) => [`packet|codec_type=video|size=${size}`, 'packet|codec_type=audio|size=300'])],
    [each((size, type) => `frame,pkt_size=${size},pict_type=${type}`)],
    [
      each((size, type, at) => [
        '[FRAME]',
        `pts_time=0.${at}`,
        `pkt_size=${size}`,
        `pict_type=${type}`,
        '[SIDE_DATA]',
        `side_data_type=${SEI}`,
        '[/SIDE_DATA]',
        '[/FRAME]',
      ]),
    ],
    [[each((size) => ['[PACKET]', `size=${size}`, '[/PACKET]']), '[FORMAT]', 'size=12000', '[/FORMAT]']],
    [[each((size) => `packet,${size}`), 'format,12000']],
    [each((size) => `pkt_size=${size}`)],
    [each((size, type, at) => [`frames.frame.${at}.pkt_size="${size}"`, `frames.frame.${at}.pict_type="${type}"`])],
    [
      JSON.stringify({
        streams: [{ index: 0 }],
        packets: each((size) => [
          { codec_type: 'video', size: `${size}` },
          { codec_type: 'audio', size: '300', side_data_list: [{ size: 10 }] },
        ]).flat(),
        format: { size: '12000' },
      }),
    ],
    [
      JSON.stringify({ frames: [...each((size) => ({ pkt_size: size })), { pkt_size: 12_345 }] }, null, 1).slice(
        0,
        -12,
      ),
      /cut short/,
    ],
    [
      [
        'x264 [info]: profile High, level 3.1, 4:2:0, 8-bit',
        'x264 [info]: options: cabac=1 ref=3',
        each(
          (size, type, at) =>
            `x264 [debug]: frame=   ${at} QP=22.00 NAL=3 Slice:${type} Poc:0   I:920  P:0    SKIP:0    size=${size} bytes PSNR Y:40.1 U:42.0`,
        ),
        'x264 [info]: frame I:1     Avg QP:22.00  size:  9000',
      ],
    ],
    [
      [
        each(
          (size, type, at) =>
            `[libx264 @ 0x55d0] frame=   ${at} QP=22.00 NAL=2 Slice:${type} Poc:2   I:1  P:3  SKIP:6  size=${size} bytes`,
        ),
        'frame=    3 fps=0.0 q=-1.0 Lsize=      12kB time=00:00:00.10 bitrate= 960.0kbits/s',
      ],
    ],
    [
      each(
        (size, type, at) =>
          `frame=     ${at} q= 22.0 f_size=  ${size} s_size=       ${9 + at}kB time= 0.0${at}3 br=  2160.0kbits/s avg_br=  2160.0kbits/s type= ${type}`,
      ),
    ],
    [
      [
        x265,
        '',
        'Summary',
        'Command, Date/Time, Elapsed Time, FPS',
        '"x265 a.y4m", Mon May 13 10:00:00 2024, 0.10, 40.00',
      ],
    ],
    [['size,type', each((size, type) => `${size},${type}`), '40'].flat().join('\n'), /cut short/],
    [['frame;Media;Size', each((size, _, at) => [`${at};Video;${size / 1000} kB`, `${at};Audio;300 B`])]],
  ])('%j', (text, warning?) =>
    expect(read('frames', text)).toMatchObject({
      values: near([9000, 1000, 2000]),
      frames: 3,
      warnings: warning ? [expect.stringMatching(warning)] : [],
    }),
  );

  const sizeAt = (at) => (at % 2 ? 200 + (at % 3) : 3000 + scatter(at, 500));
  test.each([
    [table(undefined, 12, (at) => `${((at >> 1) * (at % 2 ? 0.023 : 0.033)).toFixed(3)},${sizeAt(at)}`), ['1']],
    [
      table('media_type,size', 12, (at) => `${at % 2 ? 'audio' : at ? 'video' : 'Video'},${sizeAt(at)}`),
      ['media_type'],
    ],
    ['1000\n2000\n4000', []],
    ['1\n2\n3', ['1']],
    [table('stream_index,size', 12, (at) => `${at % 2},${sizeAt(at)}`), ['stream_index']],
    [table(undefined, 12, (at) => `packet,${at % 2},${sizeAt(at)}`), ['2']],
    [table('pt,size', 12, (at) => (at % 2 ? '111,200' : `96,${at % 4 ? 1000 : 9000}`)), ['pt']],
    [table('codec,size', 12, (at) => `${at % 2 ? 'aac' : 'h264'},${sizeAt(at)}`), ['codec']],
    [table(undefined, 12, (at) => `${at % 2 ? 'frame' : 'packet'},${sizeAt(at & ~1)}`), ['1']],
    [table(undefined, 12, (at) => `${sizeAt(at)},${at % 2 ? 'B' : 'P'},${at % 2 ? '__' : 'K_'}`), []],
    [
      table('key_frame,temporal_id,qp,size', 12, (at) => `${1 - (at % 2)},${at % 2},${20 + (at % 2)},${sizeAt(at)}`),
      [],
    ],
  ])('streams are doubted, and types of frame are not: %#', (text, doubted) =>
    expect(read('frames', text).doubted).toEqual(doubted),
  );
});
