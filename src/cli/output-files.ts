// Every file or folder that a command is told to write is checked here, before the command does any work.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import type { Command } from 'commander';
import { canonicalPath, checkFolderWritable, checkWritable, isStream } from '../io/files/destination.js';
import { checkDistinct, type Output } from '../io/files/distinct-outputs.js';
import { allowUpdate, expectOutput, noteInput } from '../io/files/inputs.js';
import { RESULT_FILES } from '../io/files/own-files.js';
import { InputError } from '../io/input-error.js';
import { checkEnding, checkFolderEnding, checkFormattedEnding } from './endings.js';
import { warn } from './output.js';

/** What each option writes, unless its command has formats to choose from. */
const FORMAT_OF_OPTION: Readonly<Record<string, string>> = {
  '--out': 'json',
  '--schedule': 'json',
  '--certificate': 'json',
  '--save': 'json',
  '--packets': 'csv',
};
const WRITING_OPTIONS = [...Object.keys(FORMAT_OF_OPTION), '--export', '--figures'];

/** The commands whose `--out` may be their one chart. */
const DRAWS_TO_OUT = ['frontier'];

function outputsOf(command: Command): Output[] {
  return command.options.flatMap((option) => {
    const { long: writer = '' } = option;
    const path: unknown = command.getOptionValue(option.attributeName());
    if (!WRITING_OPTIONS.includes(writer) || typeof path !== 'string') return [];
    return [{ writer, path, isFolder: /<(folder|dir)/i.test(option.flags) }];
  });
}

/** A folder of stored jobs stands for the results in it too. */
function withResults(output: Output): Output[] {
  if (!output.isFolder || output.writer !== '--out') return [output];
  return [output, ...Object.values(RESULT_FILES).map((name) => ({ writer: '--out', path: join(output.path, name) }))];
}

/** Files that the command line names. They would be noted when read, but by then a lesser fault may have been reported. */
function noteNamedInputs(command: Command): void {
  const values = command.options.filter(({ long = '' }) => ![...WRITING_OPTIONS, '--filter'].includes(long));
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
  const outputs = outputsOf(command);
  if (flags.against && flags.save && allowUpdate(flags.against, flags.save))
    warn(
      `${flags.save}: --save replaces the baseline of --against, even with a slower run. To keep the baseline, give --save another name.`,
    );
  if (outputs.some(({ isFolder }) => !isFolder)) noteNamedInputs(command);
  const hasFormats = command.options.some(({ long }) => long === '--format');
  for (const { writer, path, isFolder } of outputs) {
    // A dry run only reads its folder.
    if (isFolder && flags.dryRun) continue;
    if (path === '') throw new InputError(`${writer}: is empty. Give a name.`);
    if (isFolder) {
      checkFolderWritable(path);
      checkFolderEnding(path, writer);
      continue;
    }
    expectOutput(path);
    checkWritable(path);
    if (writer === '--out' && hasFormats) checkFormattedEnding(path, flags, DRAWS_TO_OUT.includes(command.name()));
    else if (writer in FORMAT_OF_OPTION) checkEnding(path, writer, FORMAT_OF_OPTION[writer]);
  }
  if (outputs.length > 1) checkDistinct(outputs.flatMap(withResults));
}

/** Refuses if a figure of one of these names, or a later part of one, would replace another output or a user's file. */
export async function checkFigures(command: Command, names: readonly string[]): Promise<void> {
  const { figures: folder } = command.opts();
  if (folder === undefined) return;
  const { checkFigureFiles, figureFiles } = await import('../report/charts/figure-files.js');
  const others = outputsOf(command).flatMap(withResults);
  // How many parts a chart has is known only after the run, so any name that one could take is taken.
  const present = [
    ...others
      .filter(({ path, isFolder }) => !isFolder && !isStream(path))
      .map(({ path }) => basename(canonicalPath(path))),
    ...(existsSync(folder) ? readdirSync(folder) : []),
  ];
  const parts = present
    .map((file) => parse(file).name)
    .filter((name) => names.includes(name.replace(/-part-\d+$/, '')));
  const files = figureFiles([...new Set([...names, ...parts])]);
  checkDistinct([...others, ...files.map((name) => ({ writer: '--figures', path: join(folder, name) }))]);
  checkFigureFiles(folder, names);
}
