// Owns a child process on behalf of a thread that is blocked, and so cannot read pipes or hear of an exit.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { fstatSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { workerData } from 'node:worker_threads';
import { writeBytes } from '../../io/process/blocking-lines.js';
import type { RelayEvent, RelayOrder, RelaySetup } from './line-process.js';

/** After an exit, for the last lines to arrive. A grandchild may hold the pipe open for ever. */
const DRAIN_MS = 100;
const STANDARD_ERROR = 2;

const { command, port, eventCount } = workerData as RelaySetup;

function report(event: RelayEvent): void {
  port.postMessage(event);
  Atomics.add(eventCount, 0, 1);
  Atomics.notify(eventCount, 0);
}

function reportFailure(error: unknown): void {
  report({ failure: (error as NodeJS.ErrnoException).code ?? String(error) });
  port.close();
}

/** A policy that printed straight into a pipe would fail once the pipe's reader had gone. */
function logsMayClose(): boolean {
  const stats = fstatSync(STANDARD_ERROR);
  return stats.isFIFO() || stats.isSocket();
}

function relay(): void {
  const child = spawn(command.program, command.args, {
    stdio: ['pipe', 'pipe', logsMayClose() ? 'pipe' : 'inherit'],
    env: { ...process.env, ...command.env },
    windowsHide: true,
  }) as ChildProcessByStdio<Writable, Readable, Readable | null>;
  child.on('error', reportFailure);
  if (child.pid === undefined) return;
  // A write to a process that has ended fails, and its exit is what gets reported.
  child.stdin.on('error', () => {});
  createInterface({ input: child.stdout, crlfDelay: Infinity }).on('line', (line) => report({ line }));
  child.stderr?.on('data', (bytes: Buffer) => writeBytes(STANDARD_ERROR, bytes));
  const stopReading = (): void => {
    child.stdout.destroy();
    child.stderr?.destroy();
  };
  child.on('exit', () => setTimeout(stopReading, DRAIN_MS).unref());
  child.on('close', (code, signal) => {
    report({ exit: signal ?? `exit code ${code}` });
    port.close();
  });
  port.on('message', (order: RelayOrder) => {
    if (order === 'kill') child.kill('SIGKILL');
    else if (order === 'end input') child.stdin.end();
    else child.stdin.write(`${order.line}\n`);
  });
}

Atomics.add(eventCount, 0, 1);
try {
  relay();
} catch (error) {
  reportFailure(error);
}
