import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { sha256 } from '../io/sha256.js';
import { type Scenario, settingsOf } from '../scenario/scenario.js';
import { scenarioSchema } from '../scenario/schema/scenario.js';
import type { Entrants } from './entrants.js';

/** What is needed to compute the job keys of an earlier release. An entry is never changed. */
export interface Release {
  readonly version: string;
  /** Its defaults for the keys that a sweep file leaves out. */
  readonly defaults: { readonly entrants: readonly string[]; readonly gap?: number };
  /** The keys of its scenarios, by the key that holds them. Anything under another key is taken whole. */
  readonly keys: Readonly<Record<string, string>>;
  /** How it hashed policy files, if that differs from this release. */
  readonly sources?: (sources: Entrants['sources']) => Entrants['sources'];
}

/** Newest first. */
export const EARLIER_RELEASES: readonly Release[] = [
  ...['0.3.0', '0.2.0'].map((version) => ({
    version,
    defaults: {
      entrants: ['no-sharing', 'static', 'dynamic', 'static-exact', 'dynamic-exact', 'abs', 'abs-plus', 'abs-exact'],
    },
    keys: {},
  })),
  {
    version: '0.1.0',
    // It knew nothing of declared settings.
    sources: (sources) => new Map([...sources].map(([file, { name }]) => [file, { name, digest: digestSource(file) }])),
    defaults: { entrants: ['no-sharing', 'static', 'dynamic', 'abs', 'abs-plus'], gap: 1e-4 },
    keys: {
      scenario:
        'version name operators regions slotsPerPeriod periodMs periods warmup seed balanceBound quality guarantee policies cells',
      balanceBound: 'default pairs',
      quality: 'model gamma offsetMbps scaleMbps ceiling theta exponent',
      guarantee: 'minQuality missRate alpha',
      policies: 'abs abs-plus fixed-sharing proportional-fair online-dynamic custom',
      abs: 'v stepSize hyperperiod stepDecay initialSharing',
      'abs-plus': 'hyperperiod memory initialSharing',
      'fixed-sharing': 'v sharing',
      'proportional-fair': 'window',
      'online-dynamic': 'v lendingWeight',
      cells: 'operator region clients arrivals channel quality classes traces loadCurve',
      classes: 'name clients quality',
      arrivals:
        'model rate changes values rates leave together peak trough peakHour periodsPerDay file column where timeColumn timeUnit dateOrder startHour',
      channel:
        'model mbps changes values files column unit scale timeColumn timeUnit dateOrder stepSeconds interval probabilities bandwidthMhz meanSnrDb leave together',
    },
  },
];

/** The order of keys is hashed too. In these it varied with the model or the input; elsewhere it is the order listed. */
const IN_OWN_ORDER = ['quality', 'cells', 'arrivals', 'channel'];

function withoutLaterKeys(value: unknown, holder: string, keys: Release['keys']): unknown {
  if (!Object.hasOwn(keys, holder) || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutLaterKeys(item, holder, keys));
  const [known, own] = [keys[holder].split(' '), Object.keys(value)];
  const [order, others] = IN_OWN_ORDER.includes(holder) ? [own, known] : [known, own];
  return Object.fromEntries(
    order
      .filter((key) => others.includes(key))
      .map((key) => [key, withoutLaterKeys((value as Record<string, unknown>)[key], key, keys)]),
  );
}

/**
 * The scenario as an earlier release resolved it; nothing if that release could not have run it. A later key may be
 * dropped only if the schema puts the same value back, so a new key with a default needs no entry anywhere.
 */
export function scenarioIn({ keys }: Release, scenario: Scenario): Scenario | undefined {
  const earlier = withoutLaterKeys(scenario, 'scenario', keys) as Scenario;
  const [then, now] = [earlier, scenario].map((each) => scenarioSchema.safeParse(settingsOf(each)));
  return then.success && isDeepStrictEqual(then.data, now.data) ? earlier : undefined;
}

/** The hash that 0.1.0 took of a policy file, the local files that it names, and they in turn. */
function digestSource(file: string): string {
  const sources: string[] = [];
  const files = new Set([resolve(file)]);
  for (const path of files) {
    const source = readFileSync(path, 'utf8');
    sources.push(`${source.length}:${source}`);
    for (const [, relative] of source.matchAll(/["'`](\.\.?\/[^"'`\n]+)["'`]/g)) {
      const found = ['', '.js', '.cjs', '.json']
        .map((ending) => resolve(dirname(path), relative + ending))
        .find((each) => existsSync(each) && statSync(each).isFile());
      if (found) files.add(found);
    }
  }
  return sha256(sources);
}
