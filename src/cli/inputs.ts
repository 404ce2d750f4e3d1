// Loads the scenario and the policies that a command line names.
import { anyOutputExists, noteInput } from '../io/files/inputs.js';
import type { SCENARIO } from '../library/options.js';
import type { PolicyChoice } from '../policies/registry.js';
import type { Scenario } from '../scenario/scenario.js';
import type { FlagsOf } from './define-command.js';
import { warn } from './output.js';

/** The repeats of `--set`, as the library takes them. */
export async function settingsFrom(assignments: readonly string[] = []): Promise<Record<string, unknown>> {
  const { parseAssignment } = await import('../scenario/loading/overrides.js');
  return Object.fromEntries(assignments.map(parseAssignment));
}

export async function scenarioFrom(source: string, flags: FlagsOf<typeof SCENARIO>): Promise<Scenario> {
  const [{ loadScenario }, set] = await Promise.all([import('../scenario/loading/load.js'), settingsFrom(flags.set)]);
  return loadScenario(source, { ...flags, set, onWarning: warn });
}

/** The policies that these names and paths stand for. If any is a file, the process is first readied for its code. */
export async function loadPolicies(
  names: readonly string[],
  scenario: Scenario,
  timeLimit?: number,
): Promise<PolicyChoice[]> {
  const { fileBehind, resolvePolicies } = await import('../hosts/choices.js');
  const files = names.flatMap((name) => fileBehind(name, scenario) ?? []);
  if (files.length === 0) return resolvePolicies(names, scenario);
  for (const file of files) noteInput(file);
  (await import('./supervise-guests.js')).superviseGuests(timeLimit);
  const noteImports = anyOutputExists() ? (await import('../hosts/reads/recording.js')).followGuestInputs() : undefined;
  const policies = await resolvePolicies(names, scenario);
  noteImports?.();
  return policies;
}
