import { resolve } from 'node:path';
import { checkedGuarantee, type JudgedGuarantee } from '../../experiments/rows/optima.js';
import { warnOfCall } from '../../io/documents/earlier-calls.js';
import type { Warn } from '../../io/files/read-text.js';
import { InputError, quote } from '../../io/input-error.js';
import type { ToolOutcome } from '../../io/process/run-tool.js';
import { shellWord } from '../../io/process/shell-words.js';
import { checkResultsFolder } from '../results-folder.js';
import { maxArraySize, QUEUE_FULL, runSbatch, type SbatchCall, watchSbatch } from './sbatch.js';
import { divideOptions } from './sbatch-options.js';
import { type SlurmScripts, writeScripts } from './scripts.js';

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
  readonly onWarning?: Warn;
}

export interface SlurmSubmission {
  readonly version: 1;
  readonly scripts: SlurmScripts;
  readonly jobIds?: { readonly array: string; readonly gather: string };
}

function jobIdIn({ status, stdout }: ToolOutcome): string | undefined {
  if (status !== 0) return undefined;
  return (/^(\d+)(?:;.*)?\s*$/m.exec(stdout) ?? /job (\d+)/.exec(stdout) ?? /(\d+)/.exec(stdout))?.[1];
}

function reasonIn({ error, stderr, status }: ToolOutcome): string {
  return (
    (error?.message ?? stderr)
      .trim()
      .replace(/\s*\n\s*/g, '; ')
      .replace(/\.$/, '') || `exit code ${status}`
  );
}

function mendForArray({ stderr }: ToolOutcome, shards: number): string {
  if (QUEUE_FULL.test(stderr))
    return `The queue is full, or too small for ${shards} tasks. Try again later, or give --slurm fewer shards.`;
  if (/MaxSubmit|job submit limit/i.test(stderr))
    return 'Each shard counts against your limit on queued jobs. Give --slurm fewer shards, or try again later.';
  if (!/job array/i.test(stderr)) return 'Pass what it needs with --sbatch.';
  const size = maxArraySize();
  if (size !== undefined && size < 2)
    return 'This cluster allows no job arrays (MaxArraySize). Run each shard with --shard.';
  const bound = size === undefined || size > shards ? 'fewer shards' : `at most ${size - 1} shards`;
  return `An array's tasks must be numbered below the cluster's MaxArraySize${size ? `, which is ${size}` : ' (see scontrol show config)'}. Give --slurm ${bound}; each then runs more of the jobs.`;
}

/** The whole submission, which yields each call of sbatch and is given its reply. */
function* submission(
  file: string,
  out: string,
  options: SlurmOptions,
): Generator<SbatchCall, SlurmSubmission, ToolOutcome> {
  const { shards, threads = 1, sbatchArguments, submit = true, guarantee } = options;
  const warn: Warn = (message) => warnOfCall(message, '', options);
  for (const [flag, value] of Object.entries({ '--slurm': shards, '--jobs': threads })) {
    if (!Number.isInteger(value) || value < 1)
      throw new InputError(`${flag}: ${quote(value)} is out of range. Give a whole number above 0.`);
  }
  const divided = divideOptions(sbatchArguments ?? [], shards, warn);
  checkResultsFolder(out, false);
  const judged = guarantee ? ['--guarantee', checkedGuarantee(guarantee)] : [];
  const words = ['sweep', resolve(file), '--out', resolve(out), ...judged];
  const scripts = writeScripts({ out, words, shards, threads, ...divided });
  if (!submit) return { version: 1, scripts };

  // The options are in the scripts too, but there Slurm's environment variables would outrank them.
  const { SBATCH_ARRAY_INX: _tasks, ...env } = process.env;
  const first = yield { words: ['--parsable', ...divided.array.flat(), scripts.array], env };
  if (first.error)
    throw new InputError(
      `sbatch cannot be run here (${reasonIn(first)}). The scripts are written: run ${scripts.submit} on a node that has Slurm.`,
    );
  const array = jobIdIn(first);
  if (array === undefined)
    throw new InputError(
      `sbatch refused ${scripts.array}: ${reasonIn(first)}. Nothing was queued. ${mendForArray(first, shards)}`,
    );
  const dependency = `--dependency=afterany:${array}`;
  const second = yield { words: ['--parsable', ...divided.gather.flat(), dependency, scripts.gather], env };
  const gather = jobIdIn(second);
  if (gather === undefined)
    throw new InputError(
      [
        `sbatch refused ${scripts.gather}: ${reasonIn(second)}.`,
        `The array is already queued as job ${array} and will run, so do not submit it again; to stop it, run: scancel ${array}`,
        `Once it has ended, write the results with: bandshare ${words.map((word) => shellWord(word, /^[\w./-]+$/)).join(' ')} --gather`,
      ].join('\n'),
    );
  return { version: 1, scripts, jobIds: { array, gather } };
}

/** Writes a job array that runs the sweep in shards, and a step that gathers them however they end; and submits both. */
export function submitToSlurm(file: string, out: string, options: SlurmOptions): SlurmSubmission {
  const steps = submission(file, out, options);
  let step = steps.next();
  while (!step.done) step = steps.next(runSbatch(step.value));
  return step.value;
}

/** As `submitToSlurm`, but warns while sbatch keeps it waiting. */
export async function submitAndReport(
  file: string,
  out: string,
  options: SlurmOptions & { readonly onWarning: Warn },
): Promise<SlurmSubmission> {
  const steps = submission(file, out, options);
  let step = steps.next();
  while (!step.done) step = steps.next(await watchSbatch(step.value, options.onWarning));
  return step.value;
}
