import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const [STANDARD_OUTPUT, STANDARD_ERROR] = [1, 2];

/** From now on, what this thread writes to standard output goes to standard error, by stream or by descriptor. */
export function divertStandardOutput(): void {
  process.stdout.write = (...words: unknown[]): boolean => {
    Reflect.apply(process.stderr.write, process.stderr, words);
    // A writer that was told to wait would wait for the wrong stream to drain.
    return true;
  };
  for (const name of ['write', 'writeSync', 'writeFile', 'writeFileSync', 'appendFile', 'appendFileSync'] as const) {
    const diverted = new Proxy(fs[name], {
      apply: (write, self, [to, ...rest]) =>
        Reflect.apply(write, self, [to === STANDARD_OUTPUT ? STANDARD_ERROR : to, ...rest]),
    });
    Object.assign(fs, { [name]: diverted });
  }
  syncBuiltinESMExports();
}

/** A thread's output waits in it until the main thread asks for more, and would be lost when the thread is ended. */
export function flushLogs(): Promise<unknown> {
  return new Promise((resolve) => process.stderr.write('', resolve));
}
