// How a policy file, and all that it imports, is found and loaded. No other module is touched.
import { existsSync } from 'node:fs';
import { isBuiltin, type ResolveFnOutput } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { digestPath } from '../reads/digest.js';
import { manifestsFor } from '../reads/manifests.js';

export interface HookSetup {
  /** The module whose imports are policy files. */
  readonly importer: string;
  /** Holds the number of the copy whose code is running, or 0. */
  readonly runningCopy: Int32Array;
  /** Told of each `Import`, if anyone is listening. */
  readonly port?: MessagePort;
}

export type Import = { readonly path: string; readonly digest: string } | { readonly builtIn: string };

const OWN_CODE = new URL('../..', import.meta.url).href;
const TYPESCRIPT = /\.[cm]?ts$/;

let setup: HookSetup;
const usersModules = new Set<string>();
const ourLibraries = new Set<string>();

export function setUpRules(given: HookSetup): void {
  setup = given;
}

function report(path: string): void {
  setup.port?.postMessage({ path, digest: digestPath(path) } satisfies Import);
}

/** What TypeScript lets a specifier stand for: `./a.js` may be a.ts, and `./a` may be a.ts or a/index.ts. */
function spellingsOf(path: string, parent: string): string[] {
  if (!TYPESCRIPT.test(new URL(parent).pathname) || /\.(?:[cm]?ts|json)$/.test(path)) return [path];
  if (/\.[cm]?js$/.test(path)) return [path, path.replace(/js$/, 'ts')];
  return ['.ts', '.js', '/index.ts', '/index.js', ''].map((ending) => path + ending);
}

/** The specifier to hand to Node. Every file that was looked for counts as read, since making it changes the answer. */
function locate(specifier: string, parent: string): string {
  if (/^(?:\.{0,2}\/|file:)/.test(specifier)) {
    const found = spellingsOf(specifier, parent).find((spelling) => {
      const path = fileURLToPath(new URL(spelling, parent));
      report(path);
      return existsSync(path);
    });
    return found ?? specifier;
  }
  if (parent.startsWith('file:') && specifier !== 'bandshare')
    for (const manifest of manifestsFor(specifier, fileURLToPath(parent))) report(manifest);
  return specifier;
}

function isUsersImport(specifier: string, parent: string): boolean {
  if (parent === setup.importer) return specifier.startsWith('file:');
  if (usersModules.has(parent)) return true;
  // A module that came in by `require` was never seen here. On a policy's own thread, all that is not ours is the user's.
  // Elsewhere a program may be importing too, so only what is plainly CommonJS counts, and only while a policy runs.
  const mayBeRequired =
    setup.port !== undefined || (Atomics.load(setup.runningCopy, 0) > 0 && /\.c[jt]s$/.test(parent));
  return mayBeRequired && !parent.startsWith(OWN_CODE) && !ourLibraries.has(parent);
}

/** What to ask Node for in place of an import, and what to make of its answer. */
export interface Resolution {
  readonly specifier: string;
  finish(resolved: ResolveFnOutput): ResolveFnOutput;
}

export function resolutionOf(specifier: string, parentURL = ''): Resolution {
  const parent = withoutCopy(parentURL);
  if (!isUsersImport(specifier, parent))
    return {
      specifier,
      finish(resolved) {
        ourLibraries.add(resolved.url);
        return resolved;
      },
    };
  if (isBuiltin(specifier)) {
    setup.port?.postMessage({ builtIn: specifier } satisfies Import);
    return { specifier, finish: (resolved) => resolved };
  }
  return {
    // The bandshare that is running, so that a policy needs no project around it and its errors are our InputErrors.
    specifier: specifier === 'bandshare' ? `${OWN_CODE}index.js` : locate(specifier, parent),
    finish(resolved) {
      if (resolved.url.startsWith(OWN_CODE)) return resolved;
      usersModules.add(withoutCopy(resolved.url));
      if (!resolved.url.startsWith('file:')) return resolved;
      const path = fileURLToPath(resolved.url);
      report(path);
      // A CommonJS parent has only its path, which does not tell its copy.
      const url = inCopy(resolved.url, copyIn(parentURL) ?? Atomics.load(setup.runningCopy, 0));
      // TypeScript imports JSON with no attribute, which Node would refuse.
      const json = path.endsWith('.json') && TYPESCRIPT.test(parent);
      return { ...resolved, url, ...(json && { importAttributes: { type: 'json' } }) };
    },
  };
}

/** The file behind a URL, if it is a user's TypeScript. */
export function typeScriptAt(url: string): string | undefined {
  const isUsersFile = url.startsWith('file:') && usersModules.has(withoutCopy(url));
  return isUsersFile && TYPESCRIPT.test(new URL(url).pathname) ? fileURLToPath(url) : undefined;
}

// Node evaluates an ES module once for each URL, so every copy of a policy's code has URLs of its own.
const MARKS = /[?&]bandshare-copy=\d+/g;

/** Removes the copy's number from a URL, or from a message that quotes URLs. */
export function withoutCopy(text: string): string {
  return text.replace(MARKS, '');
}

function copyIn(url: string): number | undefined {
  const [mark] = url.match(MARKS) ?? [];
  return mark === undefined ? undefined : Number(mark.split('=')[1]);
}

/** The URL of a module in a copy. Copy 0 has the plain URL. */
function inCopy(url: string, copy: number): string {
  if (copy === 0) return url;
  const marked = new URL(withoutCopy(url));
  marked.search += `${marked.search ? '&' : ''}bandshare-copy=${copy}`;
  return marked.href;
}
