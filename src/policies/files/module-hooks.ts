// Node runs these on a thread of their own. They touch only policy files and what those import.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { type InitializeHook, isBuiltin, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { digestPath } from '../reads/digest.js';
import { manifestsFor } from '../reads/manifests.js';
import { transpileFault, transpileOptions } from './transpile.js';

export interface HookSetup {
  /** The module whose imports are policy files. */
  readonly importer: string;
  /** Told of each `Import`, if anyone is listening. */
  readonly port?: MessagePort;
}

export type Import = { readonly path: string; readonly digest: string } | { readonly builtIn: string };

const OWN_CODE = new URL('../..', import.meta.url).href;
const TYPESCRIPT = /\.[cm]?ts$/;

let setup: HookSetup;
const usersModules = new Set<string>();
const ourLibraries = new Set<string>();

export const initialize: InitializeHook<HookSetup> = (given) => {
  setup = given;
};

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
  // A module that came in by `require` was never seen here. On a policy's own thread, all that is not ours is the user's.
  return (
    usersModules.has(parent) || (setup.port !== undefined && !parent.startsWith(OWN_CODE) && !ourLibraries.has(parent))
  );
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL = '' } = context;
  if (!isUsersImport(specifier, parentURL)) {
    const ours = await next(specifier, context);
    ourLibraries.add(ours.url);
    return ours;
  }
  if (isBuiltin(specifier)) {
    setup.port?.postMessage({ builtIn: specifier } satisfies Import);
    return next(specifier, context);
  }
  // The copy that is running, so that a policy needs no project around it and its errors are our InputErrors.
  if (specifier === 'bandshare') return { url: `${OWN_CODE}index.js`, shortCircuit: true };
  const resolved = await next(locate(specifier, parentURL), context);
  if (resolved.url.startsWith(OWN_CODE)) return resolved;
  usersModules.add(resolved.url);
  if (resolved.url.startsWith('file:')) report(fileURLToPath(resolved.url));
  // TypeScript imports JSON with no attribute, which Node would refuse.
  const json = resolved.url.endsWith('.json') && TYPESCRIPT.test(parentURL);
  return json ? { ...resolved, importAttributes: { type: 'json' } } : resolved;
};

export const load: LoadHook = async (url, context, next) => {
  if (!usersModules.has(url) || !url.startsWith('file:') || !TYPESCRIPT.test(new URL(url).pathname))
    return next(url, context);
  const path = fileURLToPath(url);
  // With no source, Node hands the file to `require`, which has been taught TypeScript too.
  if (path.endsWith('.cts')) return { format: 'commonjs', shortCircuit: true };
  const { transform } = await import('esbuild');
  const { code } = await transform(await readFile(path, 'utf8'), transpileOptions(path, 'esm')).catch((error) => {
    throw transpileFault(path, error);
  });
  return { format: 'module', source: code, shortCircuit: true };
};
