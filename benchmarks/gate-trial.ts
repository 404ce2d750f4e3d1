// Tries the regression gate on unchanged code and on a real slowdown, in a clone of HEAD. It takes about an hour.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BenchReport } from '../dist/index.js';
import { packageFile } from '../dist/io/package-files.js';
import { median } from '../dist/statistics/order.js';
import { bandshare, scratchFolder } from './harness/command.js';
import { publish, verdict } from './harness/publish.js';

const RUNS = Number(process.argv[2] ?? 20);
const clone = join(scratchFolder(), 'clone');
const FILES = 5;
const savedFile = (run: number): string => join(clone, `saved-${Math.floor((run * FILES) / RUNS)}.json`);
const build = (): unknown => execFileSync(process.execPath, ['src/setup/build.mjs'], { cwd: clone });

/** Makes the allocator do every fifth call twice: a fifth more work, with the same answers and pass counts. */
function slowDown(): void {
  const path = join(clone, 'src/allocator/allocator.ts');
  const source = readFileSync(path, 'utf8');
  const parameters = 'slots: Float64Array, mbps: Float64Array, debt: Float64Array, budget: number, v: number';
  const slowed = source.replace(
    `allocateInto(${parameters}): void {`,
    `private calls = 0;
     allocateInto(${parameters}): void {
       for (let times = ++this.calls % 5 === 0 ? 2 : 1; times > 0; times--) this.once(slots, mbps, debt, budget, v);
     }
     private once(${parameters}): void {`,
  );
  if (slowed === source) throw new Error('The allocator has changed, and the slowdown no longer applies to it.');
  writeFileSync(path, slowed);
  build();
}

function trial(condition: string, kind: 'git ref' | 'file', slowed: boolean): string[] {
  const runs = Array.from({ length: RUNS }, (_, run) => {
    // The files are saved in the course of the first trial, minutes apart, so that they meet the machine in many states.
    if (!existsSync(savedFile(run))) bandshare(['bench', '--save', savedFile(run)], clone);
    const against = kind === 'file' ? savedFile(run) : 'HEAD';
    const { status, stdout, stderr, seconds } = bandshare(['bench', '--json', '--against', against], clone);
    if (status !== 0 && status !== 1) throw new Error(stderr);
    const cases = (JSON.parse(stdout) as BenchReport).gate?.cases ?? [];
    process.stderr.write(
      `${condition}: ${
        cases
          .filter(({ reasons }) => reasons.length > 0)
          .map(({ name }) => name)
          .slice(0, 3)
          .join(' ') || 'quiet'
      }\n`,
    );
    return {
      alarm: status === 1,
      seconds,
      ratio: median(cases.filter(({ name }) => /^(simd|scalar)/.test(name)).map(({ ratio }) => ratio)),
    };
  });
  const alarms = runs.filter(({ alarm }) => alarm).length;
  const change = `${(100 * (median(runs.map(({ ratio }) => ratio)) - 1)).toFixed(1)}%`;
  const met = slowed ? alarms >= 0.9 * RUNS : alarms <= 0.05 * RUNS;
  return [
    condition,
    kind,
    `${alarms} of ${RUNS}`,
    change,
    `${median(runs.map(({ seconds }) => seconds)).toFixed(0)} s`,
    verdict(met),
  ];
}

execFileSync('git', ['clone', '--quiet', packageFile('.'), clone]);
symlinkSync(packageFile('node_modules'), join(clone, 'node_modules'));
build();
const both = (condition: string, slowed: boolean): string[][] =>
  (['git ref', 'file'] as const).map((kind) => trial(condition, kind, slowed));
const rows = both('unchanged', false);
// It ends by itself if this script dies, and after an hour at the latest.
const busy = spawn(process.execPath, [
  '-e',
  `for (const end = Date.now() + 36e5; Date.now() < end; process.kill(${process.pid}, 0)) for (let k = 0, x = 0; k < 1e8; k++) x += Math.sqrt(k);`,
]);
rows.push(...both('unchanged, other core busy', false));
busy.kill();
slowDown();
rows.push(...both('20% more work', true));
publish('gate', 'The regression gate on trial', 'npx tsx benchmarks/gate-trial.ts', [
  {
    title: 'Targets: at most 1 alarm in 20 runs of unchanged code, and at least 18 in 20 of a slowdown',
    headers: ['code', 'against', 'alarms', 'median change', 'a run takes', 'target'],
    wordColumns: [0, 1, 5],
    sections: [{ rows }],
    notes: [
      `Each run is the default gate over all of its cases. The runs share ${FILES} files, saved minutes apart with the other core idle. The change is the median over the allocator cases.`,
    ],
  },
]);
