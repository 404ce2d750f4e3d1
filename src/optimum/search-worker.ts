import type { MessagePort } from 'node:worker_threads';
import { Curve } from '../model/quality.js';
import type { Problem } from './problem.js';
import { type Findings, type SearchRequest, search } from './search.js';

export interface SearchTask {
  readonly problem: Problem;
  readonly request: SearchRequest;
  readonly port: MessagePort;
}

/** Posts every improvement at once, since this thread may be ended at any moment. */
export default function searchInWorker({ problem, request, port }: SearchTask): Promise<Findings> {
  // Crossing threads keeps an object's fields but not its class.
  for (const curve of problem.network.curves) Object.setPrototypeOf(curve, Curve.prototype);
  let posted: unknown;
  return search(problem, request, (findings) => {
    port.postMessage({ ...findings, schedule: findings.schedule === posted ? undefined : findings.schedule });
    posted = findings.schedule;
  });
}
