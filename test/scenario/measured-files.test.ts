import { join, posix, win32 } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScenario } from '../../dist/index.js';
import { MeasuredFiles, splitPattern } from '../../dist/scenario/loading/measured-files.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const near = (values) => values.map((value) => expect.closeTo(value, 9));

function reading(text, read) {
  const warnings = [];
  file('log.csv', text);
  const { series } = [read(new MeasuredFiles(file(''), (warning) => warnings.push(warning)))].flat()[0];
  return { ends: [...series.ends], values: [...series.values], said: warnings.join('\n') };
}

describe('signals', () => {
  const signal = (text, kind, options?) =>
    reading(text, (files) => files.signals({ files: 'log.csv', ...options }, kind));

  test('a missing value holds the one before, and rows of one time are averaged', () => {
    const text = 'time_s,SNR,CQI\n0,-3.5,4\n1,-,2147483647\n2,6,7\n2,8,10\n3,1,0\n4,2,15';
    expect(signal(text, 'snrDb')).toMatchObject({ ends: [2, 3, 4, 5], values: [-3.5, 7, 1, 2] });
    expect(signal(text, 'cqi')).toMatchObject({ values: [4, 9, 0, 15], said: expect.stringMatching(/1 of 6 rows/) });
    expect(signal('3\n9', 'cqi', { stepSeconds: 0.5 })).toEqual({ ends: [0.5, 1], values: [3, 9], said: '' });
  });

  test('devices are noticed, and picked by where', () => {
    const text = 'Time\tCellId\tRNTI\tSINR(dB)\n0.5\t1\t2\t66\n0.6\t1\t4\t9\n1.5\t1\t2\t60\n1.6\t1\t4\t8';
    expect(signal(text, 'snrDb').said).toMatch(/several devices.*RNTI=2/);
    expect(signal(text, 'snrDb', { where: { rnti: 2 } })).toMatchObject({ ends: [1, 2], values: [66, 60] });
  });

  test('a ratio of powers is never taken for dB in silence', () => {
    expect(signal('time_s,sinr_linear\n0,10\n1,1000', 'snrDb').values).toEqual(near([10, 30]));
    expect(signal('time_s,sinr\n0,10\n1,20', 'snrDb').said).toMatch(/assumed dB/);
    for (const text of ['time_s,sinr\n0,10\n1,100', '% time cellId IMSI RNTI sinr\n0.5 1 1 1 10\n1.5 1 1 1 1']) {
      expect(() => signal(text, 'snrDb')).toThrow(/may not be in dB/);
      expect(signal(text, 'snrDb', { unit: 'linear' }).values[0]).toBeCloseTo(10, 9);
    }
  });

  test.each([
    ['time_s,cqi\n0,4\n1,16', 'cqi', {}, /log.csv:3: .*0 to 15/],
    ['time_s,cqi\n0,-\n1,-', 'cqi', {}, /every value.*missing/],
    ['time_s,dl_snr,ul_snr\n0,1,2\n1,1,2', 'snrDb', {}, /Give column: dl_snr, ul_snr/],
    ['time_s,rsrp\n0,-90\n1,-101', 'snrDb', { column: 'rsrp' }, /dBm/],
    ['cqi\n4\n5', 'cqi', {}, /stepSeconds/],
  ])('%j is refused', (text, kind, options, message) => expect(() => signal(text, kind, options)).toThrow(message));
});

describe('frames', () => {
  const frames = (text, options?) => reading(text, (files) => files.frames({ files: 'log.csv', ...options }));

  test.each([
    ['# CSV Format: burstSizeBytes, timeToNextFrameSeconds\n900,0.02\n200,0.03\n300,0.01', [0.02, 0.05, 0.06]],
    ['900,0.02\n200,0.03\n300,0.01', [0.02, 0.05, 0.06]],
    ['packet,0.000000,900,K_\npacket,0.080000,200,__\npacket,0.040000,300,__', [0.04, 0.08, 0.12]],
    ['pts_time,size\n1.0,900\n1.5,200\n2.0,300', [0.5, 1, 1.5]],
    ['frame,type,size_bits\n1,I,7200\n2,P,1600\n3,P,2400', [1, 2, 3]],
    ['900\n200\n300', [1, 2, 3]],
    ['1 900\n2 200\n3 300', [1, 2, 3]],
  ])('%j', (text, ends) => expect(frames(text)).toEqual({ ends: near(ends), values: near([900, 200, 300]), said: '' }));

  test('sound is left out, and empty frames are counted', () => {
    const text = 'codec_type,size\nvideo,900\naudio,10\nvideo,N/A\naudio,10\nvideo,300';
    expect(frames(text).said).toMatch(/--where codec_type=video.*\n.*1 row/);
    expect(frames(text, { where: { codec_type: 'video' } }).values).toEqual([900, 300]);
  });
});

describe('load curves', () => {
  test("a picked place's rows for one time are summed", () => {
    const [{ loadCurve }] = loadScenario(join(ROOT, 'fixtures/traces/logs/milan.yaml')).cells;
    expect([...loadCurve.series.values]).toEqual([5, 10.01, 8, 4].map((load) => expect.closeTo(load / 10.01, 9)));
  });

  test('even where every time repeats and most rows lack the load; without where that is refused', () => {
    const text = [0, 1].flatMap((at) =>
      ['1\t\t', '1\t\t', '1\t\t', `1\t\t${at + 1}`, '1\t\t1'].map((rest) => `5\t${at}\t${rest}`),
    );
    const load = (where) =>
      reading(text.join('\n'), (files) =>
        files.loadCurve({ file: 'log.csv', timeColumn: '2', timeUnit: 'h', column: '5', where }),
      );
    expect(load({ 1: 5 }).values).toEqual(near([2 / 3, 1]));
    expect(() => load(undefined)).toThrow(/several curves/);
  });
});

describe('patterns', () => {
  test.each([
    ['dir\\*.csv', 'C:\\study\\dir\\', '*.csv'],
    ['*.csv', 'C:\\study', '*.csv'],
    ['..\\data\\run?\\**\\*.csv', 'C:\\data\\', 'run?/**/*.csv'],
    ['D:\\Traces (2024)\\*.csv', 'D:\\Traces (2024)\\', '*.csv'],
    ['\\\\server\\share\\lte\\{a,b}.csv', '\\\\server\\share\\lte\\', '{a,b}.csv'],
  ])('%s on Windows', (name, folder, pattern) =>
    expect(splitPattern(name, 'C:\\study', win32)).toEqual({ folder, pattern }),
  );

  test('a pattern written on Windows matches anywhere, in order of name', () => {
    expect(splitPattern('dir\\*.csv', '/study', posix)).toEqual({ folder: '/study/dir/', pattern: '*.csv' });
    for (const mbps of [2, 1]) file(`dir/${mbps}.csv`, `time_s,mbps\n0,${mbps}\n1,${mbps}`);
    for (const files of ['dir\\*.csv', '.\\d*\\?.csv', 'dir/*.csv', file('dir/*.csv')]) {
      const traces = new MeasuredFiles(file(''), () => {}).traces({ model: 'trace', files });
      expect(traces.map(({ series }) => series.values[0])).toEqual([1, 2]);
    }
  });
});
