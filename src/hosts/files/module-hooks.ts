// For a Node that lacks `registerHooks`, and runs these on a thread of their own.
import type { LoadHook, ResolveHook } from 'node:module';
import { resolutionOf, typeScriptAt } from './import-rules.js';
import { transpileLater } from './transpile.js';

export { setUpRules as initialize } from './import-rules.js';

export const resolve: ResolveHook = async (given, context, next) => {
  const { specifier, finish } = resolutionOf(given, context.parentURL);
  return finish(await next(specifier, context));
};

export const load: LoadHook = async (url, context, next) => {
  const path = typeScriptAt(url);
  if (path === undefined) return next(url, context);
  // With no source, Node hands the file to `require`, which has its own loader of TypeScript.
  if (path.endsWith('.cts')) return { format: 'commonjs', shortCircuit: true };
  return { format: 'module', source: await transpileLater(path, 'esm'), shortCircuit: true };
};
