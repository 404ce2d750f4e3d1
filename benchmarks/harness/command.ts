import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../../dist/io/package-files.js';
import { median } from '../../dist/statistics/order.js';

export interface Timed {
  readonly seconds: number;
  /** Summed over all threads, V8's own among them. */
  readonly cpuSeconds: number;
  readonly megabytes: number;
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Makes the process write its use of memory and CPU to descriptor 3 as it ends. */
const REPORT_USAGE = `data:text/javascript,import{writeSync}from"node:fs";import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>writeSync(3,JSON.stringify(process.resourceUsage())))`;

/** Runs the built command as a whole process. */
export function bandshare(words: readonly string[], root = packageFile('.')): Timed {
  const started = performance.now();
  const { status, stdout, stderr, output } = spawnSync(
    process.execPath,
    ['--import', REPORT_USAGE, 'dist/cli/main.js', ...words],
    {
      cwd: root,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      maxBuffer: 2 ** 28,
    },
  );
  const seconds = (performance.now() - started) / 1000;
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3] || '{}');
  return {
    seconds,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: (maxRSS * 1024) / 1e6,
    status,
    stdout,
    stderr,
  };
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bandshare-benchmark-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** ABS in plain C. One yardstick is its wall time for 1,000,000 periods. */
export class Yardstick {
  private readonly program = join(scratchFolder(), 'yardstick');

  constructor(source = packageFile('benchmarks/yardstick.c')) {
    execFileSync('gcc', ['-O3', '-march=native', '-ffast-math', source, '-o', this.program, '-lm']);
  }

  seconds(): number {
    const started = performance.now();
    execFileSync(this.program, ['1000000']);
    return (performance.now() - started) / 1000;
  }

  /** Times a command between two runs of the yardstick, several times over, and gives the medians. */
  measure(words: readonly string[], repeats: number): Timed & { readonly yardsticks: number } {
    let before = this.seconds();
    const runs = Array.from({ length: repeats }, () => {
      const run = bandshare(words);
      if (run.status !== 0) throw new Error(`bandshare ${words.join(' ')} failed: ${run.stderr}`);
      const after = this.seconds();
      const yardsticks = (2 * run.seconds) / (before + after);
      before = after;
      return { ...run, yardsticks };
    });
    const middle = (key: 'seconds' | 'megabytes' | 'yardsticks'): number => median(runs.map((run) => run[key]));
    return { ...runs[0], seconds: middle('seconds'), megabytes: middle('megabytes'), yardsticks: middle('yardsticks') };
  }
}
