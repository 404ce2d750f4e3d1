// The targets for sweeps. Usage: npx tsx benchmarks/sweep-speed.ts yardstick.c
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bandshare, scratchFolder, type Timed, Yardstick } from './harness/command.js';
import { publish, verdict } from './harness/publish.js';

const yardstick = new Yardstick(process.argv[2]);
const folder = scratchFolder();

function sweepWords(name: string, sweep: object): string[] {
  writeFileSync(join(folder, `${name}.json`), JSON.stringify(sweep));
  return ['sweep', join(folder, `${name}.json`), '--out', join(folder, name)];
}

function run(words: readonly string[]): Timed {
  const timed = bandshare(words);
  if (timed.status !== 0) throw new Error(timed.stderr);
  return timed;
}

const minute = { seeds: 40, policies: ['abs', 'abs-plus'] };
const [one, two] = [1, 2].map((threads) =>
  run([...sweepWords(`threads${threads}`, minute), '--jobs', String(threads)]),
);
const small = (jobs: number): string[] =>
  sweepWords(`small${jobs}`, {
    seeds: 10,
    policies: ['abs'],
    optima: [],
    set: { periods: 20 },
    vary: { 'cells.0.arrivals.rate': Array.from({ length: jobs / 10 }, (_, step) => (10 * step) / jobs) },
  });
const sizes = [1000, 5000, 20_000];
const peaks = sizes.map((jobs) => run(small(jobs)).megabytes);
const rerun = yardstick.measure(small(1000), 5);
const speedUp = one.seconds / two.seconds;
const rows = [
  [
    'two threads at least 1.7 times as fast as one',
    `${speedUp.toFixed(2)} times (${one.seconds.toFixed(0)} s and ${two.seconds.toFixed(0)} s)`,
    verdict(speedUp >= 1.7),
  ],
  [
    'a rerun of 1,000 finished jobs in at most 3 yardsticks',
    `${rerun.yardsticks.toFixed(2)} (${rerun.seconds.toFixed(2)} s)`,
    verdict(rerun.yardsticks <= 3),
  ],
  [
    'peak memory within 25% from 5,000 to 20,000 jobs',
    `${peaks.map((peak) => peak.toFixed(0)).join(', ')} MB for 1,000, 5,000 and 20,000`,
    verdict(peaks[2] <= 1.25 * peaks[1]),
  ],
];
publish('sweep-speed', 'Speed of sweeps', 'npx tsx benchmarks/sweep-speed.ts yardstick.c', [
  {
    title: 'Whole processes',
    headers: ['target', 'measured', ''],
    wordColumns: [0, 1, 2],
    sections: [{ rows }],
    notes: ["The threaded sweep is the default comparison of the paper's scenario under 40 seeds."],
  },
]);
