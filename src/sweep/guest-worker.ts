// The worker thread of one policy file. Every read on it, and any state left on it, belongs to that policy.
import { rowAsLoaded } from '../experiments/rows/policy-row.js';
import { loadPolicy } from '../hosts/choices.js';
import { isThreadSpent } from '../hosts/files/code-copy.js';
// Loaded here, since our own imports must not be taken for the policy's.
import '../hosts/files/load-policy.js';
import { divertStandardOutput, flushLogs } from '../hosts/guest/standard-output.js';
import { unwatched } from '../hosts/reads/notes.js';
import type { Reads } from '../hosts/reads/record.js';
import { recordReadsOf } from '../hosts/reads/recording.js';
import { explainShortage } from '../io/process/address-space.js';
import { type Declaration, declaredSettingsOf } from '../policies/settings.js';
import { failureOf, type Job, type JobResult } from './jobs.js';

divertStandardOutput();

let readsSoFar: (() => Reads) | undefined;

async function declarationOf(file: string): Promise<Declaration> {
  const definition = await loadPolicy(file);
  return { name: definition.name, declaredSettings: declaredSettingsOf(definition) };
}

async function play({ scenario, entrant, settings }: Job, file: string): Promise<JobResult> {
  readsSoFar ??= recordReadsOf(file);
  const loaded = await loadPolicy(entrant.kind === 'policy' && entrant.file ? file : entrant.name, scenario);
  const row = await rowAsLoaded(scenario, { ...loaded, name: entrant.name }, { ...settings, supervised: false });
  return { row, reads: readsSoFar() };
}

async function attempt(job: Job): Promise<JobResult> {
  const failed = (error: unknown): JobResult => ({ row: unwatched(() => failureOf(job, explainShortage(error))) });
  const result = await play(job, job.file as string).catch(failed);
  return { ...result, spent: unwatched(isThreadSpent) };
}

/** Plays a job, or, given only the file, says what it declares. */
export default function runTask(task: Job | string): Promise<JobResult | Declaration> {
  return (typeof task === 'string' ? declarationOf(task) : attempt(task)).finally(flushLogs);
}
