// The temporary files and child processes that must not outlast this process.

import type { ChildProcess } from 'node:child_process';
import { rmSync } from 'node:fs';
import { constants } from 'node:os';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { unlessThrown } from '../input-error.js';
import { Janitor } from './janitor.js';
import { shellQuoted } from './shell-words.js';

interface Leftover {
  clear(): void;
  /** A shell command that does the same as `clear`. */
  readonly script: string;
}

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const leftovers = new Set<Leftover>();
let inCharge = false;
let janitor: Janitor | undefined;

/** Lets this module handle signals. Only the command calls it: the library must leave its caller's signals alone. */
export function takeChargeOfProcess(): void {
  inCharge = true;
}

export function isInChargeOfProcess(): boolean {
  return inCharge;
}

/** The newest first, so that a child is stopped before the folder that it writes in is removed. */
function inOrder(): Leftover[] {
  return [...leftovers].reverse();
}

function tellJanitor(): void {
  const scripts = inOrder().map(({ script }) => script);
  janitor?.leaveScript(scripts.join('\n'));
}

function clearAll(): void {
  // The janitor tries again whatever fails here.
  for (const { clear } of inOrder()) unlessThrown(clear);
}

function keep(leftover: Leftover): () => void {
  if (leftovers.size === 0) process.on('exit', clearAll);
  leftovers.add(leftover);
  if (inCharge) janitor ??= new Janitor();
  tellJanitor();
  return () => {
    if (!leftovers.delete(leftover)) return;
    if (leftovers.size === 0) process.off('exit', clearAll);
    tellJanitor();
  };
}

/** Call it before making the file or folder, and call the function returned once that is gone. */
export function removeAtEnd(path: string): () => void {
  const whole = resolve(path);
  const remove = `command -p rm -rf ${shellQuoted(whole)}`;
  return keep({
    clear: () => rmSync(whole, { recursive: true, force: true }),
    // A child that was told to stop may still be writing there.
    script: `${remove} || { command -p sleep 1; ${remove}; }`,
  });
}

/** A child that leads a group of processes is asked to stop with all of them, so that each removes its own files. */
export function killAtEnd(child: ChildProcess, leadsGroup = false): void {
  if (child.pid === undefined) return;
  const [pid, signal] = leadsGroup ? [-child.pid, 'TERM'] : [child.pid, 'KILL'];
  child.once('exit', keep({ clear: () => process.kill(pid, `SIG${signal}`), script: `kill -s ${signal} -- ${pid}` }));
}

export function dismissJanitor(): void {
  janitor?.dismiss();
  janitor = undefined;
}

function stop(signal: NodeJS.Signals): void {
  clearAll();
  process.removeAllListeners(signal).kill(process.pid, signal);
  // The first process of a container is not killed by a signal that it does not handle, so it must exit by itself.
  process.exit(128 + constants.signals[signal]);
}

/**
 * During `work`, a signal clears the leftovers before the process ends; the janitor would do so only just after. The
 * handler needs the event loop, so `work` must have no long synchronous step.
 */
export async function clearingOnSignal<Result>(work: () => Promise<Result>): Promise<Result> {
  if (!inCharge) return work();
  for (const signal of STOPPING_SIGNALS) process.on(signal, stop);
  try {
    return await work();
  } finally {
    // A signal that has come but not been heard would be lost with its listener. Two turns include one poll.
    await setImmediate();
    await setImmediate();
    for (const signal of STOPPING_SIGNALS) process.off(signal, stop);
  }
}
