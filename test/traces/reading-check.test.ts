import { describe, expect, test } from 'vitest';
import { describeTrace } from '../../dist/index.js';
import { scratch } from '../support/files.js';
import { near, preview, scatter, table } from '../support/readings.js';

const file = scratch();
const read = (as, text, options?) => preview(file('log.txt', text), as, options);
/** For each kind: the measured column's name, and a value for each row. */
const KINDS = [
  ['throughput', 'mbps', (at) => 5 + scatter(at, 9)],
  ['throughput', 'bytes', (at) => 1e5 * (5 + scatter(at, 9))],
  ['signal', 'snr_db', (at) => 5 + scatter(at, 9)],
  ['load', 'load', (at) => 5 + scatter(at, 9)],
];

describe.each(KINDS)('unused columns of %s in %s', (as, measured, valueAt) => {
  const withColumns = (names, cells, time = (at) => at, lift = () => 1) =>
    table(`time_s,site,${names},${measured}`, 48, (at) => `${time(at)},S,${cells(at)},${valueAt(at) * lift(at)}`);
  const options = { column: measured, where: { site: 'S' } };

  test.each([
    ['RSRP,RSRQ', (at) => `${-90 - (at % 5)},${-9 - (at % 2)}`],
    ['latitude,speed,heading', (at) => `${51 + at / 1e4},${at % 3},${(at * 90) % 360}`],
    ['rtt,retransmits,seq', (at) => `${20 + (at % 4)},${at % 2},${at}`],
    ['mcs,ri,harq_id,slot', (at) => `${scatter(at, 28)},${1 + (at % 2)},${at % 8},${at % 10}`],
    ['CellID,PCI,eNB', (at) => `${[501, 77, 501, 9][Math.floor(at / 12)]},${(at >> 2) % 2},${at >> 4}`],
    ['session_id,Device ID', (at) => `${at >> 4},${at < 20 ? 'a' : 'b'}`],
    ['NetworkTech,State', (at) => `${scatter(at, 3) ? '4G' : '5G'},${at % 2 ? 'D' : 'I'}`],
    ['direction', (at) => ['N', 'NE', 'E'][(at >> 1) % 3]],
    ['sframe,ttl,base_station,foo', (at) => `${at % 10},${63 + (at % 2)},${(at >> 3) % 2},${at % 4}`],
    ['hour,minute', () => '10,0'],
    ['nbr_pci', (at) => scatter(at, 2)],
    ['br,busy', (at) => `${240 * (1 + (at % 4))}.0kbits/s,${at % 3}%`],
    ['foo,note', (at) => `${scatter(at + 99, 40)},${at === 7 ? 'tunnel' : ''}`],
  ])('%s are no doubt', (names, cells) =>
    expect(read(as, withColumns(names, cells), options)).toMatchObject({ warnings: [], assumptions: [] }),
  );

  const shared = (count) => (at) => Math.floor(at / count);
  test.each([
    ['UE', (at) => at % 3, shared(3)],
    ['Gerät', (at) => at % 2, shared(2)],
    ['tech', (at) => ['LTE', 'NR'][at % 2], shared(2)],
    ['a,b', (at) => `${at % 2},${(at >> 1) % 2}`, shared(4)],
    ['a,b,c', (at) => `${at % 2},${(at >> 1) % 2},${(at >> 2) % 2}`, shared(8)],
    ['k', (at) => Math.floor(at / 24), (at) => at % 24, { order: 'time' }],
    ['a,b', (at) => `${at % 3},${Math.floor(at / 3) % 2}`, (at) => Math.floor(at / 6) + (at % 6) / 100],
    ['imsi', (at) => scatter(at, 2)],
    ['ue_label', (at) => (at >> 3) % 2],
    ['PCI', (at) => scatter(at, 2)],
    ['cell', (at) => (at >> 2) % 2, (at) => at / 100],
    ['who', (at) => ['ann', 'bo', 'cy'][at % 3]],
    ['k', (at) => at % 2, (at) => (at >> 1) + (at % 2) / 10],
    ['peer', (at) => `10.0.0.${(at >> 2) % 2}`],
    ['kind', (at) => (at < 24 ? 'download' : 'upload')],
    ['DL/UL', (at) => (at === 9 ? 'UL' : 'DL')],
    ['is_uplink', (at) => Number(at > 40)],
  ])('%s is doubted, and the options named settle it', (names, cells, time?, more?) => {
    const text = withColumns(names, cells, time);
    const { doubted, doubts } = read(as, text, { ...options, ...more });
    expect(doubted).toEqual(names.split(','));
    const picked = [...doubts[0].message.matchAll(/--where '?([^=]+)=([^' ]+)/g)].map((found) => found.slice(1));
    const where = { ...options.where, ...Object.fromEntries(picked) };
    expect(read(as, text, { ...options, where }).doubted).toEqual([]);
  });

  test('a column of any name is doubted if each of its values has a level of its own', () => {
    const lift = (at) => (scatter(at + 5, 2) ? 0.1 : 3);
    expect(
      read(
        as,
        withColumns('k', (at) => scatter(at + 5, 2), undefined, lift),
        options,
      ).doubted,
    ).toEqual(['k']);
  });

  test('rows of one time that nothing tells apart are merged as the user says', () => {
    const text = withColumns('rtt', (at) => at, shared(2));
    expect(read(as, text, options).doubts).toMatchObject([{ column: 'time_s', option: 'merge' }]);
    const [mean, sum] = ['mean', 'sum'].map((merge) => read(as, text, { ...options, merge }));
    expect([mean.doubted, sum.doubted]).toEqual([[], []]);
    expect(sum.values).toEqual(near(mean.values.map((value) => value * (as === 'load' ? 1 : 2))));
  });

  test('a clock that restarts is queued or laid over itself, as the user says', () => {
    const text = withColumns(
      'rtt',
      (at) => at,
      (at) => at % 24,
    );
    const seconds = as === 'load' ? 24 : 48;
    expect(read(as, text, { ...options, merge: 'mean' })).toMatchObject({
      seconds,
      doubts: [{ column: 'time_s', option: 'order' }],
    });
    expect(read(as, text, { ...options, order: 'file' })).toMatchObject({ seconds: 48, doubted: [] });
    expect(read(as, text, { ...options, order: 'time', merge: 'mean' })).toMatchObject({ seconds: 24, doubted: [] });
  });

  test('rows newest first are sorted, and that is said', () =>
    expect(
      read(
        as,
        withColumns(
          'rtt',
          (at) => at,
          (at) => 48 - at,
        ),
        options,
      ).assumptions,
    ).toEqual([expect.stringMatching(/sorted by column "time_s".*--order/)]));
});

test('transfers of one time are still judged for keys', () =>
  expect(
    read(
      'throughput',
      table('time_s,ue,duration_s,bytes', 8, (at) => `${at >> 1},${at % 2},1,1e6`),
    ).doubted,
  ).toEqual(['ue']));

test("ns-3's log of the uplink shows by its name", () =>
  expect(preview(file('UlSinrStats.txt', 'time_s,sinrLinear\n0,3\n1,4'), 'signal').doubted).toEqual(['sinrLinear']));

test('a column that changes just at midnight may be a key, and not a second day', () => {
  const text = table('site,time,load', 8, (at) => `S${at >> 2},${6 * (at % 4)}:00,${at}`);
  expect(read('load', text).doubted).toEqual(['site']);
  expect(read('load', text, { order: 'file' }).doubted).toEqual([]);
});

test('with no clock, a key interleaves in the order of the rows', () => {
  const text = (ue) => table('rnti,cqi', 12, (at) => `${ue(at)},9`);
  expect(
    read(
      'signal',
      text((at) => at % 2),
      { stepSeconds: 1 },
    ).doubted,
  ).toEqual(['rnti']);
  expect(
    read(
      'signal',
      text((at) => at >> 2),
      { stepSeconds: 1 },
    ).doubted,
  ).toEqual([]);
});

test('a second device is found in a long table, however briefly it shows', () => {
  const text = table('time_s,ue,mbps', 22_000, (at) => `${at},${at === 2100 ? 'b' : 'a'},5`);
  expect(describeTrace(file('long.csv', text)).doubts).toMatchObject([{ column: 'ue' }]);
});

describe('no service', () => {
  const log = (header, good, bad) =>
    table(`time_s,${header}`, 30, (at) => `${at},${at === 1 || at === 2 ? bad : good}`);

  test.each([
    ['state,cqi', 'IN_SERVICE,9', 'OUT_OF_SERVICE,'],
    ['operator,cqi', 'Acme,9', 'No Service,n/a'],
    ['status,cqi', 'ok,9', 'Searching...,9'],
    ['net,cqi', 'LTE,9', 'Emergency calls only,-'],
    ['connected,cqi', 'true,9', 'false,'],
    ['in_service,cqi', '1,9', '0,NaN'],
    ['rsrp,cqi', '-80,9', '-,no signal'],
    ['link,mbps', 'ok,9', 'DISCONNECTED,'],
  ])('%s says so outright: %s, then %s', (header, good, bad) => {
    const { values, warnings, assumptions } = read(
      header.endsWith('cqi') ? 'signal' : 'throughput',
      log(header, good, bad),
    );
    expect([values.slice(0, 4), warnings, assumptions]).toEqual([
      [9, 0, 0, 9],
      [],
      [expect.stringMatching(/--outage/)],
    ]);
  });

  test.each([
    ['Netz,snr_db', 'Acme,9', 'Kein Netz,-', 'Kein Netz'],
    ['Pegel,snr_db', '-85,9', '-200,-', '-200'],
    ['rsrp,snr_db', '-85,9', '-140,0', '-140'],
    ['rsrp,snr_db', '-85,9', '-200,7', '-200'],
    ['cell,snr_db', '501,9', ',', ''],
    ['cell,snr_db', '501,9', '0,0.0', '0'],
    ['reg,snr_db', '1,9', '2,99', '2'],
    ['tech,snr_db', '4G,9', '--,2147483647', '--'],
    ['state,snr_db', 'ok,9', 'NO_SERVICE,12', 'NO_SERVICE'],
    ['tech,cell,snr_db', '4G,77,9', 'UNKNOWN,-1,9', 'UNKNOWN'],
    ['tech,snr_db', '5G,9', 'none,9', 'none'],
    ['snr_db', '9', '-200', '-200'],
    ['Level,mode,snr_db', '-85,4G,9', '-200,2G,-', '-200'],
    ['result,mbps', 'ok,9', 'timeout,', 'timeout'],
  ])('%s shows it by behaviour: %s, then %s', (header, good, bad, mark) => {
    const [as, [column]] = [header.endsWith('db') ? 'signal' : 'throughput', header.split(',')];
    expect(read(as, log(header, good, bad)).doubts).toMatchObject([{ column, option: 'outage' }]);
    const { values, doubted } = read(as, log(header, good, bad), { outage: { [column]: mark } });
    const none = as === 'signal' ? -30 : 0;
    expect([values.slice(0, 4), doubted]).toEqual([[9, none, none, 9], []]);
  });

  test.each([
    ['rsrp,snr_db', '-85,9', '-86,'],
    ['mode,snr_db', 'LTE,9', 'HSPA+,-'],
    ['rsrp,snr_db', '-85,9', '-88,0'],
    ['nrStatus,mbps', 'CONNECTED,9', 'NOT_RESTRICTED,4'],
    ['state,mbps', 'ok,9', 'NO_SERVICE,0'],
  ])('%s does not: %s, then %s', (header, good, bad) =>
    expect(read(header.endsWith('db') ? 'signal' : 'throughput', log(header, good, bad))).toMatchObject({
      warnings: [],
      assumptions: [],
    }),
  );

  test('a cell numbered 0 is a mark among cells of any numbers', () =>
    expect(
      read(
        'signal',
        table('time_s,cell,cqi', 30, (at) => (at === 3 ? '3,0,' : `${at},${at < 9 ? 77 : 501},9`)),
      ).doubted,
    ).toEqual(['cell']));

  test('many blanks are doubted even with nothing beside them', () => {
    const text = 'time_s,mbps\n0,4\n1,\n2,NA\n3,4';
    expect(read('throughput', text)).toMatchObject({ meanMbps: 4, doubted: ['mbps'] });
    expect(read('throughput', text, { outage: { mbps: '-' } })).toMatchObject({ meanMbps: 2, doubted: [] });
  });
});

test.each([
  ['signal', 'time_s,pusch_snr_db\n0,3\n1,4', 'pusch_snr_db'],
  ['signal', 'time_s,UL SINR (dB)\n0,3\n1,4', 'UL SINR (dB)'],
  ['signal', 'time_s,ulSinr\n0,-3\n1,4', 'ulSinr'],
  ['signal', 'time_s,direction,snr_db\n0,UL,3\n1,UL,4', 'snr_db'],
  ['signal', 'time_s,neighbour_snr_db\n0,3\n1,4', 'neighbour_snr_db'],
  ['throughput', 'time_s,rx,tx_mbps\n0,30,3\n1,40,4', 'tx_mbps'],
  ['throughput', 'time_s,target_bitrate_kbps,bytes\n0,9000,3e5\n1,9000,2e5', 'target_bitrate_kbps'],
])('an uplink or a setting is read as %s only if it is named: %j', (as, text, column) => {
  expect(read(as, text).doubted).toEqual([column]);
  expect(read(as, text, { column }).doubted).toEqual([]);
});

test.each([
  ['signal', 'cqi', () => 0],
  ['signal', 'snr_db', () => -1],
  ['signal', 'snr_db', () => 127],
  ['signal', 'snr_db', (at) => (at < 2 ? 12 : 0)],
  ['throughput', 'mbps', () => 0],
  ['frames', 'size', (at) => at + 1],
])('%s: a placeholder or a counter in %s is doubted', (as, column, value) =>
  expect(
    read(
      as,
      table(`time_s,${column}`, 9, (at) => `${at},${value(at)}`),
    ).doubted,
  ).toEqual([column]),
);

test('a preview takes the signal that the file has', () => {
  const both = 'time_s,SNR,CQI\n0,-3,4\n1,5,8';
  expect(read('signal', both)).toMatchObject({ unit: 'CQI', mean: 6, min: 4, max: 8, sparkline: '▅█' });
  expect(read('signal', both, { column: 'SNR' })).toMatchObject({ unit: 'dB', mean: 1, sparkline: '▁█' });
  expect(read('signal', 'time_s,ul_cqi,snr_db\n0,1,3\n1,1,5').column).toBe('snr_db');
});

test('names and values stay text in the line to paste', () => {
  const text = table('time_s,"ue: {id}, #1",mbps', 8, (at) => `${at},${at % 2 ? 'null' : "it's"},5`);
  expect(read('throughput', text, { where: { 'ue: {id}, #1': "it's" } }).values).toHaveLength(4);
});
