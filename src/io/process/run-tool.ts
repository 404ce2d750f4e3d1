import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { isInChargeOfProcess, killAtEnd } from './leftovers.js';

export interface ToolOutcome {
  /** Why it could not be run at all. */
  readonly error?: Error;
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Waits for a child to end. `onStderr` is given all of its standard error so far, whenever that grows. */
export function outcomeOfTool(
  child: ChildProcessByStdio<null, Readable, Readable>,
  onStderr?: (text: string) => void,
): Promise<ToolOutcome> {
  const said = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      said[stream] += text;
      if (stream === 'stderr') onStderr?.(said.stderr);
    });
  return new Promise((resolve) => {
    child.on('error', (error) => resolve({ ...said, status: null, error }));
    child.on('close', (status) => resolve({ ...said, status }));
  });
}

/** Runs a compiler or a build. It is killed if the command ends first, as are the processes that it starts. */
export function runTool(program: string, words: readonly string[], cwd: string): Promise<ToolOutcome> {
  // In a group of its own it would miss Ctrl-C, which only the command passes on.
  const detached = isInChargeOfProcess() && process.platform !== 'win32';
  const child = spawn(program, words, { cwd, detached, stdio: ['ignore', 'pipe', 'pipe'] });
  killAtEnd(child, detached);
  return outcomeOfTool(child);
}
