import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const [STANDARD_OUTPUT, STANDARD_ERROR] = [1, 2];

/** From now on, what this thread writes to standard output goes to standard error, by stream or by descriptor. */
export function divertStandardOutput(): void {
  process.stdout.write = (...words: unknown[]): boolean => {
    Reflect.apply(process.stderr.write, process.stderr, words);
    // After false, a writer would wait for standard output to drain, which never happens.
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

/** Waits until the main thread has taken this thread's output, which would be lost if the thread were ended first. */
export function flushLogs(): Promise<unknown> {
  return new Promise((resolve) => process.stderr.write('', resolve));
}
