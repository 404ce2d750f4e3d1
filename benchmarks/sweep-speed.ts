// What threads gain in a sweep, what a rerun costs, and how memory grows with the jobs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bandshare, scratchFolder, type Timed, Yardstick } from './harness/command.js';
import { publishSection } from './harness/publish.js';

const yardstick = new Yardstick();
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

const threaded = { seeds: 20, policies: ['abs', 'abs-plus'], optima: ['no-sharing', 'static', 'dynamic'] };
// In this order a steady drift of the machine cancels out.
const turns = [1, 2, 2, 1].map((threads, turn) => ({
  threads,
  ...run([...sweepWords(`turn${turn}`, threaded), '--jobs', String(threads)]),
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
    'two threads against one',
    `${speedUp.toFixed(2)} times as fast (${one.seconds.toFixed(0)} s and ${two.seconds.toFixed(0)} s)`,
  ],
  ['a rerun of 1,000 finished jobs', `${rerun.yardsticks.toFixed(2)} yardsticks (${rerun.seconds.toFixed(2)} s)`],
  ['peak memory for 1,000, 10,000 and 50,000 jobs', `${peaks.map((peak) => peak.toFixed(0)).join(', ')} MB`],
];
publishSection('speed', 'Sweeps', 'npx tsx benchmarks/sweep-speed.ts', [
  {
    title: 'Whole processes',
    headers: ['what', 'measured'],
    wordColumns: [0, 1],
    sections: [{ rows }],
    notes: [
      `The threaded sweep compares abs and abs-plus with the hinge's optima on the paper's scenario under ${threaded.seeds} seeds, and is run twice each way. V8 compiles and collects garbage beside the workers, so one thread already keeps ${one.cores.toFixed(2)} cores busy, and two keep ${two.cores.toFixed(2)}.`,
    ],
  },
]);
