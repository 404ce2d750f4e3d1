import { dirname, parse } from 'node:path';
import { checkedGuarantee, JSLP_STAND_IN, type JudgedGuarantee } from '../experiments/rows/optima.js';
import { documentOf, type KeyPath, readDocument, type SourceDocument } from '../io/documents/document.js';
import { checkDocument, faultAt } from '../io/documents/schema-check.js';
import type { Warn } from '../io/files/read-text.js';
import { withoutRepeats } from '../io/files/read-text.js';
import { isInputError } from '../io/input-error.js';
import { grouped, LIMITS } from '../io/limits.js';
import { ScenarioSource } from '../scenario/loading/load.js';
import type { Override } from '../scenario/loading/overrides.js';
import type { Scenario } from '../scenario/scenario.js';
import type { ScenarioInput } from '../scenario/schema/scenario.js';
import { axesOf, gridSizeOf, valuesAt } from './axes.js';
import { entrantsOf } from './entrants.js';
import { hyperperiodWarnings } from './hyperperiod-warnings.js';
import type { Point, SweepPlan } from './jobs.js';
import { type CheckedSweep, type SweepInput, sweepSchema } from './schema.js';
import { unreadPaths } from './unread.js';

function seedsOf({ seeds }: CheckedSweep, document: SourceDocument): number[] | undefined {
  if (typeof seeds === 'number') return Array.from({ length: seeds }, (_, index) => index + 1);
  if (seeds && new Set(seeds).size < seeds.length)
    throw faultAt(document, ['seeds'], 'lists a seed twice, which would narrow the intervals falsely. Remove one.');
  return seeds;
}

/**
 * Reads a sweep file, or an object of the same form. Paths in a file are relative to it. `guarantee` replaces its own, and
 * `origin` names an object in messages.
 */
export async function planSweep(
  source: string | SweepInput,
  onWarning: Warn = () => {},
  guarantee?: JudgedGuarantee,
  origin = 'sweep',
): Promise<SweepPlan> {
  const warn = withoutRepeats(onWarning, 100);
  const fromFile = typeof source === 'string';
  const document = fromFile ? readDocument(source, warn) : documentOf(source, origin);
  const folder = fromFile ? dirname(source) : '.';
  const sweep = checkDocument(sweepSchema, document);
  if (sweep.scenario && sweep.scenarios)
    throw faultAt(document, ['scenarios'], 'is another name for scenario. Give only one of them.');
  if (sweep.solver === 'jslp' && sweep.optima.some((name) => name.endsWith('-exact')))
    warn(`${document.place(['solver'])}: ${JSLP_STAND_IN}`);
  const named = [sweep.scenario ?? sweep.scenarios ?? 'paper'].flat();
  const axes = axesOf(sweep, document);
  const seeds = seedsOf(sweep, document);
  const gridSize = gridSizeOf(axes);
  const jobs = named.length * gridSize * (seeds?.length ?? 1) * (new Set(sweep.optima).size + sweep.policies.length);
  if (jobs > LIMITS.sweepJobs)
    throw faultAt(
      document,
      [],
      `the grid has ${grouped(jobs)} jobs, above the limit of ${grouped(LIMITS.sweepJobs)}. Vary less, or split it.`,
    );
  const sources = named.map((each) => {
    try {
      return new ScenarioSource(each as string | ScenarioInput, folder, warn);
    } catch (error) {
      throw isInputError(error)
        ? faultAt(document, [sweep.scenarios ? 'scenarios' : 'scenario'], error.message)
        : error;
    }
  });
  const originOf = (place: KeyPath): string => document.place(place).replace(/: (vary|tie|set)\b.*/s, ' ($1)');
  const fixed: Override[] = Object.entries(sweep.set).map(([path, value]) => ({
    path,
    value,
    origin: originOf(['set', path]),
  }));
  const varied = axes.flat().map(({ path, place }) => ({ path, origin: originOf(place) }));
  const resolve = (number: number, values: readonly unknown[]): Scenario =>
    sources[number].resolve([...fixed, ...varied.map((each, place) => ({ ...each, value: values[place] }))]);
  function* points(): Generator<Point> {
    for (let index = 0; index < sources.length * gridSize; index++) {
      const values = valuesAt(axes, index);
      const scenario = resolve(Math.floor(index / gridSize), values);
      yield { index, scenario, values, seeds: seeds ?? [scenario.seed], first: index % gridSize === 0 };
    }
  }
  function* scenarios(): Generator<Scenario> {
    for (const { scenario } of points()) yield scenario;
  }
  const entered = await entrantsOf(sweep, scenarios, folder, document);
  const { gap, method, solver, timeLimit, matched } = sweep;
  const written = document.data as SweepInput;
  const plan: SweepPlan = {
    name: sweep.name ?? (fromFile ? parse(source).name : 'sweep'),
    axes: axes.map((axis) => axis.map(({ path }) => path)),
    unread: [],
    ...entered,
    settings: { gap, method, solver, timeLimit, matched, guarantee: checkedGuarantee(guarantee ?? sweep.guarantee) },
    inRelease(this: SweepPlan, release) {
      const { defaults } = release;
      return {
        ...this,
        release,
        sources: release.sources?.(entered.sources) ?? entered.sources,
        entrants: entered.entrants.filter(
          ({ kind, name }) => written[kind === 'optimum' ? 'optima' : 'policies'] || defaults.entrants.includes(name),
        ),
        settings: { ...this.settings, gap: gap ?? defaults.gap },
      };
    },
    points,
  };
  for (const [place, message] of hyperperiodWarnings(axes, entered.entrants, resolve(0, valuesAt(axes, 0))))
    warn(`${document.place(place)}: ${message}`);
  const unread = unreadPaths(plan, { axes, scenarios: sources.length, resolve });
  for (const { path, place } of axes.flat())
    if (unread.includes(path))
      warn(
        `${document.place(place)}: nothing in this sweep reads it, so its values all give the same rows. Check that its policy is under policies, and that no other setting takes its place.`,
      );
  return { ...plan, unread };
}
