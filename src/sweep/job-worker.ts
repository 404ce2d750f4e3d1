import { optimumRow } from '../experiments/rows/optimum-row.js';
import { policyRow } from '../experiments/rows/policy-row.js';
import type { Job, JobResult } from './jobs.js';

/** Runs an optimum or a built-in policy. */
export default async function runJob({ scenario, entrant, settings }: Job): Promise<JobResult> {
  // The pool ends this thread if a solver overruns, so the search needs no thread of its own.
  const context = { ...settings, supervised: false };
  if (entrant.kind === 'optimum') return { row: await optimumRow(scenario, entrant.name, context) };
  return { row: await policyRow(scenario, entrant.name, context) };
}
