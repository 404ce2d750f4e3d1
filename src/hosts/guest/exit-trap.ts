import { syncBuiltinESMExports } from 'node:module';
import { Counter, PULSE } from './pulse.js';

let holders = 0;
let realExit = process.exit;
let attempt: Error | undefined;

function refuseExit(code?: unknown): never {
  // The program that runs the policy may still exit between calls to it.
  if (PULSE.counters[Counter.depth] === 0) return realExit(code as number);
  attempt = new Error(`it called process.exit(${code ?? ''}), but a policy must play to the end of the run`);
  throw attempt;
}

function install(exit: typeof process.exit): void {
  process.exit = exit;
  syncBuiltinESMExports();
}

/** Makes `process.exit` throw in a user's code, until the function returned is called. */
export function trapExit(): () => void {
  if (holders++ === 0) {
    realExit = process.exit;
    install(refuseExit);
  }
  return () => {
    if (--holders === 0) install(realExit);
  };
}

/** Returns and clears the error of the last refused `process.exit`, even if the user's code caught it. */
export function takeExitAttempt(): Error | undefined {
  const taken = attempt;
  attempt = undefined;
  return taken;
}
