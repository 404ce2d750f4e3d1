// Owns a child process on behalf of a thread that is blocked, and so cannot read pipes or hear of an exit.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { workerData } from 'node:worker_threads';
import type { RelayEvent, RelayOrder, RelaySetup } from './line-process.js';

/** After an exit, for the last lines to arrive. A grandchild may hold the pipe open for ever. */
const DRAIN_MS = 100;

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

function relay(): void {
  const child = spawn(command.program, command.args, {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, ...command.env },
    windowsHide: true,
  });
  child.on('error', reportFailure);
  if (child.pid === undefined) return;
  // A write to a process that has ended fails, and its exit is what gets reported.
  child.stdin.on('error', () => {});
  createInterface({ input: child.stdout, crlfDelay: Infinity }).on('line', (line) => report({ line }));
  child.on('exit', () => setTimeout(() => child.stdout.destroy(), DRAIN_MS).unref());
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

try {
  relay();
} catch (error) {
  reportFailure(error);
}
