// Which format an output is written in, and whether its name's ending and the LaTeX flags suit that format.
import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../io/input-error.js';
import { LATEX } from '../library/options.js';
import { checkLatexOptions, type LatexOptions, type ResultKind } from '../report/latex/options.js';
import type { StudyFormat } from '../report/study-formats.js';
import { warn } from './output.js';

interface FormatFlags extends LatexOptions {
  readonly format?: StudyFormat;
  readonly json?: boolean;
  readonly out?: string;
}

const FORMAT_OF_ENDING: Readonly<Record<string, StudyFormat>> = {
  md: 'markdown',
  csv: 'csv',
  json: 'json',
  tex: 'latex',
  html: 'html',
};

/** The endings that promise a format. Any other, such as .txt or .log, may hold anything. */
const ENDINGS: Readonly<Record<string, string>> = {
  markdown: 'md markdown',
  csv: 'csv',
  json: 'json jsonl ndjson',
  latex: 'tex latex',
  html: 'html htm',
  yaml: 'yaml yml',
  picture: 'pdf svg png eps ps jpg jpeg gif webp tif tiff bmp emf wmf svgz avif heic',
  binary:
    'xlsx xls xlsm ods parquet feather arrow h5 hdf5 mat npy npz pkl pickle rds sqlite db docx odt pptx ppt odp epub zip gz tgz bz2 xz zst tar 7z',
  text: 'lp mps tsv pgf tikz doc rtf xml xhtml toml rst adoc typ ipynb js mjs cjs ts mts cts py c',
};

const NAMES: Readonly<Record<string, string>> = { terminal: 'plain text', markdown: 'Markdown', latex: 'LaTeX' };
const TABLE_ENDINGS = 'the name with .txt, .md, .csv, .json, .tex or .html.';

function formatFrom({ format, json, out = '' }: FormatFlags): StudyFormat {
  return json
    ? 'json'
    : (format ??
        Object.entries(FORMAT_OF_ENDING).find(([ending]) => out.toLowerCase().endsWith(`.${ending}`))?.[1] ??
        'terminal');
}

function formatNamedBy(path: string): string | undefined {
  const ending = extname(path).slice(1).toLowerCase();
  return Object.keys(ENDINGS).find((format) => ENDINGS[format].split(' ').includes(ending));
}

function mismatch(path: string, writer: string, written: string): string {
  return `${path}: ${writer} writes ${NAMES[written] ?? written.toUpperCase()} here, not ${extname(path)}.`;
}

/** Warns of a name that promises another format than `written`. `writer` is the option or command, for the message. */
export function checkEnding(path: string, writer: string, written: string, mend?: string): void {
  const named = formatNamedBy(path);
  // JSON is YAML too.
  if (named === undefined || named === written || (named === 'yaml' && written === 'json')) return;
  const [usual = 'txt'] = ENDINGS[written]?.split(' ') ?? [];
  warn(`${mismatch(path, writer, written)} ${mend ?? `End the name with .${usual}.`}`);
}

/** For an `--out` whose ending chooses the format, unless a flag does. With `draws`, it may be the command's one chart. */
export function checkFormattedEnding(path: string, flags: FormatFlags, draws: boolean): void {
  const chosen = flags.json ? '--json' : flags.format && `--format ${flags.format}`;
  if (!chosen && draws && /\.(?:pdf|svg|png)$/i.test(path)) return;
  const named = formatNamedBy(path);
  // Only the name says what is wanted, and plain text under it would be a broken file.
  if (!chosen && (named === 'picture' || named === 'binary')) {
    const end = named === 'picture' ? 'For charts as PDF, SVG and PNG, give --figures FOLDER. For a table, end' : 'End';
    throw new InputError(`${mismatch(path, '--out', 'terminal')} ${end} ${TABLE_ENDINGS}`);
  }
  checkEnding(
    path,
    chosen || '--out',
    formatFrom(flags),
    chosen ? undefined : `Give --format, or end ${TABLE_ENDINGS}`,
  );
}

export function checkFolderEnding(path: string, flag: string): void {
  if (formatNamedBy(path) !== undefined && !existsSync(path))
    warn(
      `${path}: ${flag} names a folder here, and writes no ${extname(path)} file of that name. Give a name with no such ending.`,
    );
}

/** The LaTeX flags, checked before any work. Where no LaTeX is being written, `mend` says how to get it. */
export function latexOptionsFrom(flags: LatexOptions, kind: ResultKind, mend?: string): LatexOptions {
  const given = (Object.keys(LATEX) as (keyof typeof LATEX)[]).filter((name) => flags[name] !== undefined);
  if (given.length > 0 && mend !== undefined)
    throw new InputError(`${LATEX[given[0]].flag.split(' ')[0]} is for LaTeX tables. ${mend}`);
  checkLatexOptions(flags, kind);
  return Object.fromEntries(given.map((name) => [name, flags[name]]));
}

/** For a command whose `--out` is a table. */
export function formatAndLatexFrom(flags: FormatFlags, kind: ResultKind): { format: StudyFormat; latex: LatexOptions } {
  const format = formatFrom(flags);
  const mend = format === 'latex' ? undefined : 'Add --format latex, or --out with a file that ends in .tex.';
  return { format, latex: latexOptionsFrom(flags, kind, mend) };
}
