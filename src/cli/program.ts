import { Console } from 'node:console';
import { Command, CommanderError } from 'commander';
import { isInputError } from '../io/input-error.js';
import { CAN_REQUIRE_MODULES, preloadModules } from '../io/late-import.js';
import { PACKAGE_VERSION } from '../io/package-files.js';
import { explainShortage } from '../io/process/address-space.js';
import { addBench } from './commands/bench.js';
import { addCompare } from './commands/compare.js';
import { addExplain } from './commands/explain.js';
import { addFit } from './commands/fit.js';
import { addFrontier } from './commands/frontier.js';
import { addInit } from './commands/init.js';
import { addRecord } from './commands/record.js';
import { addReproduce } from './commands/reproduce.js';
import { addSchema } from './commands/schema.js';
import { addServe } from './commands/serve.js';
import { addSimulate } from './commands/simulate.js';
import { addSolve } from './commands/solve.js';
import { addSuite } from './commands/suite.js';
import { addSweep } from './commands/sweep.js';
import { addTable } from './commands/table.js';
import { addTrace } from './commands/trace.js';
import { addValidate } from './commands/validate.js';
import { addVerify } from './commands/verify.js';
import { addPolicyHelp, examplesHelp } from './define-command.js';
import { EXIT, finish, outliveReaders, reportStalls, tell } from './output.js';
import { checkOutputs } from './output-files.js';

const program = new Command('bandshare')
  .description('Measures bandwidth-sharing policies for real-time video against certified offline optima.')
  .version(PACKAGE_VERSION)
  .exitOverride()
  .hook('preAction', (_program, command) => checkOutputs(command))
  .showHelpAfterError('Add --help for the options and examples.')
  .addHelpText(
    'after',
    examplesHelp(['compare', 'init my.yaml', 'compare my.yaml --policy abs,./mine.mjs', 'help solve']),
  )
  .addHelpText(
    'after',
    '\nExit codes: 0 for an answer, 1 for a failed check, job or gate, 2 for bad input, 3 for a fault in bandshare.',
  );

// Each command imports its work only when it runs, so that none pays for another's start-up.
for (const add of [
  addCompare,
  addFrontier,
  addSolve,
  addVerify,
  addSimulate,
  addValidate,
  addExplain,
  addSweep,
  addTable,
  addSuite,
  addReproduce,
  addBench,
  addTrace,
  addFit,
  addRecord,
  addInit,
  addSchema,
  addServe,
])
  add(program);

/** Runs the command that the process's arguments name, and ends the process. */
export async function runCommand(): Promise<void> {
  // Standard output holds the answer alone, so what a user's policy logs goes to standard error.
  globalThis.console = new Console(process.stderr);
  outliveReaders();
  reportStalls();
  try {
    if (!CAN_REQUIRE_MODULES) await preloadModules();
    await addPolicyHelp(program, process.argv);
    await program.parseAsync();
  } catch (thrown) {
    const error = explainShortage(thrown);
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
    else if (isInputError(error) || (error as Error).name === 'WrongAnswer') {
      tell(`error: ${(error as Error).message}`);
      process.exitCode = isInputError(error) ? EXIT.badInput : EXIT.failed;
    } else {
      tell(`bandshare met a fault of its own; please report it.\n${(error as Error).stack}`);
      process.exitCode = EXIT.fault;
    }
  }
  await finish();
}
