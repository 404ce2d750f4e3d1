import { chmodSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { writeOwnFiles } from '../../io/files/own-files.js';
import { unlessThrown } from '../../io/input-error.js';
import { packageFile } from '../../io/package-files.js';
import { shellQuoted } from '../../io/process/shell-words.js';
import { sha256 } from '../../io/sha256.js';
import type { SbatchOption } from './sbatch-options.js';

export interface SlurmScripts {
  readonly array: string;
  readonly gather: string;
  /** Submits the other two. */
  readonly submit: string;
}

export interface JobArray {
  readonly out: string;
  /** The arguments of bandshare that both steps start with. */
  readonly words: readonly string[];
  readonly shards: number;
  readonly threads: number;
  readonly tasks: string;
  readonly array: readonly SbatchOption[];
  readonly gather: readonly SbatchOption[];
}

/** sbatch reads its lines with quotes and backslashes of its own, and takes a bare # for a comment. */
function directiveWord(text: string): string {
  if (/^[\w%+,./:=@-]+$/.test(text)) return text;
  const [, name = '', value] = /^(--[\w-]+=)?(.*)$/s.exec(text) as string[];
  return `${name}"${value.replace(/["\\]/g, '\\$&')}"`;
}

/**
 * Slurm expands % anywhere in a log's path, in the folder that it is submitted from too, so the path is given whole with
 * each % doubled. It has no way to name a folder with a backslash or a line break; there the shell opens the log.
 */
function logging(folder: string, pattern: string, inShell: string): { directive: string; redirection: string } {
  if (/[\\\n\r]/.test(folder))
    return { directive: '--output=/dev/null', redirection: ` > ${shellQuoted(folder)}/${inShell} 2>&1` };
  return { directive: `--output=${join(folder.replaceAll('%', '%%'), pattern)}`, redirection: '' };
}

function script(options: readonly SbatchOption[], words: readonly string[], tail: string): string {
  const command = [process.execPath, packageFile('dist/cli/main.js'), ...words].map(shellQuoted).join(' ');
  const directives = options.map((option) => `#SBATCH ${option.map(directiveWord).join(' ')}`);
  return ['#!/bin/sh', ...directives, `exec ${command}${tail}`, ''].join('\n');
}

function submitScript({ array, gather }: SlurmScripts): string {
  return `#!/bin/sh
# Submits bandshare's job array, and then the step that gathers it.
set -e
array=$(sbatch --parsable ${shellQuoted(array)})
array=\${array%%;*}
echo "The array is queued as job $array."
unset SBATCH_ARRAY_INX
sbatch --dependency="afterany:$array" ${shellQuoted(gather)}
`;
}

/** Writes scripts that hold every option, so that submitting them by hand does what submitting them here would. */
export function writeScripts({ out, words, shards, threads, tasks, array, gather }: JobArray): SlurmScripts {
  const folder = resolve(out, 'slurm');
  const [arrayPath, gatherPath, submit] = ['array.sh', 'gather.sh', 'submit.sh'].map((name) => join(folder, name));
  const scripts = { array: arrayPath, gather: gatherPath, submit };
  // A singleton waits for the earlier jobs of its name, which needs no job's number; so each folder has a name of its own.
  const name = `--job-name=bandshare-${sha256(folder).slice(0, 6)}`;
  const shardLog = logging(folder, 'shard-%a.log', '"shard-$SLURM_ARRAY_TASK_ID.log"');
  const gatherLog = logging(folder, 'gather.log', 'gather.log');
  const others = array.filter(([word]) => !word.startsWith('--array='));
  writeOwnFiles(folder, {
    'array.sh': script(
      [[name], [`--array=${tasks}`], [`--cpus-per-task=${threads}`], [shardLog.directive], ...others],
      [...words, '--jobs', String(threads), '--no-gather'],
      ` --shard "$SLURM_ARRAY_TASK_ID/${shards}"${shardLog.redirection}`,
    ),
    'gather.sh': script(
      [[name], ['--dependency=singleton'], [gatherLog.directive], ...gather],
      [...words, '--gather'],
      gatherLog.redirection,
    ),
    'submit.sh': submitScript(scripts),
  });
  unlessThrown(() => chmodSync(submit, statSync(submit).mode | 0o100));
  return scripts;
}
