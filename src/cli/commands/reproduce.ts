import { join } from 'node:path';
import { defineCommand, type Flags } from '../define-command.js';
import { widenWorkerHeaps } from '../jobs.js';
import { answer } from '../output.js';
import { ProgressLine } from '../progress.js';

async function run(flags: Flags<'reproduce'>): Promise<void> {
  const { out, json } = flags;
  const [{ reproduce }, { checkReproductionFolder, writeReproduction }, { verdictsTable }] = await Promise.all([
    import('../../experiments/reproduce/reproduce.js'),
    import('../../report/reproduction-report.js'),
    import('../../report/tables/claims-table.js'),
  ]);
  checkReproductionFolder(out);
  widenWorkerHeaps();
  const line = new ProgressLine();
  const reproduction = await reproduce({ ...flags, onProgress: (done, total) => line.count('runs', done, total) });
  await writeReproduction(reproduction, out);
  const table = verdictsTable(reproduction);
  await answer(reproduction, json, async () => ({
    ...table,
    notes: [...table.notes, `The references, the tests and the figures are in ${join(out, 'index.html')}.`],
  }));
}

export const addReproduce = defineCommand('reproduce', {
  description: "draw the paper's figures, and test its claims on them",
  examples: ['reproduce --out figures', 'reproduce --out longer --seeds 4 --hyperperiods 40000'],
  run,
});
