import { InputError, quote } from '../io/input-error.js';
import type { PolicySettings, Scenario } from '../scenario/scenario.js';
import { BUILT_IN, type BuiltInClass } from './built-in.js';
import { hostPolicy } from './guest/host.js';
import type { PolicyDefinition, RunContext, RunningPolicy } from './policy.js';
import { checkPolicy, isPolicyFile, type PolicyChoice, policyNameOf, registeredPolicy } from './registry.js';
import { checkClaimed, checkKinds, withBuiltInSettings } from './settings.js';
import { lineageOf, variantsIn } from './variants.js';

/** A user's policy under another name, with `changes` over `policies.custom`. */
export function variantOf(
  name: string,
  base: PolicyDefinition,
  changes: Readonly<Record<string, unknown>>,
): PolicyDefinition {
  checkClaimed([base], changes, `policies.${name}`);
  checkKinds(base, changes, `policies.${name}`);
  return {
    name,
    declaredSettings: base.declaredSettings,
    create(context) {
      const custom = { ...context.settings.custom, ...structuredClone(changes) };
      return base.create({ ...context, settings: { ...context.settings, custom } });
    },
  };
}

/** The user's code behind a choice; nothing for a built-in policy or a variant of one. */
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

/** The policies of one run, checked, and with their files loaded. */
export async function resolvePolicies(policies: readonly PolicyChoice[], scenario: Scenario): Promise<PolicyChoice[]> {
  const resolved: PolicyChoice[] = [];
  for (const choice of policies)
    resolved.push(
      typeof choice === 'string' && fileBehind(choice, scenario) ? await loadPolicy(choice, scenario) : choice,
    );
  checkPolicies(resolved, scenario.policies);
  return resolved;
}

/** The built-in policy that a name stands for, and the scenario's settings as it is to see them. */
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
