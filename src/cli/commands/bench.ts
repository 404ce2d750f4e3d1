import type { Command } from 'commander';
import { defineCommand, type Flags } from '../define-command.js';
import { EXIT, print, warn } from '../output.js';
import { ProgressLine } from '../progress.js';

async function run(flags: Flags<'bench'>, command: Command): Promise<void> {
  const { save, against, threshold, format, json } = flags;
  if (against === undefined && command.getOptionValueSource('threshold') === 'cli')
    warn('--threshold: has no effect without --against.');
  const [{ bench }, { formatBench }] = await Promise.all([
    import('../../bench/bench.js'),
    import('../../report/tables/bench-table.js'),
  ]);
  const line = new ProgressLine();
  const report = await bench({
    ...flags,
    threshold: threshold / 100,
    onWarning: warn,
    onProgress: (done, total) => line.count('rounds', done, total),
  });
  if (report.gate?.regressed.length) process.exitCode = EXIT.failed;
  await print(formatBench(report, json ? 'json' : format));
  if (save !== undefined) await print(formatBench(report, 'json'), save);
}

export const addBench = defineCommand('bench', {
  description: 'time the allocator or your own, or check it for a slowdown',
  examples: [
    'bench',
    'bench --allocator mine.c --filter mixed/27',
    'bench --allocator mine.c --against HEAD',
    'bench --against main --format markdown',
    'bench --filter simd --save before.json',
    'bench --filter simd --against before.json',
  ],
  run,
});
