import { InputError, quote } from '../io/input-error.js';
import { BUILT_IN, type BuiltInClass } from '../policies/built-in.js';
import type { PolicySettings } from '../policies/built-in-settings.js';
import type { PolicyDefinition, RunContext, RunningPolicy } from '../policies/policy.js';
import { checkPolicy, isPolicyFile, type PolicyChoice, policyNameOf, registeredPolicy } from '../policies/registry.js';
import {
  checkClaimed,
  checkKinds,
  type Declaration,
  declaredSettingsOf,
  withBuiltInSettings,
} from '../policies/settings.js';
import { lineageOf, variantsIn } from '../policies/variants.js';
import type { Scenario } from '../scenario/scenario.js';
import { isThreadSpent } from './files/code-copy.js';
import { distinctNames } from './files/names.js';
import { type Origin, originOf, withOrigin } from './files/origins.js';
import { hostPolicy } from './guest/host.js';

/** A user's policy under another name, with `changes` over `policies.custom`. */
function variantOf(name: string, base: PolicyDefinition, changes: Readonly<Record<string, unknown>>): PolicyDefinition {
  checkClaimed([base], changes, `policies.${name}`);
  checkKinds(base, changes, `policies.${name}`);
  const variant: PolicyDefinition = {
    name,
    declaredSettings: base.declaredSettings,
    create(context) {
      const custom = { ...context.settings.custom, ...structuredClone(changes) };
      return base.create({ ...context, settings: { ...context.settings, custom } });
    },
  };
  const origin = originOf(base);
  return withOrigin(variant, origin && { ...origin, changes: { ...origin.changes, ...changes } });
}

/** The definition of a user's policy; undefined for a built-in policy or a variant of one. */
function definitionOf(choice: PolicyChoice, settings: PolicySettings): PolicyDefinition | undefined {
  checkPolicy(choice, [...variantsIn(settings).keys()]);
  if (typeof choice !== 'string') return choice;
  const lineage = lineageOf(choice, settings);
  if (!lineage) return registeredPolicy(choice);
  if (isPolicyFile(lineage.root))
    throw new InputError(
      `The policy ${quote(choice)} is a variant of a file, which simulate cannot wait for. Give it await loadPolicy(${quote(choice)}, scenario).`,
    );
  const base = registeredPolicy(lineage.root);
  if (!base) checkPolicy(lineage.root);
  return base && variantOf(choice, base, lineage.changes);
}

export function isUsersPolicy(choice: PolicyChoice, settings: PolicySettings): boolean {
  return definitionOf(choice, settings) !== undefined;
}

/** Imports a policy file, and so runs its code. With a scenario, it also takes the name of a variant of a file. */
export async function loadPolicy(path: string, scenario?: Scenario): Promise<PolicyDefinition> {
  const { loadPolicyFile } = await import('./files/load-policy.js');
  const lineage = scenario?.policies && lineageOf(path, scenario.policies);
  if (!lineage) return loadPolicyFile(path);
  if (!isPolicyFile(lineage.root))
    throw new InputError(`loadPolicy: ${quote(path)} rests on no file. Use the name itself as the policy.`);
  return variantOf(path, await loadPolicyFile(lineage.root), lineage.changes);
}

/** All that another thread needs to load a policy again. */
export type Recipe = Declaration & Pick<Origin, 'file' | 'changes'>;

export function recipeOf(choice: PolicyChoice): Recipe {
  const [{ name, declaredSettings }, { file, changes }] = [choice as PolicyDefinition, originOf(choice) as Origin];
  return { name, declaredSettings: declaredSettingsOf({ name, declaredSettings }), file, changes };
}

export async function loadAgain({ name, declaredSettings, file, changes }: Recipe): Promise<PolicyDefinition> {
  const loaded = { ...(await loadPolicy(file)), name, declaredSettings };
  return changes ? variantOf(name, loaded, changes) : loaded;
}

/** The policy with fresh state, reloading its file if need be; undefined if that takes a new thread. */
export async function unplayed(choice: PolicyChoice): Promise<PolicyChoice | undefined> {
  if (originOf(choice)?.claim() ?? true) return choice;
  if (isThreadSpent()) return undefined;
  const again = await loadAgain(recipeOf(choice));
  return originOf(again)?.claim() ? again : undefined;
}

/** The file that playing this name or path in the scenario would load. */
export function fileBehind(text: string, { policies }: Scenario): string | undefined {
  const root = lineageOf(text, policies)?.root ?? text;
  return isPolicyFile(root) ? root : undefined;
}

/** Refuses unknown or repeated policies, and settings under `custom` that are wrong for all of them. */
export function checkPolicies(policies: readonly PolicyChoice[], settings: PolicySettings): void {
  const definitions = policies.flatMap((choice) => definitionOf(choice, settings) ?? []);
  const names = policies.map(policyNameOf);
  const repeated = names.find((name, place) => names.indexOf(name) < place);
  if (repeated !== undefined)
    throw new InputError(`The policy ${quote(repeated)} is named twice. Remove or rename one.`);
  checkClaimed(definitions, settings.custom, 'policies.custom');
  for (const definition of definitions) checkKinds(definition, settings.custom, 'policies.custom');
}

function namedApart(policies: readonly PolicyChoice[]): PolicyChoice[] {
  const listed = policies.map((choice) => {
    const origin = originOf(choice);
    // A variant keeps the name that the user gave it. A choice that is not a policy is refused later.
    return { name: choice && policyNameOf(choice), file: origin?.changes ? undefined : origin?.file };
  });
  return distinctNames(listed).map((name, place) =>
    name === listed[place].name ? policies[place] : { ...(policies[place] as PolicyDefinition), name },
  );
}

/** The policies of one run, checked, and with their files loaded. */
export async function resolvePolicies(policies: readonly PolicyChoice[], scenario: Scenario): Promise<PolicyChoice[]> {
  const resolved: PolicyChoice[] = [];
  for (const choice of policies)
    resolved.push(
      typeof choice === 'string' && fileBehind(choice, scenario) ? await loadPolicy(choice, scenario) : choice,
    );
  const named = namedApart(resolved);
  checkPolicies(named, scenario.policies);
  return named;
}

/** The built-in policy that a name or variant refers to, and the settings with the variant's changes applied. */
export function builtInBehind(name: string, settings: PolicySettings): { root: string; settings: PolicySettings } {
  const lineage = lineageOf(name, settings);
  if (!lineage) return { root: name, settings };
  const { root, changes } = lineage;
  return {
    root,
    settings: withBuiltInSettings(settings, root, changes, (path) => ['policies', name, ...path].join('.')),
  };
}

export function createPolicy(choice: PolicyChoice, context: RunContext): RunningPolicy {
  const definition = definitionOf(choice, context.settings);
  if (definition) return hostPolicy(definition, context);
  const { root, settings } = builtInBehind(choice as string, context.settings);
  return new (BUILT_IN.get(root) as BuiltInClass)({ ...context, settings });
}
