import { join } from 'node:path';
import type { Command } from 'commander';
import { makeFolder } from '../../io/write-file.js';
import { examples, jsonOption, number } from '../options.js';
import { answer } from '../output.js';
import { ProgressLine } from '../progress.js';
import { widenWorkerHeaps } from '../worker-heaps.js';

async function run({
  out,
  seeds,
  jobs,
  json,
}: {
  readonly out: string;
  readonly seeds?: number;
  readonly jobs?: number;
  readonly json?: boolean;
}): Promise<void> {
  const [{ reproduce }, { writeReproduction, claimsTable }] = await Promise.all([
    import('../../experiments/reproduce/reproduce.js'),
    import('../../report/reproduction-report.js'),
  ]);
  makeFolder(out);
  widenWorkerHeaps();
  const line = new ProgressLine();
  const reproduction = await reproduce({
    seeds,
    threads: jobs,
    onProgress: (done, total) => line.count('runs', done, total),
  });
  await writeReproduction(reproduction, out);
  const { title, sections } = claimsTable(reproduction);
  const verdicts = sections.map(({ rows }) => ({ rows: rows.map((row) => row.slice(0, 2)) }));
  await answer(reproduction, json, async () => ({
    title,
    headers: ['claim', 'verdict'],
    wordColumns: [0, 1],
    sections: verdicts,
    notes: [`The tests and the figures are in ${join(out, 'index.html')}.`],
  }));
}

export function addReproduce(program: Command): void {
  program
    .command('reproduce')
    .description("draw the paper's figures, and test its claims on them")
    .requiredOption('--out <folder>', 'for index.html, and each figure as SVG, PNG and CSV')
    .option('--seeds <n>', 'how many seeds (default: 10)', number)
    .option('--jobs <n>', 'threads (default: all cores)', number)
    .addOption(jsonOption())
    .addHelpText('after', examples('reproduce --out figures'))
    .action(run);
}
