import { SUITE_OPTIMA } from '../experiments/ranking/score.js';
import { type SuiteStandings, standingsOf } from '../experiments/ranking/standings.js';
import { InputError, quote } from '../io/input-error.js';
import { BUILT_IN } from '../policies/built-in.js';
import type { SweepInput } from '../sweep/schema.js';
import { openStudy } from '../sweep/stored-study.js';
import { type SweepOptions, type SweepResult, sweep } from '../sweep/sweep.js';
import { STANDARD_SUITE, type SuiteDefinition, TUNED_ABS } from './definition.js';

export interface SuiteOptions extends Omit<SweepOptions, 'guarantee' | 'tables' | 'latex'> {
  /** Names, variants or paths of files. By default, every built-in policy and `abs-tuned`. */
  readonly policies?: readonly string[];
  /** Policies' settings and variants by path, such as `{ 'policies.custom.momentum': 0.5 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Seconds for each job. */
  readonly timeLimit?: number;
}

/** Its lists are empty until every job has been tried and every optimum is there. */
export interface SuiteResult extends SuiteStandings {
  readonly jobs: SweepResult;
}

function sweepOf(
  { name, entries, seeds }: SuiteDefinition,
  { policies, set = {}, timeLimit }: SuiteOptions,
): SweepInput {
  const outside = Object.keys(set).find((path) => !path.startsWith('policies.'));
  if (outside !== undefined)
    throw new InputError(
      `--set: ${quote(outside)} would change the suite, whose scenarios are fixed. Set only keys under policies, or run compare ${name}/${entries[0].scenario.name} with it.`,
    );
  return {
    name,
    scenarios: entries.map(({ scenario }) => scenario),
    seeds: [...seeds],
    policies: [...(policies ?? [...BUILT_IN.keys(), TUNED_ABS.name])],
    optima: [...SUITE_OPTIMA],
    set: { [`policies.${TUNED_ABS.name}`]: TUNED_ABS.variant, ...set },
    guarantee: 'exact',
    timeLimit,
  };
}

export async function runSuite(definition: SuiteDefinition, options: SuiteOptions): Promise<SuiteResult> {
  const jobs = await sweep(sweepOf(definition, options), options, 'suite');
  const study = jobs.outcomes?.missing === 0 ? openStudy(options.out) : undefined;
  return {
    version: 1,
    suite: definition.name,
    seeds: definition.seeds,
    ...((study && standingsOf(study, definition.entries)) ?? { scenarios: [], ranking: [] }),
    set: options.set ?? {},
    jobs,
    ...(study && { software: study.software, machines: study.machines }),
  };
}

/** Plays policies through the standard suite and ranks them. What `out` already holds is not run again. */
export function suite(options: SuiteOptions): Promise<SuiteResult> {
  return runSuite(STANDARD_SUITE, options);
}
