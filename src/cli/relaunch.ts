// Under `ulimit -v` the command runs in a second process, since what makes it fit can only be set as Node starts.
import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { descriptorNamed } from '../io/files/destination.js';
import {
  addressSpaceLimit,
  describeLimit,
  LEAST_ADDRESS_SPACE,
  shareAddressSpace,
  WITHOUT_GUARD_PAGES,
} from '../io/process/address-space.js';
import { writeLine } from '../io/process/blocking-lines.js';
import { dismissJanitor, killAtEnd } from '../io/process/leftovers.js';

/** Tells the second process what it is, and holds the id of the first. */
const LAUNCHER = 'BANDSHARE_LAUNCHER';
const PASSED_ON = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const;
/** How V8 and the C++ library end a process that is refused memory. */
const CRASHES: readonly string[] = ['SIGABRT', 'SIGTRAP', 'SIGILL', 'SIGSEGV', 'SIGBUS'];
const BAD_INPUT = 2;

function refuse(message: string): void {
  writeLine(2, `error: ${message}`);
  process.exitCode = BAD_INPUT;
}

/** The standard three, and any that an argument names, as the shell's `<(...)` does. */
function descriptorsToPass(): (number | 'ignore')[] {
  const named = process.argv.flatMap((word) => descriptorNamed(word.replace(/^--[\w-]+=/, '')) ?? []);
  const passed = [0, 1, 2, ...named];
  return Array.from({ length: Math.max(...passed) + 1 }, (_, each) => (passed.includes(each) ? each : 'ignore'));
}

function relaunch(): void {
  const env = {
    // The C library would otherwise set aside 64 MB for every thread, up to eight times the cores.
    MALLOC_ARENA_MAX: '2',
    ...process.env,
    // Not an argument, so that it reaches the processes that `bench` starts too.
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${WITHOUT_GUARD_PAGES}`.trim(),
    [LAUNCHER]: String(process.pid),
  };
  const words = [...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, words, { env, stdio: descriptorsToPass() });
  // SIGKILL cannot be passed on.
  killAtEnd(child);
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  child.on('error', ({ message }) => refuse(`Node could not be started (${message}). ${describeLimit()}`));
  child.on('exit', (code, signal) => {
    dismissJanitor();
    if (signal === null) process.exitCode = code ?? BAD_INPUT;
    else if (CRASHES.includes(signal))
      refuse(`Node stopped (${signal}), most likely for want of memory. ${describeLimit()}`);
    else {
      process.exitCode = 128 + constants.signals[signal];
      process.removeAllListeners(signal).kill(process.pid, signal);
    }
  });
}

/** Whether this process is to run the command. If not, it has started one that does, or has said why none can. */
export function staysInThisProcess(): boolean {
  if (process.env[LAUNCHER] === String(process.ppid)) {
    delete process.env[LAUNCHER];
    shareAddressSpace(1);
    return true;
  }
  // Before 20.15, Node has no such flag, and makes do with the room that there is.
  if (!process.allowedNodeEnvironmentFlags.has(WITHOUT_GUARD_PAGES)) return true;
  if (addressSpaceLimit() < LEAST_ADDRESS_SPACE)
    refuse(`bandshare needs at least ${LEAST_ADDRESS_SPACE / 1e9} GB of address space. ${describeLimit()}`);
  else relaunch();
  return false;
}
