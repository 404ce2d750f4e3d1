// A thread that notices when a user's code does not return, which the main thread cannot while it is in that code.
import { closeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { oneLine } from '../../io/input-error.js';
import { writeLine } from '../../io/process/blocking-lines.js';
import { Counter, type Pulse, placeOf } from './pulse.js';

export interface WatchdogSetup {
  readonly pulse: Pulse;
  /** The flag's value, and the seconds after which one call is ended. */
  readonly limit?: { readonly stated: number; readonly seconds: number };
  readonly exitCode: number;
}

const LOOK_EVERY_MS = 100;
const WARN_AFTER_SECONDS = 10;
/** How long the main thread has to exit before the process is killed. It cannot exit during a system call. */
const OBEY_MS = 2000;

const { pulse, limit, exitCode } = workerData as WatchdogSetup;
let calls = 0;
let since = performance.now();
let warned = false;

async function endProcess(): Promise<void> {
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), OBEY_MS);
  try {
    // The inspector is the one way to run code on a thread that is stuck in a loop. No port is opened.
    const session = new (await import('node:inspector')).Session();
    session.connectToMainThread();
    // Or Node would add a line about waiting for a debugger.
    closeSync(2);
    session.post('Runtime.evaluate', { expression: `process.reallyExit(${exitCode})` });
    session.disconnect();
  } catch {
    process.kill(process.pid, 'SIGKILL');
  }
}

const timer = setInterval(() => {
  const [place, now] = [placeOf(pulse), Atomics.load(pulse.counters, Counter.calls)];
  if (place === undefined || now !== calls) [calls, since] = [now, performance.now()];
  const seconds = (performance.now() - since) / 1000;
  if (place && limit && seconds > limit.seconds) {
    clearInterval(timer);
    writeLine(
      2,
      `error: ${oneLine(place)} ran past the time limit of ${limit.stated} s. Mend the policy, or raise --time-limit.`,
    );
    void endProcess();
  } else if (place && !limit && !warned && seconds > WARN_AFTER_SECONDS) {
    warned = true;
    writeLine(
      2,
      `warning: ${oneLine(place)} has not returned in ${WARN_AFTER_SECONDS} s. Press Ctrl-C to stop, or give --time-limit.`,
    );
  }
}, LOOK_EVERY_MS);
