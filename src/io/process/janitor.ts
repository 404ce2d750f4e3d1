import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { shellQuoted } from './shell-words.js';

/**
 * A shell that waits for this process to end, however it ends, and then runs the last script that it was given. Node
 * hears of a signal only between steps of synchronous work, and never of SIGKILL, so it cannot do that for itself.
 */
export class Janitor {
  private readonly shell: ChildProcessByStdio<Writable, null, null>;

  constructor() {
    // Its own session keeps it out of reach of Ctrl-C. It holds standard error, so whoever reads that waits for it.
    this.shell = spawn('/bin/sh', { stdio: ['pipe', 'ignore', 'inherit'], detached: true, cwd: '/', env: {} });
    // Without a shell, as on Windows, what is left is cleared by the next write.
    this.shell.on('error', () => {}).unref();
    (this.shell.stdin as Socket | undefined)?.on('error', () => {}).unref();
    // Slurm signals every process of a job.
    this.say(`trap '' HUP INT QUIT TERM PIPE; trap 'eval "$script" 2>/dev/null' EXIT`);
  }

  private say(line: string): void {
    this.shell.stdin?.write(`${line}\n`);
  }

  leaveScript(script: string): void {
    this.say(`script=${shellQuoted(script)}`);
  }

  /** Runs the script now. This process stays until that is done. */
  dismiss(): void {
    this.shell.stdin?.end();
    this.shell.ref();
  }
}
