import { isRecord, type KeyPath } from '../io/documents/document.js';
import { checkDocument } from '../io/documents/schema-check.js';
import { InputError, quote, suggest } from '../io/input-error.js';
import type { PolicySettings } from './built-in-settings.js';
import { settingsSchemaOf } from './built-in-settings.js';
import type { PolicyDefinition } from './policy.js';

type Values = Readonly<Record<string, unknown>>;

/** What is known of a user's policy without its code. */
export type Declaration = Pick<PolicyDefinition, 'name' | 'declaredSettings'>;

/** The scenario's settings, with `changes` over those of the built-in policy `name`. */
export function withBuiltInSettings(
  settings: PolicySettings,
  name: string,
  changes: object,
  place: (path: KeyPath) => string,
): PolicySettings {
  const schema = settingsSchemaOf(name);
  if (schema) {
    const data = { ...(settings[name] as object), ...changes };
    return { ...settings, [name]: checkDocument(schema, { data, place }) };
  }
  const [key] = Object.keys(changes);
  if (key !== undefined) throw new InputError(`${place([key])}: unknown key, as ${name} has no settings. Remove it.`);
  return settings;
}

export function declaredSettingsOf({ declaredSettings }: Declaration): Values | undefined {
  return isRecord(declaredSettings) ? declaredSettings : undefined;
}

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (isRecord(value)) return 'keys with values';
  return { number: 'a number', string: 'text', boolean: 'true or false' }[typeof value as string] ?? 'anything';
}

/** Refuses a value of another kind than its declared default. `path` is where the values were written. */
export function checkKinds(definition: Declaration, values: Values, path: string): void {
  for (const [key, usual] of Object.entries(declaredSettingsOf(definition) ?? {})) {
    if (!Object.hasOwn(values, key) || ['anything', kindOf(values[key])].includes(kindOf(usual))) continue;
    throw new InputError(
      `${path}.${key}: ${quote(values[key])} will not do for the policy ${definition.name}. Give ${kindOf(usual)}, such as ${quote(usual)}.`,
    );
  }
}

/** Refuses a key that none of the policies declares, unless one of them declares nothing and so may read any. */
export function checkClaimed(definitions: readonly Declaration[], values: Values, path: string): void {
  const declared = definitions.map(declaredSettingsOf);
  if (declared.length === 0 || declared.includes(undefined)) return;
  const known = [...new Set(declared.flatMap((settings) => Object.keys(settings ?? {})))];
  const stray = Object.keys(values).find((key) => !known.includes(key));
  if (stray === undefined) return;
  const names = definitions.map(({ name }) => name).join(' or ');
  throw new InputError(`${path}.${stray}: is not a setting of ${names}. ${suggest(stray, known)}`);
}

/** `policies.custom` as one policy sees it: all of it, or just the keys that it declares, with their defaults. */
export function customSettingsFor(definition: Declaration, custom: Values): Values {
  const declared = Object.entries(declaredSettingsOf(definition) ?? custom);
  return Object.fromEntries(declared.map(([key, usual]) => [key, Object.hasOwn(custom, key) ? custom[key] : usual]));
}
