import { readFileSync } from 'node:fs';
import nodeModule from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { lateImport } from '../../io/late-import.js';
import { unwatched } from '../reads/notes.js';
import type { HookSetup } from './module-hooks.js';
import { transpileFault, transpileOptions } from './transpile.js';

export const esbuild = lateImport<typeof import('esbuild')>('esbuild');

let prepared = false;

function requireTypeScript(module: NodeJS.Module, path: string): void {
  const source = readFileSync(path, 'utf8');
  let code: string;
  try {
    ({ code } = unwatched(() => esbuild().transformSync(source, transpileOptions(path, 'cjs'))));
  } catch (error) {
    throw transpileFault(path, error);
  }
  (module as NodeJS.Module & { _compile(code: string, path: string): void })._compile(code, path);
}

/** Teaches this thread to import TypeScript for policies. `port` is told of their imports. */
export function prepareImports(port?: MessagePort): void {
  if (prepared) return;
  prepared = true;
  const data: HookSetup = { importer: import.meta.url, port };
  nodeModule.register('./module-hooks.js', { parentURL: import.meta.url, data, transferList: port ? [port] : [] });
  const { extensions } = nodeModule.createRequire(import.meta.url);
  extensions['.cts'] ??= requireTypeScript;
  extensions['.ts'] ??= requireTypeScript;
  process.setSourceMapsEnabled(true);
}

/** Imports a user's JavaScript or TypeScript file. */
export function importModule(path: string): Promise<Record<string, unknown>> {
  prepareImports();
  return import(pathToFileURL(resolve(path)).href);
}
