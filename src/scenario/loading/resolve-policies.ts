import type { SourceDocument } from '../../io/documents/document.js';
import { faultAt } from '../../io/documents/schema-check.js';
import { quote, suggest } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import type { Network } from '../../model/network.js';
import type { PolicySettings } from '../../policies/built-in-settings.js';
import { isPolicyFile, policyNames, RESERVED_NAMES, registeredPolicy } from '../../policies/registry.js';
import { withBuiltInSettings } from '../../policies/settings.js';
import { type Lineage, lineageOf, variantsIn } from '../../policies/variants.js';
import type { Scenario } from '../scenario.js';
import type { Resolving } from './cell-entries.js';
import { checkedSharing } from './sharing-input.js';

/** The settings with each variant's file found from the scenario's folder, so that they hold wherever they are used. */
export function resolvePolicyFiles(settings: PolicySettings, { files }: Resolving): PolicySettings {
  const located = [...variantsIn(settings)]
    .filter(([, { from }]) => isPolicyFile(from))
    .map(([name, variant]) => [name, { ...variant, from: files.locate(variant.from) }]);
  return { ...settings, ...Object.fromEntries(located) };
}

function checkVariant(name: string, settings: PolicySettings, document: SourceDocument): void {
  const variants = variantsIn(settings);
  const fault = (message: string, ...key: string[]): Error => faultAt(document, ['policies', name, ...key], message);
  if ([...RESERVED_NAMES, 'static-exact', 'dynamic-exact'].includes(name))
    throw fault('is the name of an optimum. Choose another.');
  if (name.trim() !== name || /^$|,/.test(name) || isPolicyFile(name))
    throw fault('could not be given to --policy. Choose a name with no comma, slash, outer space or ending of a file.');
  const from = variants.get(name)?.from as string;
  const known = [...policyNames(), ...variants.keys()];
  if (!known.includes(from) && !isPolicyFile(from))
    throw fault(
      `${quote(from)} is not a policy. ${suggest(from, known)} For a file, give its path, such as ./mine.mjs.`,
      'from',
    );
  if (variants.has(lineageOf(name, settings)?.root as string))
    throw fault('leads round in a circle. Start from a built-in policy or a file.', 'from');
}

/** Checks what the schema cannot of the built-in policy `root`, whose settings were written under `name`. */
function checkAgainstNetwork(
  name: string,
  root: string,
  { cells, periods, policies }: Scenario,
  network: Network,
  document: SourceDocument,
): void {
  for (const [key, value] of Object.entries(policies[root] ?? {}))
    if (/sharing$/i.test(key) && value) checkedSharing(network, value, document.place(['policies', name, key]));
  const remembered = cells.length * Math.min(periods, policies['abs-plus'].memory);
  const most = LIMITS.rememberedCellPeriods;
  if (root !== 'abs-plus' || remembered <= most) return;
  throw faultAt(
    document,
    ['policies', name, 'memory'],
    `cells × remembered periods is ${grouped(remembered)}, and abs-plus holds at most ${grouped(most)}. Give a memory of at most ${Math.floor(most / cells.length)}.`,
  );
}

/** A variant of a user's policy has its settings checked when it is played, since only that runs the user's code. */
export function checkPolicySettings(scenario: Scenario, network: Network, document: SourceDocument): void {
  const settings = scenario.policies;
  const variants = [...variantsIn(settings).keys()];
  for (const name of variants) checkVariant(name, settings, document);
  for (const name of Object.keys(settings))
    if (name !== 'custom' && !variants.includes(name)) checkAgainstNetwork(name, name, scenario, network, document);
  for (const name of variants) {
    const { root, changes } = lineageOf(name, settings) as Lineage;
    if (isPolicyFile(root) || registeredPolicy(root)) continue;
    const policies = withBuiltInSettings(settings, root, changes, (path) =>
      document.place(['policies', name, ...path]),
    );
    checkAgainstNetwork(name, root, { ...scenario, policies }, network, document);
  }
}
