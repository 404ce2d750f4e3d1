// The process in which cases are timed. Builds of other commits are driven through these same messages, so they may
// be added to but not changed.
import { messageOf } from '../io/input-error.js';
import { type CaseFacts, partName, type ReadyCase } from './cases/case.js';
import { benchCases } from './cases/cases.js';
import { batchFor, LEAST_BATCHES, type Slice, timeBatches, WARM_UP_MS } from './timing/batches.js';
import { CALIBRATION, readyCalibration } from './timing/calibration.js';

export type ProbeRequest =
  { readonly prepare: readonly string[] } | { readonly time: string; readonly milliseconds: number };

/** To `prepare`, the facts of the cases that this build has; to `time`, nanoseconds per call for each batch. */
export type ProbeReply =
  { readonly facts: Record<string, CaseFacts> } | Slice | { readonly error: string; readonly name?: string };

const prepared = new Map<string, ReadyCase & { batch: number; readonly slow: boolean }>();

async function sample(name: string, milliseconds: number): Promise<Slice> {
  const ready = prepared.get(name);
  if (!ready) throw new Error(`The case ${name} was not prepared.`);
  const { run, batch, slow } = ready;
  return { samples: await timeBatches(run, batch, milliseconds, slow ? 1 : LEAST_BATCHES, slow), batch };
}

async function prepare(names: readonly string[]): Promise<Record<string, CaseFacts>> {
  prepared.set(CALIBRATION, { ...readyCalibration(), batch: 1, slow: false });
  for (const each of benchCases()) {
    if (!names.includes(each.name)) continue;
    const ready = { ...(await each.prepare()), batch: 1, slow: each.role === 'lp' };
    prepared.set(each.name, ready);
    for (const [part, run] of Object.entries(ready.parts ?? {}))
      prepared.set(partName(each.name, part), { ...ready, run });
  }
  // Three passes, since one case's warm-up can undo the compiler's work for another.
  for (const [name, ready] of [...prepared, ...prepared, ...prepared]) {
    if (ready.slow) continue;
    const [fastest] = (await sample(name, WARM_UP_MS)).samples;
    ready.batch = batchFor(fastest);
  }
  return Object.fromEntries([...prepared].map(([name, { facts }]) => [name, facts]));
}

async function answer(request: ProbeRequest): Promise<ProbeReply> {
  try {
    return 'prepare' in request
      ? { facts: await prepare(request.prepare) }
      : await sample(request.time, request.milliseconds);
  } catch (error) {
    return { error: messageOf(error), name: (error as Error).name };
  }
}

process.on('message', async (request: ProbeRequest) => process.send?.(await answer(request)));
process.on('disconnect', () => process.exit());
