import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeTrace, loadScenario, record } from '../../dist/index.js';
import { run } from '../support/command.js';
import { ROOT } from '../support/files.js';
import { sum } from '../support/model.js';
import { preview } from '../support/readings.js';

const TRACES = join(ROOT, 'fixtures/traces');
const sample = (name) => join(TRACES, 'logs/cases', name);

function played(name) {
  const said = [];
  const [cell] = record(loadScenario(sample(name), { onWarning: (warning) => said.push(warning) })).cells;
  const busy = cell.arrivals.values.map((row) => sum(row) / row.length);
  return { mbps: cell.channel.values.map(([mbps]) => Number(mbps.toFixed(2))), busy, said: said.join('\n') };
}

test.each([
  ['thousands.csv', { column: 'Value', unit: 'kbit/s' }, 8],
  ['duplex.csv', { where: { direction: 'tx' } }, 2],
  ['duplex.csv', { where: { direction: 'rx' } }, 40],
  ['wireshark-bytes.csv', { timeUnit: 's' }, 10],
  ['wireshark-bytes.csv', {}, 10],
  ['rlc.txt', {}, 8],
  ['units.csv', {}, 6],
  ['server-output.txt', {}, 20],
  ['handover.csv', {}, 8],
  ['two-masts.txt', { where: { rnti: 1, cellId: 1 } }, 8],
  ['console.txt', { stepSeconds: 1 }, 10],
])('%s with %j has a mean of %d Mbit/s, and no warning', (name, options, mean) =>
  expect(preview(sample(name), 'throughput', options)).toMatchObject({
    meanMbps: expect.closeTo(mean, 6),
    warnings: [],
  }),
);

test('what a trace leaves open is asked about', () => {
  expect(describeTrace(sample('rlc.txt')).seconds).toBe(1);
  expect(() => describeTrace(sample('duplex.csv'))).toThrow(/both directions.*--where direction=rx/);
  expect(() => describeTrace(sample('wireshark-packets.csv'))).toThrow(/"All Packets".*--unit/);
  expect(preview(sample('two-masts.txt'), 'throughput', { where: { rnti: 1 } }).doubts).toEqual([
    { column: 'cellId', option: 'where', message: expect.stringContaining('--where cellId=1') },
  ]);
  expect(preview(sample('cut.json'), 'throughput')).toMatchObject({
    meanMbps: 10,
    warnings: [expect.stringMatching(/cut.json:5: .*cut short/)],
  });
});

test.each([
  ['no-coverage.yaml', [40.24, 0, 0, 40.24], /Operatorname is NO_COVERAGE/],
  ['console.yaml', [40.24, 40.24, 40.24, 40.24], /^$/],
  ['side-data.yaml', [4.44, 40, 20], /^$/],
  ['ffprobe.yaml', [4.44, 40, 20], /^$/],
  ['sound.yaml', [4.44, 40, 20], /not video/],
  ['encoder-lines.yaml', [4.44, 40, 20, 10], /^$/],
  ['encoder-summary.yaml', [4.44, 40, 20, 10], /^$/],
])('%s has the capacities %j', (name, mbps, said) =>
  expect(played(name)).toMatchObject({ mbps, said: expect.stringMatching(said) }),
);

test.each([
  ['links.yaml', /column "2" has 1, 2; column "3" has 2, 3.*--where 2=1 --where 3=2/],
  ['uplink.yaml', /"ul_sinr" seems to be of the uplink.*dl_cqi.*--column/],
  ['zero-snr.yaml', /"SNR" is 0 in every row.*--column/],
])('%s is doubted', (name, doubt) => expect(played(name).said).toMatch(doubt));

test.each([
  ['date-hour.yaml', [0, 0, 1, 1], /^$/],
  ['hours-minutes.yaml', [0, 0, 1, 1], /^$/],
  ['unsorted-day.yaml', [0, 0, 1, 1, 0, 0, 1, 1], /sorted.*--order/],
  ['repeated-load.yaml', [1, 1, 1, 1], /averaged.*--merge/],
])('%s has the loads %j', (name, busy, said) =>
  expect(played(name)).toMatchObject({ busy, said: expect.stringMatching(said) }),
);

test.each([
  ['5gophers.csv', { column: 'South_throughput_mbps' }],
  ...readdirSync(TRACES)
    .filter((name) => !/README|ladder|logs|gophers/.test(name))
    .map((name) => [name, {}]),
  ...readdirSync(join(TRACES, 'logs'))
    .filter((name) => !/cases|milan|ladder|kbits|psnr|ssim|lumos|puffer|starlink/.test(name))
    .map((name) => [`logs/${name}`, {}]),
  ['logs/puffer-two-sessions.csv', { unit: 'B/s' }],
  ['logs/duration-beats-clock.csv', { durationColumn: 'download_time_s' }],
  ['logs/duration-beats-clock.csv', { durationColumn: 'download_time_s', timeColumn: 'timestamp' }],
  ['logs/lumos5g-runs.csv', { unit: 'Mbit/s', timeColumn: 'seq_num', timeUnit: 's' }],
  ['logs/iperf3.txt', { unit: 'B/s', scale: 1e4 }],
])('the keys printed for %s with %j pin its reading', (name, options) =>
  expect(preview(join(TRACES, name), 'throughput', options).paste).toMatch(/^channel: /),
);

test('the command previews a file, and prints the line to paste unbroken', () => {
  const path = sample('no-coverage.txt');
  const { status, stdout } = run(['trace', path, '--as', 'signal', '--unit', 'dB', '--outage', 'Level=-200']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/shape +█▁▁█+\n/);
  const { paste } = describeTrace(path, { as: 'signal', unit: 'dB', outage: { Level: ['-200'] } });
  expect(stdout.split('\n').at(-2)).toBe(paste);
});

test('a doubt reaches whoever plays the scenario', () =>
  expect(run(['simulate', sample('links.yaml')])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/--where 2=1/),
  }));

test('an option of another kind of file is refused', () => {
  expect(() => describeTrace(sample('sound.csv'), { as: 'frames', scale: 2 })).toThrow(/--scale does not go with/);
  expect(() => describeTrace(sample('sound.csv'), { as: 'frame' })).toThrow(/Did you mean "frames"/);
  expect(() => describeTrace(sample('units.csv'), { merge: 'add' })).toThrow(/mean, sum/);
});
