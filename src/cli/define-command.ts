// Makes a command's parser, its help and the type of its flags from its entry in COMMAND_OPTIONS.
import { Argument, type Command, Option } from 'commander';
import type { OptionSpec } from '../library/option-spec.js';
import { COMMAND_OPTIONS, checkLimits } from '../library/options.js';
import { READERS } from './flag-syntax.js';

type CommandName = keyof typeof COMMAND_OPTIONS;

type FlagValue<Spec> = Spec extends { syntax: infer Name extends keyof typeof READERS }
  ? ReturnType<(typeof READERS)[Name]>
  : Spec extends { limits: readonly (infer Choice)[] } | { choices: readonly (infer Choice)[] }
    ? Choice
    : Spec extends { kind: 'number' }
      ? number
      : Spec extends { kind: 'list' }
        ? string[]
        : Spec extends { flag: `${string}>` }
          ? string
          : boolean;

/** The values of those options that have the property `Having`. */
type Values<Specs, Having> = {
  readonly [Name in keyof Specs as Specs[Name] extends Having ? Name : never]: FlagValue<Specs[Name]>;
};
export type FlagsOf<Specs> = Partial<Values<Specs, { flag: string }>> &
  Values<Specs, { default: unknown } | { required: true }>;

/** What a command's `run` is given. The keys are the library's, so the object can be passed on whole. */
export type Flags<Name extends CommandName> = FlagsOf<(typeof COMMAND_OPTIONS)[Name]>;

export class Flag extends Option {
  constructor(
    private readonly key: string,
    readonly spec: OptionSpec,
  ) {
    super(spec.flag as string, spec.help);
    const { kind, limits, syntax = kind === 'number' ? kind : kind === 'list' ? 'repeated' : undefined } = spec;
    const choices = Array.isArray(limits) ? limits : spec.choices;
    if (syntax) this.argParser(READERS[syntax] as (text: string) => unknown);
    if (choices && !spec.preset) this.choices(choices);
    this.default(spec.default)
      .preset(spec.preset)
      .makeOptionMandatory(spec.required === true);
    this.conflicts([...(spec.conflicts ?? [])]);
  }

  /** The key that commander stores the value under. `no-gather` shares that of `gather`. */
  override attributeName(): string {
    return this.key.replace(/^no-/, '');
  }
}

export const SCENARIO_ARGUMENT = new Argument(
  '[scenario]',
  'a YAML or JSON file, or built in: paper, day-night, suite-1/NAME',
).default('paper');

export function examplesHelp(lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  bandshare ${line}`).join('\n')}`;
}

interface Definition {
  readonly description: string;
  readonly arguments?: readonly Argument[];
  /** A line of help before the examples. */
  readonly note?: string;
  readonly examples: readonly string[];
  /** Is given the arguments, then the flags, then the command. */
  readonly run: Parameters<Command['action']>[0];
}

/** Returns a function that adds the command to a program. */
export function defineCommand(name: CommandName, definition: Definition): (program: Command) => void {
  const { description, note, examples, run } = definition;
  return (program) => {
    const command = program.command(name).description(description);
    for (const argument of definition.arguments ?? []) command.addArgument(argument);
    for (const [key, spec] of Object.entries<OptionSpec>(COMMAND_OPTIONS[name]))
      if (spec.flag) command.addOption(new Flag(key, spec));
    command
      .addHelpText('after', `${note ? `\n${note}\n` : ''}${examplesHelp(examples)}`)
      .hook('preAction', () => checkLimits(COMMAND_OPTIONS[name], command.opts()))
      .action(run);
  };
}

/** Lists the policies in the help of every command that takes them. Loading them would slow any other use. */
export async function addPolicyHelp(program: Command, words: readonly string[]): Promise<void> {
  if (!words.some((word) => ['help', '--help', '-h'].includes(word))) return;
  const { BUILT_IN } = await import('../policies/built-in.js');
  const lines = [
    '\nPolicies:',
    ...[...BUILT_IN].map(([name, { description }]) => `  ${name.padEnd(19)}${description}`),
    'Or a variant that the scenario names, or a .mjs, .ts or .py file of your own.',
    '--time-limit also holds for loading your file, and for each call into it.',
  ];
  for (const command of program.commands)
    if (command.options.some(({ long }) => long === '--policy')) command.addHelpText('after', lines.join('\n'));
}
