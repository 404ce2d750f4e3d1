import { createHash } from 'node:crypto';
import { PACKAGE_VERSION } from '../io/package-files.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Entrant, Point, SweepPlan } from './plan.js';
import { scenarioIn } from './releases.js';

export interface Job {
  /** A hash of all that its result depends on. Jobs with the same key are run once. */
  readonly key: string;
  readonly scenario: Scenario;
  readonly entrant: Entrant;
  readonly settings: SweepPlan['settings'];
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** The scenario without its name, seed and policy settings, and with its files' contents in place of their paths. */
function digestProblem({ name: _name, seed: _seed, policies: _policies, cells, ...rules }: Scenario): string {
  const described = cells.map(({ traces, loadCurve, channel, arrivals, ...cell }) => ({
    ...cell,
    channel: traces ? { traces: traces.map(({ digest }) => digest), changes: channel.changes } : channel,
    arrivals: loadCurve ? { ...arrivals, file: loadCurve.digest } : arrivals,
  }));
  return hashOf([rules, described]);
}

/** Only the settings that the entrant reads, so that changing another's reruns nothing of its. */
function settingsRead(
  entrant: Entrant,
  { policies }: Scenario,
  { gap, method, solver, matched, guarantee }: SweepPlan['settings'],
): unknown {
  const solving = { gap, method, solver };
  if (entrant.kind === 'optimum') return solving;
  const own = entrant.sourceDigest ? policies : (policies as Record<string, unknown>)[entrant.name];
  const matching = guarantee === 'hinge' ? solving : { ...solving, guarantee };
  return [entrant.sourceDigest, own, policies.abs.hyperperiod, matched && matching];
}

/** For each seed of a point, its jobs in the order of the plan's entrants. */
export function* jobsBySeed({ entrants, settings, release }: SweepPlan, point: Point): Generator<Job[]> {
  const hashed = release ? scenarioIn(release, point.scenario) : point.scenario;
  // A point that the release could not have run gets keys that no job has.
  const problem = hashed && digestProblem(hashed);
  for (const seed of point.seeds) {
    const scenario = { ...point.scenario, seed };
    yield entrants.map((entrant) => {
      const inputs = [
        release?.version ?? PACKAGE_VERSION,
        problem,
        seed,
        entrant.kind,
        entrant.name,
        settingsRead(entrant, hashed ?? scenario, settings),
      ];
      return { key: hashOf(inputs).slice(0, 32), scenario, entrant, settings };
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

/** By key, so that a job which several points share falls to one shard, and no shard needs to hear from another. */
export function isInShard({ key }: Job, shard: Shard | undefined): boolean {
  return !shard || Number.parseInt(key.slice(0, 12), 16) % shard.count === shard.index % shard.count;
}
