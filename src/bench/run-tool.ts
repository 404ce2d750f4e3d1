import { spawn } from 'node:child_process';
import { isInChargeOfProcess, killAtEnd } from '../io/process/leftovers.js';

export interface ToolOutcome {
  /** Why it could not be run at all. */
  readonly error?: Error;
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a compiler or a build, which ends with the command, as do the processes that it starts. */
export function runTool(program: string, words: readonly string[], cwd: string): Promise<ToolOutcome> {
  // In a group of its own it would miss Ctrl-C, which only the command passes on.
  const detached = isInChargeOfProcess() && process.platform !== 'win32';
  const child = spawn(program, words, { cwd, detached, stdio: ['ignore', 'pipe', 'pipe'] });
  killAtEnd(child, detached);
  const said = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      said[stream] += text;
    });
  return new Promise((resolve) => {
    child.on('error', (error) => resolve({ ...said, status: null, error }));
    child.on('close', (status) => resolve({ ...said, status }));
  });
}
