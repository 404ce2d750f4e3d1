import nodeModule from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { RUNNING_COPY } from './code-copy.js';
import { type HookSetup, setUpRules } from './import-rules.js';
import * as inThreadHooks from './in-thread-hooks.js';
import { transpile } from './transpile.js';

let prepared = false;

function requireTypeScript(module: NodeJS.Module, path: string): void {
  (module as NodeJS.Module & { _compile(code: string, path: string): void })._compile(transpile(path, 'cjs'), path);
}

/**
 * `require` remembers each request by its parent's folder. For a request that it knows, it takes a module that an import
 * has only parsed for one in a cycle, and returns it empty. So every copy spells the folder in its own way.
 */
function keepRequestsApart(): void {
  const loader = nodeModule as unknown as {
    _load(request: string, parent?: NodeJS.Module, ...rest: unknown[]): unknown;
  };
  const load = loader._load;
  loader._load = function (request, parent, ...rest): unknown {
    const [copy, path] = [RUNNING_COPY[0], parent?.path];
    if (copy === 0 || !parent || !path) return load.call(this, request, parent, ...rest);
    parent.path = `${path}/${copy}/..`;
    try {
      return load.call(this, request, parent, ...rest);
    } finally {
      parent.path = path;
    }
  };
}

/** Installs the hooks that load TypeScript and keep policies' copies apart. Each import is reported to `port`. */
export function prepareImports(port?: MessagePort): void {
  if (prepared) return;
  prepared = true;
  const data: HookSetup = { importer: import.meta.url, runningCopy: RUNNING_COPY, port };
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: typeof inThreadHooks) => void };
  if (registerHooks) {
    setUpRules(data);
    registerHooks(inThreadHooks);
  } else {
    // Before Node 20.6 there are no hooks at all, and only plain JavaScript loads.
    nodeModule.register?.('./module-hooks.js', { parentURL: import.meta.url, data, transferList: port ? [port] : [] });
  }
  const { extensions } = nodeModule.createRequire(import.meta.url);
  extensions['.cts'] ??= requireTypeScript;
  extensions['.ts'] ??= requireTypeScript;
  keepRequestsApart();
  process.setSourceMapsEnabled(true);
}

/** Imports a user's JavaScript or TypeScript file, into the copy that is running if there is one. */
export function importModule(path: string): Promise<Record<string, unknown>> {
  prepareImports();
  return import(pathToFileURL(resolve(path)).href);
}
