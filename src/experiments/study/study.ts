import { type Machine, softwareVersions, thisMachine } from '../../io/process/machine.js';
import type { Status } from '../../optimum/proof/bracket.js';
import { type Scenario, settingsOf } from '../../scenario/scenario.js';
import type { Comparison } from '../compare/compare.js';
import type { JudgedGuarantee } from '../rows/optima.js';
import type { Row } from '../rows/rows.js';

/** Stands in the place of a row whose job failed, timed out or was not run. */
export interface Lapse {
  readonly name: string;
  readonly kind: Row['kind'];
  readonly status: 'failed' | 'timeout' | 'missing';
  readonly error: string;
}

/** Every row of one scenario, point and seed. */
export interface Run {
  /** The point's number in the study, which tells apart scenarios that share a name. */
  readonly point: number;
  readonly scenario: string;
  /** In the order of the study's `parameters`. */
  readonly values: readonly unknown[];
  readonly seed: number;
  readonly rows: readonly (Row | Lapse)[];
}

export interface StudyHeader {
  readonly version: 1;
  readonly name: string;
  /** The varied paths; those that move together share an entry of `axes`. */
  readonly parameters: readonly string[];
  readonly axes: readonly (readonly string[])[];
  readonly seeds: readonly number[];
  readonly gap: number;
  /** Each scenario's settings at its first point, with recorded values left out. */
  readonly scenarios: readonly object[];
  readonly software: Readonly<Record<string, string>>;
  readonly machines: readonly Machine[];
  /** The guarantee that its tables and matched optima refer to. Results of 0.1.0 lack it, and go by `hinge`. */
  readonly judgedBy?: JudgedGuarantee;
  /** For comparisons, by seed: the status of the optimum with no sharing under the miss guarantee. */
  readonly alone?: readonly Status[];
}

/** The results of a sweep or of a comparison. Runs come point by point, and can be read more than once. */
export interface Study extends StudyHeader {
  readonly runs: Iterable<Run>;
}

export function isLapse(row: Row | Lapse): row is Lapse {
  return 'error' in row;
}

export function describeScenario(scenario: Scenario): object {
  const brief = (key: string, value: unknown): unknown =>
    key === 'values' && Array.isArray(value) ? `${value.length} recorded rows` : value;
  return JSON.parse(JSON.stringify(settingsOf(scenario), brief));
}

/** Comparisons of one scenario under one or more seeds, as a study that every table and report can take. */
export function studyOf(
  scenario: Scenario,
  comparisons: readonly Pick<Comparison, 'seed' | 'gap' | 'rows' | 'judgedBy' | 'alone'>[],
): Study {
  return {
    version: 1,
    name: scenario.name,
    parameters: [],
    axes: [],
    seeds: comparisons.map(({ seed }) => seed),
    gap: comparisons[0].gap,
    scenarios: [describeScenario(scenario)],
    software: softwareVersions(),
    machines: [thisMachine()],
    judgedBy: comparisons[0].judgedBy,
    ...(comparisons.every(({ alone }) => alone) && { alone: comparisons.flatMap(({ alone }) => alone?.status ?? []) }),
    runs: comparisons.map(({ seed, rows }) => ({ point: 0, scenario: scenario.name, values: [], seed, rows })),
  };
}
