// A thread for one policy file, so that all which is read here is that policy's, and all that it leaves behind too.
import { policyRow } from '../experiments/rows/policy-row.js';
import { loadPolicy } from '../policies/choices.js';
// Loaded here, since our own imports must not be taken for the policy's.
import '../policies/files/load-policy.js';
import { divertStandardOutput } from '../policies/guest/standard-output.js';
import type { Reads } from '../policies/reads/record.js';
import { recordReadsOf } from '../policies/reads/recording.js';
import { type Declaration, declaredSettingsOf } from '../policies/settings.js';
import type { Job, JobResult } from './jobs.js';

divertStandardOutput();

let readsSoFar: (() => Reads) | undefined;

/** A thread's output waits in it until the main thread asks for more, and would be lost when the thread is ended. */
function flushLogs(): Promise<unknown> {
  return new Promise((resolve) => process.stderr.write('', resolve));
}

async function declarationOf(file: string): Promise<Declaration> {
  const definition = await loadPolicy(file);
  return { name: definition.name, declaredSettings: declaredSettingsOf(definition) };
}

async function play({ scenario, entrant, settings }: Job, file: string): Promise<JobResult> {
  readsSoFar ??= recordReadsOf(file);
  const policy = await loadPolicy(entrant.kind === 'policy' && entrant.file ? file : entrant.name, scenario);
  return { row: await policyRow(scenario, policy, { ...settings, supervised: false }), reads: readsSoFar() };
}

/** Plays a job, or, given only the file, says what it declares. */
export default function runTask(task: Job | string): Promise<JobResult | Declaration> {
  return (typeof task === 'string' ? declarationOf(task) : play(task, task.file as string)).finally(flushLogs);
}
