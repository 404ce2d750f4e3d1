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

const minute = { seeds: 60, policies: ['abs', 'abs-plus'] };
// In this order a steady drift of the machine cancels out.
const turns = [1, 2, 2, 1].map((threads, turn) => ({
  threads,
  ...run([...sweepWords(`turn${turn}`, minute), '--jobs', String(threads)]),
}));
const [one, two] = [1, 2].map((count) => {
  const [first, second] = turns.filter(({ threads }) => threads === count);
  const seconds = first.seconds + second.seconds;
  return { seconds: seconds / 2, cores: (first.cpuSeconds + second.cpuSeconds) / seconds };
});
const small = (jobs: number): string[] =>
  sweepWords(`small${jobs}`, {
    seeds: 10,
    policies: ['abs'],
    optima: [],
    set: { periods: 20 },
    vary: { 'cells.0.arrivals.rate': Array.from({ length: jobs / 10 }, (_, step) => (10 * step) / jobs) },
  });
const sizes = [1000, 10_000, 50_000];
const peaks = sizes.map((jobs) => run(small(jobs)).megabytes);
const rerun = yardstick.measure(small(1000), 5);
const speedUp = one.seconds / two.seconds;
const rows = [
  [
    'two threads at least 1.7 times as fast as one',
    `${speedUp.toFixed(3)} times (${one.seconds.toFixed(0)} s and ${two.seconds.toFixed(0)} s)`,
    verdict(speedUp >= 1.7),
  ],
  [
    'a rerun of 1,000 finished jobs in at most 3 yardsticks',
    `${rerun.yardsticks.toFixed(2)} (${rerun.seconds.toFixed(2)} s)`,
    verdict(rerun.yardsticks <= 3),
  ],
  [
    'peak memory within 25% from 10,000 to 50,000 jobs',
    `${peaks.map((peak) => peak.toFixed(0)).join(', ')} MB for 1,000, 10,000 and 50,000`,
    verdict(peaks[2] <= 1.25 * peaks[1]),
  ],
];
publish('sweep-speed', 'Speed of sweeps', 'npx tsx benchmarks/sweep-speed.ts yardstick.c', [
  {
    title: 'Whole processes',
    headers: ['target', 'measured', ''],
    wordColumns: [0, 1, 2],
    sections: [{ rows }],
    notes: [
      `The threaded sweep is the default comparison of the paper's scenario under ${minute.seeds} seeds, run twice each way. V8 compiles and collects garbage beside the workers, so one thread already keeps ${one.cores.toFixed(2)} cores busy, and two keep ${two.cores.toFixed(2)}.`,
      `The aim is memory that does not grow with the jobs, and the 25% is our own margin for that. With fifty times the jobs, the peak is ${(peaks[2] / peaks[0]).toFixed(2)} times as high.`,
    ],
  },
]);
