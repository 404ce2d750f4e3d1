import type { ArgumentKind } from '../io/documents/option-check.js';

/** The ways to read a flag's text. `cli/flag-syntax.ts` has a reader for each. */
export type Syntax =
  | 'number'
  | 'positive'
  | 'numberOrFree'
  | 'repeated'
  | 'names'
  | 'columns'
  | 'shares'
  | 'seeds'
  | 'shard'
  | 'rateUnit'
  | 'conditions'
  | 'marks';

export interface Range {
  readonly from?: number;
  readonly above?: number;
  readonly to?: number;
  readonly whole?: boolean;
  /** Completes "Give ...". */
  readonly wanted: string;
}

/** One option, as plain data. The library's checks, and the command's parsing and help, all follow from it. */
export interface OptionSpec {
  /** What the library's function takes. Without it, only the command has the option. */
  readonly kind?: ArgumentKind;
  /** What the command and the library both hold the value to. A range holds for each number in a list. */
  readonly limits?: Range | readonly string[];
  /** The first release ignored a bad value, so its functions warn of one and do not refuse it. */
  readonly spare?: boolean;

  /** Such as `--gap <share>`. Without it, only the library has the option. */
  readonly flag?: string;
  readonly help?: string;
  /** By default a number is read as one, a list is given by repeating the flag, and the rest is text. */
  readonly syntax?: Syntax;
  /** Limits of the flag alone. */
  readonly choices?: readonly string[];
  readonly default?: string | number;
  /** The value that a flag with no argument gives, in place of true or false. */
  readonly preset?: string;
  readonly required?: boolean;
  /** The names of options that may not be given with this one. */
  readonly conflicts?: readonly string[];
  /** What is written at the path that the flag names. A `table` is in any format, and a `file` has its own endings. */
  readonly writes?: 'json' | 'csv' | 'table' | 'table or chart' | 'file' | 'folder';
}

/** By the name that the option has in the library, and in a command's `run`. */
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;
