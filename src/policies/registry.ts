import { existsSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf, quote, suggest } from '../io/input-error.js';
import { BUILT_IN } from './built-in.js';
import { whereThrown } from './guest/guard.js';
import { hostPolicy } from './guest/host.js';
import type { PolicyDefinition, RunContext, RunningPolicy } from './policy.js';

/** Never add to these: a user's policy may already bear the name of a later built-in one, and then takes its place. */
const RESERVED_NAMES: readonly string[] = [
  'abs',
  'abs-plus',
  'no-sharing',
  'equal-split',
  'proportional-fair',
  'max-rate',
  'fixed-sharing',
  'online-dynamic',
  'static',
  'dynamic',
];

const registered = new Map<string, PolicyDefinition>();

/** A built-in or registered policy by its name, or a definition. */
export type PolicyChoice = string | PolicyDefinition;

export function policyNames(): string[] {
  return [...new Set([...BUILT_IN.keys(), ...registered.keys()])];
}

export function policyNameOf(choice: PolicyChoice): string {
  return typeof choice === 'string' ? choice : choice.name;
}

export function isBuiltInPolicy(choice: PolicyChoice): boolean {
  return typeof choice === 'string' && BUILT_IN.has(choice) && !registered.has(choice);
}

function checkDefinition(definition: PolicyDefinition, origin: string): PolicyDefinition {
  if (typeof definition?.create !== 'function' || typeof definition.name !== 'string' || definition.name === '') {
    throw new InputError(
      `${origin}: is not a policy. Give { name, create(context) }, as the default export of a file; see docs/policies.md.`,
    );
  }
  if (RESERVED_NAMES.includes(definition.name)) {
    throw new InputError(
      `${origin}: the name ${quote(definition.name)} belongs to a built-in policy or optimum. Choose another.`,
    );
  }
  return definition;
}

/** Makes a policy known by its name to `simulate`, `compare` and `validate` in this thread. */
export function registerPolicy(definition: PolicyDefinition): void {
  registered.set(checkDefinition(definition, 'registerPolicy').name, definition);
}

export function isPolicyFile(text: string): boolean {
  return !registered.has(text) && /[/\\]|\.(?:[cm]?[jt]s|py)$/.test(text);
}

function mendFor(path: string, error: unknown): string {
  if (/\.[cm]?ts$/.test(path)) return 'Compile it to JavaScript first';
  if ((error as NodeJS.ErrnoException)?.code === 'ERR_MODULE_NOT_FOUND')
    return 'Install what it imports in the project that holds it';
  if (!(error instanceof SyntaxError)) return 'Mend it';
  return /\b(?:export|import)\b/.test(error.message) && !path.endsWith('.mjs')
    ? 'Name an ES module .mjs'
    : `For the line, run: node --check ${path}`;
}

/** Imports a policy file, and so runs its code. Its name is the file's unless it gives one. */
export async function loadPolicy(path: string): Promise<PolicyDefinition> {
  if (!existsSync(path)) throw new InputError(`${path}: no such file. Check the path of the policy.`);
  const external = (await import('./external/external-policy.js')).loadExternalPolicy(path);
  if (external) return checkDefinition(external, path);
  let exported: PolicyDefinition | PolicyDefinition['create'];
  try {
    const module = await import(pathToFileURL(resolve(path)).href);
    exported = module.default ?? module;
  } catch (error) {
    const mend = mendFor(path, error);
    throw new InputError(
      `${path}: cannot be loaded${whereThrown(error)}: ${messageOf(error).split('\n')[0]}. ${mend}.`,
    );
  }
  const { name } = parse(path);
  if (typeof exported === 'function') return checkDefinition({ name, create: exported }, path);
  return checkDefinition(
    {
      name: exported.name ?? name,
      declaredSettings: exported.declaredSettings,
      create: exported.create?.bind(exported),
    },
    path,
  );
}

/** A name stays a name, once it is known to exist; a path is loaded. */
export async function resolvePolicy(text: string): Promise<PolicyChoice> {
  if (isPolicyFile(text)) return loadPolicy(text);
  checkPolicy(text);
  return text;
}

export function checkPolicy(choice: PolicyChoice): void {
  if (typeof choice !== 'string') checkDefinition(choice, 'policy');
  else if (!policyNames().includes(choice)) {
    throw new InputError(
      `Unknown policy ${quote(choice)}. ${suggest(choice, policyNames())} For a file of your own, give its path, such as ./mine.mjs.`,
    );
  }
}

export function createPolicy(choice: PolicyChoice, context: RunContext): RunningPolicy {
  checkPolicy(choice);
  if (typeof choice !== 'string') return hostPolicy(choice, context);
  const BuiltIn = registered.has(choice) ? undefined : BUILT_IN.get(choice);
  return BuiltIn ? new BuiltIn(context) : hostPolicy(registered.get(choice) as PolicyDefinition, context);
}
