// A varied setting that nothing reads gives a table of equal rows, which looks like a finding.
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { isLapse, type Run, type Study } from '../experiments/study/study.js';
import { unlessInputError } from '../io/input-error.js';
import type { Scenario } from '../scenario/scenario.js';
import { type Axis, gridSizeOf, valuesAt } from './axes.js';
import type { SweepPlan } from './jobs.js';
import { jobsBySeed } from './jobs.js';

/** The path that only labels rows, so that nothing is expected to read it. */
const LABEL = 'name';

export interface Grid {
  readonly axes: readonly Axis[];
  readonly scenarios: number;
  /** The scenario of that number under any values of the varied paths. */
  resolve(scenario: number, values: readonly unknown[]): Scenario;
}

function isRead(plan: SweepPlan, { axes, scenarios, resolve }: Grid, place: number): boolean {
  const keysAt = (number: number, values: readonly unknown[]): string => {
    const [jobs] = jobsBySeed(plan, { scenario: resolve(number, values), seeds: [1] });
    return jobs.map(({ key }) => key).join();
  };
  const [first, ...rest] = axes.flat()[place].values;
  const other = rest.find((value) => !isDeepStrictEqual(value, first));
  if (other === undefined) return true;
  const size = gridSizeOf(axes);
  for (let index = 0; index < scenarios * size; index++) {
    const [number, values] = [Math.floor(index / size), valuesAt(axes, index)];
    const changed = values.with(place, isDeepStrictEqual(values[place], first) ? other : first);
    // Tied values may be valid only together; and a bad point is reported when the jobs are counted.
    if (unlessInputError(() => keysAt(number, values) !== keysAt(number, changed)) ?? true) return true;
  }
  return false;
}

/** The varied paths that change no job at any point. A job's key covers all that it may read. */
export function unreadPaths(plan: SweepPlan, grid: Grid): string[] {
  return grid.axes.flat().flatMap(({ path }, place) => (path === LABEL || isRead(plan, grid, place) ? [] : [path]));
}

function digestFigures({ rows }: Run): string {
  const figures = JSON.stringify(rows, (key, value) => (/seconds|nanos|Ns$/i.test(key) ? undefined : value));
  return createHash('sha1').update(figures).digest('base64');
}

/**
 * The axes along which no figure changed. Only the results can show this of a setting that a job is given and ignores,
 * as a user's policy may.
 */
export function idleAxes({ axes, parameters, runs }: Study): (readonly string[])[] {
  const suspects = new Set(
    axes
      .filter((paths) => paths.some((path) => path !== LABEL))
      .map((paths) => ({ paths, compared: false, seen: new Map<string, [own: string, figures: string]>() })),
  );
  for (const run of suspects.size > 0 ? runs : []) {
    if (run.rows.some(isLapse)) return [];
    const figures = digestFigures(run);
    for (const suspect of suspects) {
      const [own, others] = [true, false].map((within) =>
        JSON.stringify(run.values.filter((_, place) => suspect.paths.includes(parameters[place]) === within)),
      );
      const key = `${run.seed} ${others} ${run.scenario}`;
      const first = suspect.seen.get(key) ?? [own, figures];
      suspect.seen.set(key, first);
      if (first[1] !== figures) suspects.delete(suspect);
      else if (first[0] !== own) suspect.compared = true;
    }
    if (suspects.size === 0) break;
  }
  return [...suspects].filter(({ compared }) => compared).map(({ paths }) => paths);
}
