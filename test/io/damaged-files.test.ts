import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSavedRun } from '../../dist/bench/gate/saved-run.js';
import {
  describeTrace,
  fitQuality,
  InputError,
  loadScenario,
  STARTER_SCENARIO,
  simulate,
  sweep,
} from '../../dist/index.js';
import { readSharing } from '../../dist/scenario/loading/sharing-input.js';
import { readFrameLog } from '../../dist/traces/frame-log.js';
import { readSignal } from '../../dist/traces/signal.js';
import { ROOT, referenceScenario, scratch } from '../support/files.js';

const file = scratch();
const sample = (name) => readFileSync(join(ROOT, 'fixtures', name));
const TOKENS = [
  '',
  ',',
  ';',
  '\n',
  '"',
  '-',
  '0',
  '1e999',
  '1e-320',
  'NaN',
  '.nan',
  'null',
  '[',
  '}',
  '*a',
  '&a ',
  ': ',
  '\0',
  '\xff',
  '\t',
  '99999999999',
  '[]',
  '{}',
];
const edits = fc.array(fc.tuple(fc.nat(1e6), fc.constantFrom(0, 1, 3, 12, 1e6), fc.constantFrom(...TOKENS)), {
  minLength: 1,
  maxLength: 3,
});

const damage = (bytes, changes) =>
  changes.reduce((text, [at, cut, token]) => {
    const start = at % (text.length + 1);
    return Buffer.concat([text.subarray(0, start), Buffer.from(token, 'latin1'), text.subarray(start + cut)]);
  }, bytes);

const play = (source) => simulate(loadScenario(source, { periods: 4 }));
const loadCurve = (path) =>
  play({
    cells: [{ operator: 'A', region: 'x', arrivals: { model: 'load', file: path, peak: 1, periodsPerDay: 50 } }],
  });
const traced = (column) => (path) => [
  describeTrace(path, { column }),
  play({ cells: [{ operator: 'A', region: 'x', clients: 3, channel: { model: 'trace', files: [path], column } }] }),
];
const traces = readdirSync(join(ROOT, 'fixtures/traces')).filter((name) => !/README|ladder|logs/.test(name));

test.each([
  ...traces.map((name) => [
    name,
    sample(`traces/${name}`),
    traced(name === '5gophers.csv' ? 'North_throughput_mbps' : undefined),
  ]),
  ...['iperf3.json', 'iperf3.txt', 'iperf2.csv', 'vr-frames.csv', 'date-command.csv', 'quoted-lines.csv'].map(
    (name) => [name, sample(`traces/logs/${name}`), (path) => describeTrace(path)],
  ),
  ['a signal log', sample('traces/g-nettrack.csv'), (path) => [...readSignal(path, 'snrDb', {}).series.values]],
  ['a frame log', sample('traces/logs/vr-frames.csv'), (path) => [...readFrameLog(path, {}).series.ends]],
  ['a table of scores', sample('traces/ladder.csv'), (path) => fitQuality(path, { offsetMbps: 'free' })],
  ['a load curve', sample('traces/named-columns.csv'), loadCurve],
  ['a YAML scenario', Buffer.from(STARTER_SCENARIO.replace(/ *#.*/g, '')), play],
  ['a JSON scenario', readFileSync(referenceScenario('tiny')), play],
  [
    'a sharing',
    Buffer.from('{ version: 1, sharing: [[[[20, 0], [0, 20]], [[20, 0], [0, 20]]]] }'),
    (path) => readSharing(path, loadScenario()),
  ],
  ['a sweep', sample('formats/sweep.yaml'), (path) => sweep(path, { out: file('out'), dryRun: true })],
  ['a saved benchmark', sample('formats/bench.json'), (path) => readSavedRun(path, () => {})],
])('%s, damaged, gives a result with no NaN or a message that names the file', async (_, bytes, reader) => {
  const numbersOf = (value) =>
    typeof value === 'number'
      ? [value]
      : value && typeof value === 'object'
        ? Object.values(value).flatMap(numbersOf)
        : [];
  await reader(file('damaged.txt', bytes));
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      let result: unknown;
      try {
        result = await reader(file('damaged.txt', damage(bytes, changes)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return void expect(error.message).toContain('damaged.txt');
      }
      expect(numbersOf(result).every(Number.isFinite)).toBe(true);
    }),
    { seed: 7, numRuns: Number(process.env.DAMAGE_RUNS ?? 100) },
  );
});
