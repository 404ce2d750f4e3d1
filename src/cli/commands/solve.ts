import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { writeLongFile } from '../../io/files/write-file.js';
import { InputError, quote, suggest } from '../../io/input-error.js';
import { GUARANTEE_KINDS, type GuaranteeKind } from '../../model/guarantee.js';
import type { SolveOptions, SolverOptions } from '../../optimum/solve.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import {
  examples,
  type ScenarioFlags,
  scenarioCommand,
  scenarioFrom,
  solverOptionsFrom,
  withSolverOptions,
} from '../options.js';
import { answer, jsonPieces, warn } from '../output.js';
import { ProgressLine } from '../progress.js';

interface Flags extends ScenarioFlags, SolverOptions {
  readonly sharing: string;
  readonly guarantee: GuaranteeKind;
  readonly relax: boolean;
}

async function sharingFrom(text: string, scenario: Scenario): Promise<SolveOptions['sharing']> {
  const { SHARING_KINDS } = await import('../../optimum/problem/pose.js');
  const kind = SHARING_KINDS.find((each) => each === text);
  if (kind) return kind;
  if (!existsSync(text) && !/[./\\]/.test(text))
    throw new InputError(
      `--sharing: ${quote(text)} is neither a kind of sharing nor a file. ${suggest(text, SHARING_KINDS)}`,
    );
  return (await import('../../scenario/loading/sharing-input.js')).readSharing(text, networkOf(scenario), warn);
}

async function run(source: string, flags: Flags): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { solve } = await import('../../optimum/solve.js');
  const line = new ProgressLine();
  const { schedule, certificate, ...optimum } = await solve(scenario, {
    ...solverOptionsFrom(flags),
    sharing: await sharingFrom(flags.sharing, scenario),
    guarantee: flags.guarantee,
    relax: flags.relax,
    schedule: flags.schedule !== undefined,
    certificate: flags.certificate !== undefined,
    exportTo: flags.export,
    onProgress: (progress) => line.bounds('solving', progress),
  });
  await answer(optimum, flags.json, async () =>
    (await import('../../report/tables/optimum-table.js')).optimumTable(scenario, optimum),
  );
  if (flags.export !== undefined && optimum.lower === null)
    warn(`${flags.export}: no schedule was found, so the LP's breakpoints lie around an equal split.`);
  if (certificate && flags.certificate !== undefined) {
    await writeLongFile(flags.certificate, jsonPieces(certificate));
    if (optimum.proof === 'branch-and-bound')
      warn(`${flags.certificate}: it states only what needs no solver, which is less than branch and bound showed.`);
  }
  if (flags.schedule === undefined) return;
  await writeLongFile(flags.schedule, schedule ? jsonPieces(schedule) : 'null\n');
  if (!schedule) warn(`${flags.schedule}: there is no feasible schedule to write, so it holds null.`);
}

export function addSolve(program: Command): void {
  const command = scenarioCommand(program, 'solve')
    .description('find one offline optimum, with proven bounds')
    .option('--sharing <kind>', 'none, static, dynamic, or a file that fixes S', 'static')
    .addOption(new Option('--guarantee <kind>', "each client's guarantee").choices(GUARANTEE_KINDS).default('hinge'))
    .option('--schedule <file>', 'write the schedule behind the lower bound, as JSON')
    .option('--certificate <file>', 'write what proves the bounds, for verify')
    .option('--export <file>', 'write the direct LP, as .mps or .lp')
    .option('--no-relax', 'if infeasible, do not search for the least feasible missRate or the highest Qmin');
  withSolverOptions(command)
    .addHelpText(
      'after',
      examples(
        'solve --sharing static --guarantee hinge',
        'solve --guarantee cvar --gap 1e-3 --time-limit 30 --json',
        'solve --guarantee exact --certificate proof.json',
        'solve --periods 40 --export small.lp --schedule best.json',
      ),
    )
    .action(run);
}
