import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { checkedGuarantee, type JudgedGuarantee } from '../experiments/rows/optima.js';
import { InputError, quote } from '../io/input-error.js';
import { packageFile } from '../io/package-files.js';
import { makeFolder, writeFileAtomically } from '../io/write-file.js';

export interface SlurmOptions {
  /** The size of the job array. */
  readonly shards: number;
  /** Cores for each of its tasks; 1 by default. */
  readonly threads?: number;
  /** Passed on to sbatch, such as `--partition=short`. */
  readonly sbatchArguments?: readonly string[];
  /** False only writes the scripts. */
  readonly submit?: boolean;
  /** In place of the sweep's own. */
  readonly guarantee?: JudgedGuarantee;
}

export interface SlurmSubmission {
  readonly version: 1;
  readonly scripts: { readonly array: string; readonly gather: string };
  readonly jobIds?: { readonly array: string; readonly gather: string };
}

/** Inside single quotes the shell reads nothing but the closing quote. */
function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Users' text is kept out of #SBATCH lines, which have no quoting to trust: logs go to the working directory. */
function script(directives: readonly string[], words: readonly string[], tail = ''): string {
  const command = [process.execPath, packageFile('dist/cli/main.js'), ...words].map(shellWord).join(' ');
  return ['#!/bin/sh', ...directives.map((directive) => `#SBATCH ${directive}`), `exec ${command}${tail}`, ''].join(
    '\n',
  );
}

function sbatch(folder: string, words: readonly string[]): string {
  const { error, status, stdout, stderr } = spawnSync('sbatch', ['--parsable', ...words], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (error)
    throw new InputError(
      `sbatch cannot be run here (${error.message}). The scripts are in ${folder}: submit them from a node that has Slurm.`,
    );
  const id = /^\d+/m.exec(stdout)?.[0] ?? /\d+/.exec(stdout)?.[0];
  if (status !== 0 || !id)
    throw new InputError(`sbatch refused ${words.at(-1)}: ${stderr.trim()}. Pass what it needs with --sbatch.`);
  return id;
}

/** Writes a job array that runs the sweep in shards, and a step that gathers them however they end; and submits both. */
export function submitToSlurm(
  file: string,
  out: string,
  { shards, threads = 1, sbatchArguments = [], submit = true, guarantee }: SlurmOptions,
): SlurmSubmission {
  for (const [flag, value] of Object.entries({ '--slurm': shards, '--jobs': threads })) {
    if (!Number.isInteger(value) || value < 1)
      throw new InputError(`${flag}: ${quote(value)} is out of range. Give a whole number above 0.`);
  }
  const folder = resolve(out, 'slurm');
  makeFolder(folder);
  const sweep = [
    'sweep',
    resolve(file),
    '--out',
    resolve(out),
    ...(guarantee ? ['--guarantee', checkedGuarantee(guarantee)] : []),
  ];
  const scripts = { array: join(folder, 'array.sh'), gather: join(folder, 'gather.sh') };
  const directives = [
    '--job-name=bandshare',
    `--array=1-${shards}`,
    `--cpus-per-task=${threads}`,
    '--output=shard-%a.log',
  ];
  writeFileAtomically(
    scripts.array,
    script(
      directives,
      [...sweep, '--jobs', String(threads), '--no-gather'],
      ` --shard "$SLURM_ARRAY_TASK_ID/${shards}"`,
    ),
  );
  writeFileAtomically(
    scripts.gather,
    script(['--job-name=bandshare-gather', '--output=gather.log'], [...sweep, '--gather']),
  );
  if (!submit) return { version: 1, scripts };
  const array = sbatch(folder, [...sbatchArguments, scripts.array]);
  const gather = sbatch(folder, [...sbatchArguments, `--dependency=afterany:${array}`, scripts.gather]);
  return { version: 1, scripts, jobIds: { array, gather } };
}
