import type { PolicyDefinition } from '../../policies/policy.js';
import type { PolicyChoice } from '../../policies/registry.js';

/** Where a loaded policy came from, so that it can be loaded again. */
export interface Origin {
  /** Absolute. */
  readonly file: string;
  /** The settings of a variant. */
  readonly changes?: Readonly<Record<string, unknown>>;
  /** Reserves its code for one run; false if that code may hold another run's state. */
  claim(): boolean;
}

/** Keyed by `create`, which stays the same when a definition is copied under another name. */
const origins = new WeakMap<PolicyDefinition['create'], Origin>();

export function originOf(choice: PolicyChoice): Origin | undefined {
  return typeof choice === 'string' ? undefined : origins.get(choice?.create);
}

export function withOrigin(definition: PolicyDefinition, origin: Origin | undefined): PolicyDefinition {
  if (origin) origins.set(definition.create, origin);
  return definition;
}
