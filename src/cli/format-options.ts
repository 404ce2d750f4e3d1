import { type Command, Option } from 'commander';
import { InputError } from '../io/input-error.js';
import { COLUMN_NAMES, checkLatexOptions, type LatexOptions, type ResultKind } from '../report/latex/options.js';
import type { StudyFormat } from '../report/study-formats.js';

export function baselineOption(): Option {
  return new Option('--baseline <policy>', 'what paired differences are taken from (default: the first policy)');
}

export function figuresOption(): Option {
  return new Option('--figures <folder>', 'also write each chart there, as PDF, SVG, PNG and CSV');
}

export interface FormatFlags extends LatexOptions {
  readonly figures?: string;
  readonly format?: StudyFormat;
  readonly json?: boolean;
  readonly out?: string;
  readonly baseline?: string;
}

const FORMAT_OF_ENDING: Readonly<Record<string, StudyFormat>> = {
  md: 'markdown',
  csv: 'csv',
  json: 'json',
  tex: 'latex',
  html: 'html',
};

export function withFormatOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <name>', "(default: by --out's ending, else terminal)")
        .choices(['terminal', ...Object.values(FORMAT_OF_ENDING)])
        .conflicts('json'),
    )
    .option('--out <file>', 'write to this file');
}

export function formatFrom({ format, json, out = '' }: FormatFlags): StudyFormat {
  return json
    ? 'json'
    : (format ??
        Object.entries(FORMAT_OF_ENDING).find(([ending]) => out.toLowerCase().endsWith(`.${ending}`))?.[1] ??
        'terminal');
}

const LATEX_FLAGS = {
  columns: '--columns',
  fullWidth: '--full-width',
  caption: '--caption',
  label: '--label',
} as const;

function columnList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim().toLowerCase())];
}

/** `kinds` are the results that the command can give. */
export function withLatexOptions(command: Command, ...kinds: readonly ResultKind[]): Command {
  const names = [...new Set(kinds.flatMap((kind) => COLUMN_NAMES[kind]))].join(', ');
  return command
    .option(
      '--columns <names>',
      `LaTeX: the columns to show (default: what fits one column), from ${names}`,
      columnList,
    )
    .option('--full-width', 'LaTeX: span both columns of the page')
    .option('--caption <text>', "LaTeX: the first table's caption, as plain text")
    .option('--label <key>', 'LaTeX: its label, such as tab:results');
}

/** Checked before any work is done. `mend` says how to get LaTeX, and is left out when LaTeX is being written. */
export function latexOptionsFrom(flags: LatexOptions, kind: ResultKind, mend?: string): LatexOptions {
  const given = Object.entries(LATEX_FLAGS).find(([key]) => flags[key as keyof LatexOptions] !== undefined);
  if (given && mend !== undefined) throw new InputError(`${given[1]} is for LaTeX tables. ${mend}`);
  const { columns, fullWidth, caption, label } = flags;
  checkLatexOptions(flags, kind);
  return { columns, fullWidth, caption, label };
}

/** For a command that has the options of `withFormatOptions`. */
export function formatAndLatexFrom(flags: FormatFlags, kind: ResultKind): { format: StudyFormat; latex: LatexOptions } {
  const format = formatFrom(flags);
  const mend = format === 'latex' ? undefined : 'Add --format latex, or --out with a file that ends in .tex.';
  return { format, latex: latexOptionsFrom(flags, kind, mend) };
}
