import { isRecord } from '../io/documents/document.js';
import { BUILT_IN } from './built-in.js';
import type { PolicySettings } from './built-in-settings.js';

/** An entry of the scenario's `policies` that gives a name to another policy under settings of its own. */
export interface Variant {
  /** A built-in or registered policy, another variant, or a file. */
  readonly from: string;
  readonly [setting: string]: unknown;
}

/** A variant followed down to the policy or file that it rests on. */
export interface Lineage {
  readonly root: string;
  readonly changes: Readonly<Record<string, unknown>>;
}

export function isVariantName(name: string): boolean {
  return name !== 'custom' && !BUILT_IN.has(name);
}

export function variantsIn(settings: PolicySettings): Map<string, Variant> {
  return new Map(Object.entries(settings).filter(([name]) => isVariantName(name)) as [string, Variant][]);
}

/** What a policy is shown of the settings: another's variant is nothing to it. */
export function withoutVariants(settings: PolicySettings): PolicySettings {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !isVariantName(name))) as PolicySettings;
}

/** Nothing if `name` is no variant. In a loop, which a checked scenario does not have, the root is a variant. */
export function lineageOf(name: string, settings: PolicySettings): Lineage | undefined {
  const passed = new Set<string>();
  let lineage: Lineage = { root: name, changes: {} };
  while (isVariantName(lineage.root) && isRecord(settings[lineage.root]) && !passed.has(lineage.root)) {
    if (!Object.hasOwn(settings, lineage.root)) break;
    passed.add(lineage.root);
    const { from, ...own } = settings[lineage.root] as Variant;
    lineage = { root: from, changes: { ...own, ...lineage.changes } };
  }
  return passed.size > 0 ? lineage : undefined;
}
