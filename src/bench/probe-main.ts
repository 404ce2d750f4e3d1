// The process in which cases are timed. Builds of other commits are driven through these same messages, so they may
// be added to but not changed.
import { Bench } from 'tinybench';
import { messageOf } from '../io/input-error.js';
import { CALIBRATION, readyCalibration } from './calibration.js';
import { benchCases, type CaseFacts, type ReadyCase } from './cases.js';

export type ProbeRequest =
  { readonly prepare: readonly string[] } | { readonly time: string; readonly milliseconds: number };

/** To `prepare`, the facts of the cases that this build has; to `time`, nanoseconds per call for each batch. */
export type ProbeReply =
  | { readonly facts: Record<string, CaseFacts> }
  | { readonly samples: number[] }
  | { readonly error: string; readonly name?: string };

/** Long enough to drown the clock's own 40 ns, and short enough for most batches to escape interruption. */
const BATCH_MS = 0.02;
const WARM_UP_MS = 1;

const prepared = new Map<string, ReadyCase & { batch: number; readonly slow: boolean }>();

async function sample(name: string, milliseconds: number): Promise<number[]> {
  const ready = prepared.get(name);
  if (!ready) throw new Error(`The case ${name} was not prepared.`);
  const bench = new Bench({
    time: milliseconds,
    iterations: ready.slow ? 1 : 5,
    warmup: false,
    throws: true,
    retainSamples: true,
  });
  bench.add(name, () => ready.run(ready.batch), { async: ready.slow });
  const [{ result }] = ready.slow ? await bench.run() : bench.runSync();
  if (result.state !== 'completed') throw new Error(`The timing of ${name} did not complete.`);
  return (result.latency.samples ?? []).map((latency) => (latency * 1e6) / ready.batch);
}

async function prepare(names: readonly string[]): Promise<Record<string, CaseFacts>> {
  prepared.set(CALIBRATION, { ...readyCalibration(), batch: 1, slow: false });
  for (const each of benchCases())
    if (names.includes(each.name))
      prepared.set(each.name, { ...(await each.prepare()), batch: 1, slow: each.role === 'lp' });
  // Several times round, since one case's warm-up can undo the compiler's work for another.
  for (const [name, ready] of [...prepared, ...prepared, ...prepared]) {
    if (ready.slow) continue;
    const [fastest] = await sample(name, WARM_UP_MS);
    ready.batch = Math.max(1, Math.round((BATCH_MS * 1e6) / Math.max(10, fastest)));
  }
  return Object.fromEntries([...prepared].map(([name, { facts }]) => [name, facts]));
}

async function answer(request: ProbeRequest): Promise<ProbeReply> {
  try {
    return 'prepare' in request
      ? { facts: await prepare(request.prepare) }
      : { samples: await sample(request.time, request.milliseconds) };
  } catch (error) {
    return { error: messageOf(error), name: (error as Error).name };
  }
}

process.on('message', async (request: ProbeRequest) => process.send?.(await answer(request)));
process.on('disconnect', () => process.exit());
