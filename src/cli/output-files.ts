// Every file or folder that a command is told to write is checked here, before the command does any work.
import { existsSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { Command, OptionValues } from 'commander';
import { canonicalPath, checkFolderWritable, checkWritable } from '../io/destination.js';
import { InputError } from '../io/input-error.js';
import { expectOutput, noteInput } from '../io/inputs.js';
import { RESULT_FILES } from '../sweep/result-files.js';
import { formatFrom } from './format-options.js';

/** The endings that promise a format. Any other, such as .txt or .log, may hold anything. */
const ENDINGS: Readonly<Record<string, string>> = {
  markdown: 'md markdown',
  csv: 'csv',
  json: 'json jsonl ndjson',
  latex: 'tex latex',
  html: 'html htm',
  yaml: 'yaml yml',
  lp: 'lp mps',
  svg: 'svg',
  png: 'png',
  picture: 'pdf eps ps jpg jpeg gif webp tif tiff bmp emf wmf svgz avif heic pgf tikz',
  sheet: 'xlsx xls xlsm ods tsv parquet feather arrow h5 hdf5 mat npy npz pkl pickle rds sqlite db',
  document: 'docx doc odt rtf pptx ppt odp epub xml xhtml toml rst adoc typ ipynb',
  archive: 'zip gz tgz bz2 xz zst tar 7z',
  code: 'js mjs cjs ts mts cts py c',
};

const NAMES: Readonly<Record<string, string>> = {
  terminal: 'plain text',
  markdown: 'Markdown',
  latex: 'LaTeX',
  lp: 'a linear programme',
};

/** What each option writes, unless its command has formats to choose from. */
const FORMAT_OF_OPTION: Readonly<Record<string, string>> = {
  '--out': 'json',
  '--schedule': 'json',
  '--certificate': 'json',
  '--save': 'json',
  '--packets': 'csv',
  '--export': 'lp',
};

/** The commands whose `--out` may be their one chart. */
const DRAWS_TO_OUT = ['frontier'];

function formatNamedBy(path: string): string | undefined {
  const ending = extname(path).slice(1).toLowerCase();
  return Object.keys(ENDINGS).find((format) => ENDINGS[format].split(' ').includes(ending));
}

function nameOf(format: string): string {
  return NAMES[format] ?? format.toUpperCase();
}

function hasOption(command: Command, flag: string): boolean {
  return command.options.some(({ long }) => long === flag);
}

/** Refuses a name that promises another format than `written`. `writer` is the option or command, for the message. */
export function checkEnding(path: string, writer: string, written: string, mend?: string): void {
  const named = formatNamedBy(path);
  // JSON is YAML too.
  if (named === undefined || named === written || (named === 'yaml' && written === 'json')) return;
  const [usual = 'txt'] = ENDINGS[written]?.split(' ') ?? [];
  throw new InputError(
    `${path}: ${writer} writes ${nameOf(written)} here, not ${extname(path)}. ${mend ?? `End the name with .${usual}.`}`,
  );
}

function checkFormattedEnding(path: string, command: Command, flags: OptionValues): void {
  const named = formatNamedBy(path) ?? '';
  const chosen = flags.json ? '--json' : flags.format && `--format ${flags.format}`;
  if (!chosen && /\.(?:pdf|svg|png)$/i.test(path) && DRAWS_TO_OUT.includes(command.name())) return;
  const isFigure = ['svg', 'png', 'picture'].includes(named);
  const figures = isFigure ? 'For charts as PDF, SVG and PNG, give --figures FOLDER. For a table, end' : 'End';
  const mend = chosen && !isFigure ? undefined : `${figures} the name with .txt, .md, .csv, .json, .tex or .html.`;
  checkEnding(path, chosen || '--out', formatFrom(flags), mend);
}

function checkFolder(path: string, flag: string): void {
  if (formatNamedBy(path) !== undefined && !existsSync(path))
    throw new InputError(
      `${path}: ${flag} names a folder here, and writes no ${extname(path)} file of that name. Give a name with no such ending.`,
    );
  checkFolderWritable(path);
}

/** Files that the command line names. They would be noted when read, but by then a lesser fault may have been reported. */
function noteNamedInputs(command: Command, outputs: readonly string[]): void {
  const values = command.options.filter(({ long = '' }) => !outputs.includes(long));
  const texts = values.flatMap((option) => command.getOptionValue(option.attributeName()));
  for (const text of texts)
    for (const path of typeof text === 'string' ? [text, ...text.split(',')] : [])
      if (/[./\\]/.test(path)) noteInput(path);
  for (const path of command.args) {
    noteInput(path);
    for (const name of Object.values(RESULT_FILES)) noteInput(join(path, name));
  }
}

export function checkOutputs(command: Command): void {
  const flags = command.opts();
  const outputs = command.options.flatMap((option) => {
    const { long: flag = '' } = option;
    const path: unknown = flags[option.attributeName()];
    const writes = flag === '--figures' || Object.hasOwn(FORMAT_OF_OPTION, flag);
    return writes && typeof path === 'string' ? [{ flag, path, isFolder: /<(folder|dir)/i.test(option.flags) }] : [];
  });
  if (outputs.some(({ isFolder }) => !isFolder))
    noteNamedInputs(
      command,
      outputs.map(({ flag }) => flag),
    );
  const writers = new Map<string, string>();
  for (const { flag, path, isFolder } of outputs) {
    if (path === '') throw new InputError(`${flag}: is empty. Give a name.`);
    if (isFolder) {
      // A dry run only reads its folder.
      if (!flags.dryRun) checkFolder(path, flag);
      continue;
    }
    expectOutput(path);
    if (flag === '--out' && hasOption(command, '--format')) checkFormattedEnding(path, command, flags);
    else checkEnding(path, flag, FORMAT_OF_OPTION[flag], flag === '--export' ? 'End it with .mps or .lp.' : undefined);
    checkWritable(path);
    if (path.startsWith('/dev/')) continue;
    const other = writers.get(canonicalPath(path));
    if (other) throw new InputError(`${path}: both ${other} and ${flag} would write it. Give each a name of its own.`);
    writers.set(canonicalPath(path), flag);
  }
}
