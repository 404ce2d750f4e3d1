import type { MessagePort } from 'node:worker_threads';
import { type Problem, reviveProblem } from './problem/problem.js';
import { type Findings, type SearchRequest, search } from './search.js';

export interface SearchTask {
  readonly problem: Problem;
  readonly request: SearchRequest;
  readonly port: MessagePort;
}

/** Posts every improvement at once, since this thread may be ended at any moment. */
export default function searchInWorker({ problem, request, port }: SearchTask): Promise<Findings> {
  reviveProblem(problem);
  let posted: Findings | undefined;
  return search(problem, request, (findings) => {
    const { schedule, evidence } = findings;
    port.postMessage({
      ...findings,
      schedule: schedule === posted?.schedule ? undefined : schedule,
      evidence: evidence === posted?.evidence ? undefined : evidence,
    });
    posted = findings;
  });
}
