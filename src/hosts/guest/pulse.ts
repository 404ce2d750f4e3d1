import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

/** Places in `Pulse.counters`. */
export const Counter = { calls: 0, depth: 1, period: 2, step: 3, nameLength: 4 } as const;

/** A job or a call may use this much beyond its time limit, to start its thread and to return what it has. */
export const GRACE_SECONDS = 2;

const STEPS = [
  'loading',
  'create',
  'initialSharing',
  'renegotiate',
  'exchange',
  'allocate',
  'allocatorClaim',
  'observe',
  'debts',
  'onClose',
] as const;
export type Step = (typeof STEPS)[number];

/** Where this thread is in a user's code. It lies in shared memory, so that another thread can see a call not return. */
export interface Pulse {
  readonly counters: Int32Array;
  /** Of the policy, in UTF-8. */
  readonly name: Uint8Array;
}

const SHARED_PULSE = 'bandshare pulse';

export const PULSE: Pulse = (getEnvironmentData(SHARED_PULSE) as Pulse | undefined) ?? {
  counters: new Int32Array(new SharedArrayBuffer(4 * Object.keys(Counter).length)),
  name: new Uint8Array(new SharedArrayBuffer(1024)),
};

const { counters } = PULSE;
let lastName = '';

/** Makes threads that start from now on use this thread's pulse. Only one of them at a time may run a user's code. */
export function sharePulse(): void {
  setEnvironmentData(SHARED_PULSE, PULSE);
}

export function enterGuest(name: string, step: Step, period: number): void {
  // Another thread may have written its policy's name since the last run.
  if (name !== lastName || step === 'create')
    counters[Counter.nameLength] = new TextEncoder().encodeInto(name, PULSE.name).written;
  lastName = name;
  counters[Counter.step] = STEPS.indexOf(step);
  counters[Counter.period] = period;
  counters[Counter.calls]++;
  counters[Counter.depth]++;
}

export function leaveGuest(): void {
  counters[Counter.depth]--;
}

/** Such as `Policy mine: allocate in period 3`; nothing if no user's code is running. */
export function placeOf({ counters, name }: Pulse): string | undefined {
  if (counters[Counter.depth] === 0) return undefined;
  const step = STEPS[counters[Counter.step]];
  const period = step === 'loading' ? '' : ` in period ${counters[Counter.period]}`;
  return `Policy ${new TextDecoder().decode(name.slice(0, counters[Counter.nameLength]))}: ${step}${period}`;
}
