import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Thread } from '../io/process/thread.js';
import { choose, gapsFor } from './choice.js';
import type { Problem } from './problem/problem.js';
import { explainStop } from './problem/stop.js';
import { type Findings, type SearchRequest, search } from './search.js';

/** How long past the deadline a search may take to stop by itself. */
const GRACE_MS = 150;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * A search that keeps its deadline whatever the solver does. Solvers overrun or ignore their limits, so with a deadline
 * or a signal it runs in a worker thread that can be ended, and the last bounds that it posted are returned.
 */
export async function superviseSearch(
  problem: Problem,
  request: SearchRequest,
  report?: (findings: Findings) => void,
  signal?: AbortSignal,
): Promise<Findings> {
  if (request.deadline === Infinity && !signal) return search(problem, request, report);
  let latest: Findings = {
    ...choose(problem, request),
    status: 'limit',
    lower: null,
    upper: null,
    restsOnSearch: false,
    rounds: 0,
    solverSeconds: 0,
    gap: gapsFor(problem, request)[0],
  };
  const thread = new Thread('optimum/search-worker.js');
  const { port1: inbox, port2: port } = new MessageChannel();
  const receive = (findings: Findings): void => {
    latest = {
      ...findings,
      schedule: findings.schedule ?? latest.schedule,
      evidence: findings.evidence ?? latest.evidence,
    };
    report?.(latest);
  };
  inbox.on('message', receive);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, Math.min(LONGEST_TIMER_MS, Math.max(0, request.deadline - Date.now() + GRACE_MS)));
  signal?.addEventListener('abort', abort);
  if (signal?.aborted) abort();
  try {
    return await thread.run<Findings>(
      { problem, request: { ...request, eager: true }, port },
      { transferList: [port], signal: stop.signal },
    );
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) receive(next.message);
    return latest.status === 'limit'
      ? { ...latest, ...explainStop({ reason: signal?.aborted ? 'interrupted' : 'time' }, latest) }
      : latest;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    inbox.close();
    await thread.close();
  }
}
