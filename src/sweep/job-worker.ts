import { optimumRow } from '../experiments/rows/optimum-row.js';
import { policyRow } from '../experiments/rows/policy-row.js';
import type { Row } from '../experiments/rows/rows.js';
import { loadPolicy } from '../policies/registry.js';
import type { Job } from './jobs.js';

export default async function runJob({ scenario, entrant, settings }: Job): Promise<Row> {
  // The pool ends this thread if a solver overruns, so the search needs no thread of its own.
  const context = { ...settings, supervised: false };
  if (entrant.kind === 'optimum') return optimumRow(scenario, entrant.name, context);
  return policyRow(scenario, entrant.file ? await loadPolicy(entrant.file) : entrant.name, context);
}
