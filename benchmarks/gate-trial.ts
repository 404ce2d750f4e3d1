// Tries the regression gate on unchanged code and on real slowdowns, in a clone of HEAD and in a user's repository.
// Usage: gate-trial.ts [--runs N] [CONDITION...]. Each result is added to results/gate.json and gate.md as it comes.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { BenchReport } from '../dist/index.js';
import { writeFileAtomically } from '../dist/io/files/write-file.js';
import { oneOf } from '../dist/io/input-error.js';
import { packageFile } from '../dist/io/package-files.js';
import { signed } from '../dist/report/number-text.js';
import { median } from '../dist/statistics/order.js';
import { scratchFolder } from './harness/command.js';
import { publish } from './harness/publish.js';

/** How many times the allocator does its work, after the call's number, in both TypeScript and C. The answers and pass counts stay the same. */
const CHANGES = {
  unchanged: { words: 'unchanged', times: undefined },
  busy: { words: 'unchanged, other core busy', times: undefined },
  slower: { words: '20% more work', times: '% 5 == 0 ? 2 : 1' },
  stall: { words: 'one call in 1,000 takes 500 times as long', times: '% 1000 == 0 ? 500 : 1' },
} as const;
type Change = keyof typeof CHANGES;

const FILTER = 'mixed/27';
const FILES = 5;
const RECORD = packageFile('results/gate.json');
const scratch = scratchFolder();

interface Subject {
  readonly words: string;
  readonly folder: string;
  readonly flags: readonly string[];
  create(): void;
  /** Rewrites the working tree to repeat each call so many `times`, or back to the commit. */
  change(times: string | undefined): void;
}

interface Condition {
  readonly subject: Subject;
  readonly change: Change;
  readonly kind: 'ref' | 'file';
}

function git(folder: string, ...words: string[]): void {
  execFileSync('git', ['-c', 'user.name=trial', '-c', 'user.email=trial@example.invalid', ...words], { cwd: folder });
}

function replaced(source: string, pattern: string | RegExp, text: string): string {
  const changed = source.replace(pattern, text);
  if (changed === source) throw new Error('The allocator has changed, and the slowdown no longer applies to it.');
  return changed;
}

const product: Subject = {
  words: 'bandshare',
  folder: join(scratch, 'clone'),
  flags: [],
  create() {
    git(scratch, 'clone', '--quiet', packageFile('.'), this.folder);
    symlinkSync(packageFile('node_modules'), join(this.folder, 'node_modules'));
  },
  change(times) {
    const path = 'src/allocator/allocator.ts';
    const parameters = 'slots: Float64Array, mbps: Float64Array, debt: Float64Array, budget: number, v: number';
    const slowed = `private trialCalls = 0;
      allocateInto(${parameters}): void {
        for (let left = ++this.trialCalls ${times}; left > 0; left--) this.trialOnce(slots, mbps, debt, budget, v);
      }
      private trialOnce(${parameters}): void {`;
    git(this.folder, 'checkout', '--quiet', '--', path);
    const source = readFileSync(join(this.folder, path), 'utf8');
    if (times) writeFileSync(join(this.folder, path), replaced(source, `allocateInto(${parameters}): void {`, slowed));
    execFileSync(process.execPath, ['src/setup/build.mjs'], { cwd: this.folder });
  },
};

const own: Subject = {
  words: "a user's, in C",
  folder: join(scratch, 'own'),
  flags: ['--allocator', 'mine.c'],
  create() {
    mkdirSync(this.folder);
    this.change(undefined);
    git(this.folder, 'init', '--quiet');
    git(this.folder, 'add', '.');
    git(this.folder, 'commit', '--quiet', '--message', 'Add an allocator');
  },
  change(times) {
    const source = readFileSync(packageFile('docs/examples/allocator.c'), 'utf8');
    const parameters = 'size_t count, double *slots, const double *mbps, const double *debt, double budget, double v';
    const slowed = `${replaced(source, /^double allocate\(/m, 'static double once(')}
      double allocate(${parameters}) {
        static double (*volatile call)(${parameters}) = once;
        static unsigned long calls;
        double price = 0;
        for (int left = ++calls ${times}; left > 0; left--) price = call(count, slots, mbps, debt, budget, v);
        return price;
      }`;
    writeFileSync(join(this.folder, 'mine.c'), times ? slowed : source);
  },
};

const CONDITIONS = new Map<string, Condition>(
  [product, own].flatMap((subject) =>
    (Object.keys(CHANGES) as Change[]).flatMap((change) =>
      (['ref', 'file'] as const).map(
        (kind) => [`${subject === own ? 'own-' : ''}${change}-${kind}`, { subject, change, kind }] as const,
      ),
    ),
  ),
);
const DEFAULT_CONDITIONS = [...CONDITIONS.keys()].filter(
  (name) => !name.startsWith('own-') || /(unchanged|stall)-ref/.test(name),
);

function runBench(subject: Subject, ...words: string[]): { report: BenchReport; seconds: number } {
  const main = join(subject === product ? subject.folder : packageFile('.'), 'dist/cli/main.js');
  const started = performance.now();
  const command = [main, 'bench', '--json', '--filter', FILTER, ...subject.flags, ...words];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: subject.folder, encoding: 'utf8' });
  if (!stdout || (status !== 0 && status !== 1)) throw new Error(stderr);
  return { report: JSON.parse(stdout), seconds: (performance.now() - started) / 1000 };
}

/** It ends by itself if this script dies. */
function occupyCore(): { kill(): void } {
  return spawn(process.execPath, [
    '-e',
    `for (;; process.kill(${process.pid}, 0)) for (let k = 0, x = 0; k < 1e8; k++) x += Math.sqrt(k);`,
  ]);
}

function trial(name: string, runs: number): string[] {
  const { subject, change, kind } = CONDITIONS.get(name) as Condition;
  const savedFile = (run: number): string => `${subject.folder}-${run % FILES}.json`;
  if (!existsSync(subject.folder)) subject.create();
  if (kind === 'file' && !existsSync(savedFile(0))) {
    subject.change(undefined);
    for (let run = 0; run < FILES; run++) runBench(subject, '--save', savedFile(run));
  }
  subject.change(CHANGES[change].times);
  const busy = change === 'busy' ? occupyCore() : undefined;
  try {
    const outcomes = Array.from({ length: runs }, (_, run) => {
      const { report, seconds } = runBench(subject, '--against', kind === 'file' ? savedFile(run) : 'HEAD');
      const cases = report.gate?.cases ?? [];
      const reasons = new Set(cases.flatMap((verdict) => verdict.reasons));
      console.error(`${name}, run ${run + 1}: ${[...reasons].join(', ') || 'quiet'}`);
      return { alarm: reasons.size > 0, cases, seconds };
    });
    const verdicts = outcomes.flatMap(({ cases }) => cases);
    const changes = [verdicts, verdicts.map(({ mean }) => mean), verdicts.map(({ tail }) => tail)];
    return [
      subject.words,
      CHANGES[change].words,
      kind === 'file' ? 'file' : 'git ref',
      `${outcomes.filter(({ alarm }) => alarm).length} of ${runs}`,
      ...changes.map((each) => `${signed(100 * (median(each.map((found) => found?.ratio ?? Number.NaN)) - 1), 1)}%`),
      `${median(outcomes.map(({ seconds }) => seconds)).toFixed(1)} s`,
    ];
  } finally {
    busy?.kill();
  }
}

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '20' } },
  allowPositionals: true,
});
const chosen =
  positionals.length > 0
    ? positionals.map((name) => oneOf('condition', name, [...CONDITIONS.keys()]))
    : DEFAULT_CONDITIONS;
// Named conditions are added to the record; the default run starts it afresh.
const rows: Record<string, string[]> =
  positionals.length > 0 && existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, 'utf8')).rows : {};
for (const name of chosen) {
  rows[name] = trial(name, Number(values.runs));
  writeFileAtomically(RECORD, `${JSON.stringify({ version: 1, rows }, null, 2)}\n`);
  publish(
    'gate',
    'The regression gate on trial',
    'npx tsx benchmarks/gate-trial.ts',
    [
      {
        title: 'An alarm on unchanged code is false, and an alarm on slowed code is right',
        headers: ['allocator', 'code', 'against', 'alarms', 'median', 'mean', 'tail', 'a run takes'],
        wordColumns: [0, 1, 2],
        sections: [{ rows: [...CONDITIONS.keys()].filter((each) => rows[each]).map((each) => rows[each]) }],
        notes: [
          `Each run uses --filter ${FILTER}. That selects two cases of bandshare's allocator, simd/${FILTER} and scalar/${FILTER}, or one case of the user's, which is docs/examples/allocator.c in a repository of its own. Without a filter the gate has more cases, and corrects for their number.`,
          'The columns median, mean and tail show by how much the gate found each of those times to have changed. Each is a median over the runs and cases.',
          `The runs against a file take turns among ${FILES} files, which were saved while the other core was idle.`,
        ],
      },
    ],
    '[The regression gate](../docs/benchmarks.md#the-regression-gate) raises an alarm when an allocator has become slower than it was in a git commit or a saved file. This page counts its alarms on code that is unchanged, and on code that was slowed on purpose.',
  );
}
