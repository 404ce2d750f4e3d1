import { type Command, Option } from 'commander';
import type { BenchFormat } from '../../report/tables/bench-table.js';
import { examples, jsonOption, number, repeated } from '../options.js';
import { EXIT, print, warn } from '../output.js';
import { ProgressLine } from '../progress.js';

interface Flags {
  readonly filter?: string;
  readonly allocator?: readonly string[];
  readonly save?: string;
  readonly against?: string;
  readonly threshold: number;
  readonly format: BenchFormat;
  readonly json?: boolean;
}

async function run(
  { filter, allocator: allocators = [], save, against, threshold, format, json }: Flags,
  command: Command,
): Promise<void> {
  if (against === undefined && command.getOptionValueSource('threshold') === 'cli')
    warn('--threshold: has no effect without --against.');
  const [{ bench }, { formatBench }] = await Promise.all([
    import('../../bench/bench.js'),
    import('../../report/tables/bench-table.js'),
  ]);
  const line = new ProgressLine();
  const report = await bench({
    filter,
    allocators,
    against,
    threshold: threshold / 100,
    onWarning: warn,
    onProgress: (done, total) => line.count('rounds', done, total),
  });
  if (report.gate?.regressed.length) process.exitCode = EXIT.failed;
  await print(formatBench(report, json ? 'json' : format));
  if (save !== undefined) await print(formatBench(report, 'json'), save);
}

export function addBench(program: Command): void {
  program
    .command('bench')
    .description('time the allocator or your own, or check it for a slowdown')
    .option('--allocator <file>', 'your own, in JavaScript, TypeScript or C; may be repeated', repeated)
    .option('--filter <text>', 'only cases with this in their name, such as simd/mixed/27')
    .option('--save <file>', 'keep the run, for a later --against')
    .option('--against <file-or-ref>', 'compare with a kept run or a git commit; exit 1 on a regression')
    .option('--threshold <percent>', 'the least slowdown that counts', number, 10)
    .addOption(
      new Option('--format <name>', 'of the output')
        .choices(['terminal', 'markdown', 'json', 'github-action'])
        .default('terminal')
        .conflicts('json'),
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'bench',
        'bench --allocator mine.c --filter mixed/27',
        'bench --allocator mine.c --against HEAD',
        'bench --against main --format markdown',
        'bench --filter simd --save before.json',
        'bench --filter simd --against before.json',
      ),
    )
    .action(run);
}
