import { existsSync } from 'node:fs';
import { writeLongFile } from '../../io/files/write-file.js';
import { InputError, quote, suggest } from '../../io/input-error.js';
import type { SolveOptions } from '../../optimum/solve.js';
import type { Scenario } from '../../scenario/scenario.js';
import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { scenarioFrom } from '../inputs.js';
import { answer, jsonPieces, warn } from '../output.js';
import { ProgressLine } from '../progress.js';

async function sharingFrom(text: string, scenario: Scenario): Promise<SolveOptions['sharing']> {
  const { SHARING_KINDS } = await import('../../optimum/problem/pose.js');
  const kind = SHARING_KINDS.find((each) => each === text);
  if (kind) return kind;
  if (!existsSync(text) && !/[./\\]/.test(text))
    throw new InputError(
      `--sharing: ${quote(text)} is neither a kind of sharing nor a file. ${suggest(text, SHARING_KINDS)}`,
    );
  return (await import('../../scenario/loading/sharing-input.js')).readSharing(text, scenario, warn);
}

async function run(source: string, flags: Flags<'solve'>): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { solve } = await import('../../optimum/solve.js');
  if (flags.hyperperiod !== undefined && flags.sharing !== 'periodic')
    warn('--hyperperiod: has no effect on this sharing. Add --sharing periodic.');
  const line = new ProgressLine();
  const { schedule, certificate, ...optimum } = await solve(scenario, {
    ...flags,
    sharing: await sharingFrom(flags.sharing, scenario),
    schedule: flags.schedule !== undefined,
    certificate: flags.certificate !== undefined,
    onProgress: (progress) => line.bounds('solving', progress),
  });
  await answer(optimum, flags.json, async () =>
    (await import('../../report/tables/optimum-table.js')).optimumTable(scenario, optimum),
  );
  if (flags.exportTo !== undefined && optimum.lower === null)
    warn(`${flags.exportTo}: no schedule was found, so the LP's breakpoints lie around an equal split.`);
  if (certificate && flags.certificate !== undefined) {
    await writeLongFile(flags.certificate, jsonPieces(certificate));
    if (optimum.proof === 'branch-and-bound')
      warn(`${flags.certificate}: it states only what needs no solver, which is less than branch and bound showed.`);
  }
  if (flags.schedule === undefined) return;
  await writeLongFile(flags.schedule, schedule ? jsonPieces(schedule) : 'null\n');
  if (!schedule) warn(`${flags.schedule}: there is no feasible schedule to write, so it holds null.`);
}

export const addSolve = defineCommand('solve', {
  description: 'find one offline optimum, with proven bounds',
  arguments: [SCENARIO_ARGUMENT],
  examples: [
    'solve --sharing static --guarantee hinge',
    'solve --sharing periodic --hyperperiod 10 --guarantee exact',
    'solve --guarantee cvar --gap 1e-3 --time-limit 30 --json',
    'solve --guarantee exact --certificate proof.json',
    'solve --periods 40 --export small.lp --schedule best.json',
  ],
  run,
});
