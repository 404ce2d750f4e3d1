import { isPeriodic, type JudgedGuarantee } from '../experiments/rows/optima.js';
import type { Row } from '../experiments/rows/rows.js';
import type { Lapse } from '../experiments/study/study.js';
import { builtInBehind, fileBehind } from '../hosts/choices.js';
import type { Reads } from '../hosts/reads/record.js';
import { messageOf } from '../io/input-error.js';
import { PACKAGE_VERSION } from '../io/package-files.js';
import { sha256 } from '../io/sha256.js';
import type { SolverOptions } from '../optimum/solve.js';
import { customSettingsFor } from '../policies/settings.js';
import { lineageOf, withoutVariants } from '../policies/variants.js';
import { contentOf, type Scenario } from '../scenario/scenario.js';
import type { Entrant, Entrants, PolicySource } from './entrants.js';
import type { Release } from './releases.js';
import { scenarioIn } from './releases.js';

export interface Point {
  readonly index: number;
  readonly scenario: Scenario;
  readonly values: readonly unknown[];
  readonly seeds: readonly number[];
  /** Whether it is its scenario's first point. */
  readonly first: boolean;
}

export interface SweepPlan extends Entrants {
  readonly name: string;
  /** Paths that advance together share an axis. */
  readonly axes: readonly (readonly string[])[];
  /** The varied paths that no job reads. */
  readonly unread: readonly string[];
  readonly settings: SolverOptions & { readonly matched: boolean; readonly guarantee: JudgedGuarantee };
  /** For an earlier release's jobs, which can be gathered but not run: that release, and its libraries' versions. */
  readonly release?: Release;
  readonly software?: Readonly<Record<string, string>>;
  /** The same sweep file as an earlier release read it. */
  inRelease(release: Release): SweepPlan;
  /** Made one at a time, so that a large grid takes no memory. */
  points(): Generator<Point>;
}

export interface Job {
  /** A hash of all that its result is known to depend on. Jobs with the same key are run once. */
  readonly key: string;
  readonly scenario: Scenario;
  readonly entrant: Entrant;
  readonly settings: SweepPlan['settings'];
  /** The user's policy file that it plays. What that reads is known only once it has run, and is stored with the job. */
  readonly file?: string;
}

export interface JobResult {
  readonly row: Row | Lapse;
  readonly reads?: Reads;
  /** Set if the thread must not be reused, since another job would share state with this one. */
  readonly spent?: boolean;
}

export function failureOf({ entrant: { name, kind } }: Job, error: unknown): Lapse {
  return { name, kind, status: 'failed', error: messageOf(error).slice(0, 1000) };
}

function hashOf(value: unknown): string {
  return sha256(JSON.stringify(value));
}

/** The scenario without its name, seed and policy settings, and with its files' contents in place of their paths. */
function digestProblem({ name: _name, seed: _seed, policies: _policies, cells, ...rules }: Scenario): string {
  return hashOf([rules, cells.map(contentOf)]);
}

/** Only the settings that a policy is shown, so that changing another's reruns nothing of its. */
function policyRead(name: string, { policies }: Scenario, isVariant: boolean, source?: PolicySource): unknown[] {
  const { hyperperiod } = policies.abs;
  if (source) {
    const changes = isVariant ? lineageOf(name, policies)?.changes : undefined;
    const custom = customSettingsFor(source, { ...policies.custom, ...changes });
    return [source.digest, { ...withoutVariants(policies), custom }, hyperperiod];
  }
  const { root, settings } = builtInBehind(name, policies);
  return [root === name ? undefined : root, settings[root], settings.abs.hyperperiod];
}

function settingsRead(
  { entrant, file, settings }: Omit<Job, 'key' | 'scenario'>,
  scenario: Scenario,
  { sources }: SweepPlan,
): unknown {
  const { gap, method, solver, matched, guarantee } = settings;
  const solving = { gap, method, solver };
  if (isPeriodic(entrant)) return [solving, scenario.policies.abs.hyperperiod];
  if (entrant.kind === 'optimum') return solving;
  const matching = guarantee === 'hinge' ? solving : { ...solving, guarantee };
  const source = file === undefined ? undefined : sources.get(file);
  return [...policyRead(entrant.name, scenario, !entrant.file, source), matched && matching];
}

/** For each seed of a point, its jobs in the order of the plan's entrants. */
export function* jobsBySeed(plan: SweepPlan, point: Pick<Point, 'scenario' | 'seeds'>): Generator<Job[]> {
  const { entrants, settings, release } = plan;
  const hashed = release ? scenarioIn(release, point.scenario) : point.scenario;
  // A point that the release could not have run gets keys that no job has.
  const problem = hashed && digestProblem(hashed);
  const parts = entrants.map((entrant) => {
    const file = entrant.kind === 'policy' ? (entrant.file ?? fileBehind(entrant.name, point.scenario)) : undefined;
    const part = { entrant, settings, file };
    return { part, read: settingsRead(part, hashed ?? point.scenario, plan) };
  });
  for (const seed of point.seeds) {
    const scenario = { ...point.scenario, seed };
    yield parts.map(({ part, read }) => {
      const inputs = [release?.version ?? PACKAGE_VERSION, problem, seed, part.entrant.kind, part.entrant.name, read];
      return { key: hashOf(inputs).slice(0, 32), scenario, ...part };
    });
  }
}

export function* jobsOf(plan: SweepPlan): Generator<Job> {
  for (const point of plan.points()) for (const jobs of jobsBySeed(plan, point)) yield* jobs;
}

/** One of `count` parts of a sweep, numbered from 1; 0 is another name for the last. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Jobs are divided by key, so a job that several points share falls to one shard, and shards need not communicate. */
export function isInShard({ key }: Job, shard: Shard | undefined): boolean {
  return !shard || Number.parseInt(key.slice(0, 12), 16) % shard.count === shard.index % shard.count;
}
