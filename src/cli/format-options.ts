import { type Command, Option } from 'commander';
import type { StudyFormat } from '../report/study-formats.js';

export function baselineOption(): Option {
  return new Option('--baseline <policy>', 'what paired differences are taken from (default: the first policy)');
}

export function figuresOption(): Option {
  return new Option('--figures <folder>', 'also write each chart there, as PDF, SVG, PNG and CSV');
}

export interface FormatFlags {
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
