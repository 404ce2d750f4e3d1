import { join } from 'node:path';
import type { Command } from 'commander';
import { examples, jsonOption, number } from '../options.js';
import { answer } from '../output.js';
import { ProgressLine } from '../progress.js';
import { widenWorkerHeaps } from '../worker-heaps.js';

interface Flags {
  readonly out: string;
  readonly seeds?: number;
  readonly hyperperiods?: number;
  readonly jobs?: number;
  readonly json?: boolean;
}

async function run({ out, seeds, hyperperiods, jobs, json }: Flags): Promise<void> {
  const [{ reproduce }, { checkReproductionFolder, writeReproduction }, { verdictsTable }] = await Promise.all([
    import('../../experiments/reproduce/reproduce.js'),
    import('../../report/reproduction-report.js'),
    import('../../report/tables/claims-table.js'),
  ]);
  checkReproductionFolder(out);
  widenWorkerHeaps();
  const line = new ProgressLine();
  const reproduction = await reproduce({
    seeds,
    hyperperiods,
    threads: jobs,
    onProgress: (done, total) => line.count('runs', done, total),
  });
  await writeReproduction(reproduction, out);
  const table = verdictsTable(reproduction);
  await answer(reproduction, json, async () => ({
    ...table,
    notes: [...table.notes, `The references, the tests and the figures are in ${join(out, 'index.html')}.`],
  }));
}

export function addReproduce(program: Command): void {
  program
    .command('reproduce')
    .description("draw the paper's figures, and test its claims on them")
    .requiredOption('--out <folder>', 'for index.html, and each figure as PDF, SVG, PNG and CSV')
    .option('--seeds <n>', 'how many seeds (default: 10)', number)
    .option('--hyperperiods <n>', 'the length of the long runs, on which convergence is judged (default: 8000)', number)
    .option('--jobs <n>', 'threads (default: all cores)', number)
    .addOption(jsonOption())
    .addHelpText('after', examples('reproduce --out figures', 'reproduce --out longer --seeds 4 --hyperperiods 40000'))
    .action(run);
}
