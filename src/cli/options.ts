import { type Command, InvalidArgumentError, Option } from 'commander';
import { JUDGED_GUARANTEES } from '../experiments/rows/optima.js';
import { anyOutputExists, noteInput } from '../io/files/inputs.js';
import { SOLVER_NAMES } from '../lp/solver.js';
import type { SolverOptions } from '../optimum/solve.js';
import type { PolicyChoice } from '../policies/registry.js';
import type { Scenario } from '../scenario/scenario.js';
import { warn } from './output.js';

export function examples(...lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  bandshare ${line}`).join('\n')}`;
}

export function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('Give a number, with a decimal point and no commas.');
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (!(number(text) > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function jsonOption(): Option {
  return new Option('--json', 'print one JSON document');
}

export interface ScenarioFlags {
  readonly seed?: number;
  readonly periods?: number;
  readonly set?: readonly string[];
  /** The files that a command may write. */
  readonly out?: string;
  readonly schedule?: string;
  readonly packets?: string;
  readonly export?: string;
  readonly certificate?: string;
  readonly json?: boolean;
}

export function withScenarioOptions(command: Command): Command {
  return command
    .option('--seed <n>', 'the seed of arrivals and channels', number)
    .option('--periods <n>', 'the length of the run', number)
    .option('--set <path=value>', 'change a key of the scenario; may be repeated', repeated)
    .addOption(jsonOption());
}

/** A command that takes a scenario. */
export function scenarioCommand(program: Command, name: string): Command {
  return withScenarioOptions(
    program
      .command(name)
      .argument('[scenario]', 'a YAML or JSON file, or built in: paper, day-night, suite-1/NAME', 'paper'),
  );
}

export async function scenarioFrom(source: string, flags: ScenarioFlags): Promise<Scenario> {
  const { seed, periods, set = [] } = flags;
  const [{ loadScenario }, { parseAssignment }] = await Promise.all([
    import('../scenario/loading/load.js'),
    import('../scenario/loading/overrides.js'),
  ]);
  return loadScenario(source, { seed, periods, set: Object.fromEntries(set.map(parseAssignment)), onWarning: warn });
}

export function withSolverOptions(command: Command): Command {
  return command
    .addOption(new Option('--solver <name>', 'the LP solver (default: highs)').choices(SOLVER_NAMES))
    .addOption(new Option('--method <name>', '(default: by size)').choices(['direct', 'decomposed']))
    .option(
      '--gap <share>',
      'stop when the bounds are this close (default: 1e-4; wider for large exact problems)',
      number,
    )
    .option('--time-limit <seconds>', 'for each optimum; then return the best bounds so far', number)
    .option('--threads <n>', 'for each large optimum; results are the same (default: every core)', number);
}

export function solverOptionsFrom({ gap, method, solver, timeLimit, threads }: SolverOptions): SolverOptions {
  return { gap, method, solver, timeLimit, threads };
}

export function guaranteeOption(fallback = 'hinge'): Option {
  return new Option(
    '--guarantee <kind>',
    `what policies are judged by: their shortfall, or their misses (default: ${fallback})`,
  ).choices(JUDGED_GUARANTEES);
}

export function policiesOption(): Option {
  return new Option(
    '--policy <names>',
    'names, variants or files, with commas between (default: abs,abs-plus,abs-exact)',
  ).argParser(repeated);
}

export interface PolicyFlags extends ScenarioFlags, Pick<SolverOptions, 'timeLimit'> {}

/** The policies that these names and paths stand for. If any is a file, the process is first readied for its code. */
export async function loadPolicies(
  names: readonly string[],
  scenario: Scenario,
  flags: PolicyFlags,
): Promise<PolicyChoice[]> {
  const { fileBehind, resolvePolicies } = await import('../hosts/choices.js');
  const files = names.flatMap((name) => fileBehind(name, scenario) ?? []);
  if (files.length === 0) return resolvePolicies(names, scenario);
  for (const file of files) noteInput(file);
  (await import('./supervise-guests.js')).superviseGuests(flags.timeLimit);
  const noteImports = anyOutputExists() ? (await import('../hosts/reads/recording.js')).followGuestInputs() : undefined;
  const policies = await resolvePolicies(names, scenario);
  noteImports?.();
  return policies;
}

/** Those of `policiesOption`. */
export async function policiesFrom(
  scenario: Scenario,
  flags: PolicyFlags & { readonly policy?: readonly string[] },
): Promise<PolicyChoice[]> {
  const { DEFAULT_POLICIES } = await import('../experiments/rows/policy-row.js');
  const names = (flags.policy ?? DEFAULT_POLICIES).flatMap((list) => list.split(',')).map((name) => name.trim());
  return loadPolicies(names, scenario, flags);
}
