// For `registerHooks`, which runs these on the importing thread.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { unwatched } from '../reads/notes.js';
import { resolutionOf, typeScriptAt } from './import-rules.js';
import { transpile } from './transpile.js';

type Hook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output;

/** These hooks are called for `require` too, which has its own cache and its own loader of TypeScript. */
function isRequire({ conditions }: ResolveHookContext | LoadHookContext): boolean {
  return [...(conditions ?? [])].includes('require');
}

export const resolve: Hook<ResolveHookContext, ResolveFnOutput> = (given, context, next) => {
  if (isRequire(context)) return next(given, context);
  return unwatched(() => {
    const { specifier, finish } = resolutionOf(given, context.parentURL);
    return finish(next(specifier, context));
  });
};

export const load: Hook<LoadHookContext, LoadFnOutput> = (url, context, next) => {
  if (isRequire(context)) return next(url, context);
  return unwatched(() => {
    const path = typeScriptAt(url);
    if (path === undefined) return next(url, context);
    return path.endsWith('.cts')
      ? { format: 'commonjs', source: transpile(path, 'cjs'), shortCircuit: true }
      : { format: 'module', source: transpile(path, 'esm'), shortCircuit: true };
  });
};
