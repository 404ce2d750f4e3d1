// Every file or folder that a command is told to write is checked here, before the command does any work.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import type { Command } from 'commander';
import { canonicalPath, checkFolderWritable, checkWritable, isStream } from '../io/files/destination.js';
import { checkDistinct, type Output } from '../io/files/distinct-outputs.js';
import { allowUpdate, expectOutput, noteInput } from '../io/files/inputs.js';
import { RESULT_FILES } from '../io/files/own-files.js';
import { InputError } from '../io/input-error.js';
import type { OptionSpec } from '../library/option-spec.js';
import { Flag } from './define-command.js';
import { checkEnding, checkFolderEnding, checkFormattedEnding } from './formats.js';
import { warn } from './output.js';

function flagsOf(command: Command): Flag[] {
  return command.options.filter((option) => option instanceof Flag);
}

function outputsOf(command: Command): (Output & Required<Pick<OptionSpec, 'writes'>>)[] {
  return flagsOf(command).flatMap((flag) => {
    const { writes } = flag.spec;
    const path: unknown = command.getOptionValue(flag.attributeName());
    if (!writes || typeof path !== 'string') return [];
    return [{ writer: flag.long as string, path, writes, isFolder: writes === 'folder' }];
  });
}

/** Adds the result files that a folder of stored jobs will hold. */
function withResults(output: Output): Output[] {
  if (!output.isFolder || output.writer !== '--out') return [output];
  return [output, ...Object.values(RESULT_FILES).map((name) => ({ writer: '--out', path: join(output.path, name) }))];
}

/** Notes the files that the command line names as inputs now, so that overwriting one is the first fault reported. */
function noteNamedInputs(command: Command): void {
  const values = flagsOf(command).filter(({ spec, long }) => !spec.writes && long !== '--filter');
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
  for (const { writer, path, writes, isFolder } of outputs) {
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
    if (writes.startsWith('table')) checkFormattedEnding(path, flags, writes === 'table or chart');
    else if (writes !== 'file') checkEnding(path, writer, writes);
  }
  if (outputs.length > 1) checkDistinct(outputs.flatMap(withResults));
}

/** Refuses if a figure of one of these names, or a later part of one, would replace another output or a user's file. */
export async function checkFigures(command: Command, names: readonly string[]): Promise<void> {
  const { figures: folder } = command.opts();
  if (folder === undefined) return;
  const { checkFigureFiles, figureFiles } = await import('../report/charts/figure-files.js');
  const others = outputsOf(command).flatMap(withResults);
  // How many parts a chart has is known only after the run, so check every name here that a part could have.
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
