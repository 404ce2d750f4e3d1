import { isRecord } from '../io/documents/document.js';
import { InputError, quote, suggest } from '../io/input-error.js';
import { BUILT_IN } from './built-in.js';
import type { PolicyDefinition } from './policy.js';

/** Never add to these: a user's policy may already bear the name of a later built-in one, and then takes its place. */
export const RESERVED_NAMES: readonly string[] = [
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

/** The name of a built-in policy, a registered one or a variant; the path of a file; or a definition. */
export type PolicyChoice = string | PolicyDefinition;

export function policyNames(): string[] {
  return [...new Set([...BUILT_IN.keys(), ...registered.keys()])];
}

export function policyNameOf(choice: PolicyChoice): string {
  return typeof choice === 'string' ? choice : choice.name;
}

export function registeredPolicy(name: string): PolicyDefinition | undefined {
  return registered.get(name);
}

export function isBuiltInPolicy(choice: PolicyChoice): boolean {
  return typeof choice === 'string' && BUILT_IN.has(choice) && !registered.has(choice);
}

export function checkDefinition(definition: PolicyDefinition, origin: string): PolicyDefinition {
  if (typeof definition?.create !== 'function' || typeof definition.name !== 'string' || definition.name === '') {
    throw new InputError(
      `${origin}: is not a policy. Give { name, create(context) }, as the default export of a file; see docs/own-policies.md.`,
    );
  }
  if (RESERVED_NAMES.includes(definition.name)) {
    throw new InputError(
      `${origin}: the name ${quote(definition.name)} belongs to a built-in policy or optimum. Choose another.`,
    );
  }
  try {
    structuredClone(isRecord(definition.declaredSettings) && definition.declaredSettings);
  } catch {
    throw new InputError(`${origin}: declaredSettings holds more than data. Give each setting its default value.`);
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

/** `variants` are the names that the scenario adds. */
export function checkPolicy(choice: PolicyChoice, variants: readonly string[] = []): void {
  const known = [...policyNames(), ...variants];
  if (typeof choice !== 'string') checkDefinition(choice, 'policy');
  else if (known.includes(choice)) return;
  else if (isPolicyFile(choice))
    throw new InputError(
      `simulate cannot wait for the file ${quote(choice)}. Give it await loadPolicy(${quote(choice)}).`,
    );
  else
    throw new InputError(
      `Unknown policy ${quote(choice)}. ${suggest(choice, known)} For a file of your own, give its path, such as ./mine.mjs.`,
    );
}
