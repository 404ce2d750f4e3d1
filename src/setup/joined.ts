// Loads the modules that join.mjs has put into one script, with the bytecode that the build saved for them.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

type Exports = Record<string, unknown>;
type Body = (
  module: { exports: Exports },
  require: (specifier: string) => unknown,
  importLate: (specifier: string) => Promise<unknown>,
  moduleUrl: string,
) => void;

const DIST = new URL('..', import.meta.url).href;
const filename = fileURLToPath(`${DIST}setup/joined-modules.js`);
/** V8 checks that bytecode is of its own version and flags, but not that it is of this platform. */
export const BYTECODE_FILE = `${filename}.${process.platform}-${process.arch}.cache`;
export const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: existsSync(BYTECODE_FILE) ? readFileSync(BYTECODE_FILE) : undefined,
});

const bodies: Record<string, Body | undefined> = script.runInThisContext();
const loaded = new Map<string, Exports>();
const requirePackage = createRequire(import.meta.url);

/** The exports of `dist/<name>`. No import runs in a circle, so they are whole once its body has run. */
export function load(name: string): Exports {
  const known = loaded.get(name);
  if (known) return known;
  const nameOf = (specifier: string): string => posix.join(name, '..', specifier);
  const module = { exports: {} };
  bodies[name]?.(
    module,
    (specifier) => (specifier.startsWith('.') ? load(nameOf(specifier)) : requirePackage(specifier)),
    async (specifier) => {
      if (!specifier.startsWith('.')) return import(specifier);
      return bodies[nameOf(specifier)] ? load(nameOf(specifier)) : import(DIST + nameOf(specifier));
    },
    DIST + name,
  );
  // Plain values in place of getters, which V8 can then treat as constants.
  const exports = Object.defineProperty({ ...module.exports }, '__esModule', { value: true });
  loaded.set(name, exports);
  return exports;
}
