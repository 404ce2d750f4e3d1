import { Worker } from 'node:worker_threads';
import { whereThrown } from '../hosts/guest/guard.js';
import { GRACE_SECONDS, PULSE, placeOf, sharePulse } from '../hosts/guest/pulse.js';
import { divertStandardOutput } from '../hosts/guest/standard-output.js';
import type { WatchdogSetup } from '../hosts/guest/watchdog.js';
import { messageOf } from '../io/input-error.js';
import { packageFile } from '../io/package-files.js';
import { threadFault, threadOptions } from '../io/process/thread.js';
import { blameStallsOn, EXIT, isCommandOver, settleExitCode, tell, warn } from './output.js';

function fail(message: string, exitCode: number = EXIT.badInput): void {
  tell(message);
  settleExitCode(exitCode);
}

/** Readies the process for a user's code, which must not end it early, hold it up, or write into its answer. */
export function superviseGuests(timeLimit: number | undefined): void {
  const { exit } = process;
  divertStandardOutput();
  sharePulse();
  process.on('uncaughtException', (error) => {
    const place = whereThrown(error);
    if (isCommandOver()) tell(`warning: work that a policy left behind failed${place}: ${messageOf(error)}`);
    else if (place || !(error instanceof Error) || 'syscall' in error)
      fail(`error: A policy failed outside any call to it${place}: ${messageOf(error)}. Mend the policy.`);
    else fail(`bandshare met a fault of its own; please report it.\n${error.stack}`, EXIT.fault);
    exit();
  });
  blameStallsOn(() => [
    `error: ${placeOf(PULSE) ?? 'A policy'} waits for something that will never come. Mend the policy.`,
    EXIT.badInput,
  ]);
  process.on('exit', () => {
    if (!isCommandOver()) fail('error: A policy called process.exit before there was a result. Mend the policy.');
  });
  const limit = timeLimit === undefined ? undefined : { stated: timeLimit, seconds: timeLimit + GRACE_SECONDS };
  const workerData: WatchdogSetup = { pulse: PULSE, limit, exitCode: EXIT.badInput };
  new Worker(packageFile('dist/hosts/guest/watchdog.js'), { ...threadOptions(), workerData })
    .on('error', (error) => warn(`${threadFault(error).message} Until then, a policy that hangs is not stopped.`))
    .unref();
}
