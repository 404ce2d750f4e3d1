import { type Estimate, estimate } from '../../statistics/student.js';
import { METRICS, type Metric, PAIRED_METRICS } from '../rows/metrics.js';
import type { JudgedGuarantee } from '../rows/optima.js';
import { NEAR_ZERO, RELATIONS, type Relation } from '../rows/relations.js';
import type { Row } from '../rows/rows.js';
import { isLapse, type Lapse, type Run, type Study } from './study.js';

export const OUTCOMES = ['ok', 'infeasible', 'limit', 'invalid', 'failed', 'timeout', 'missing'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface OperatorSummary {
  readonly name: string;
  readonly qoe: Estimate;
  readonly gain?: Estimate;
}

/** A policy's ceiling over seeds. The means are of its lower bound, and are given only if every seed has one. */
export interface CeilingSummary {
  readonly hyperperiod: number;
  readonly qoe?: Estimate;
  /** The ceiling less the policy, as a percentage of the ceiling; absent where that is near 0. */
  readonly distancePercent?: Estimate;
  /** The widest gap between its bounds, and the seeds in which it is infeasible. */
  readonly gap?: number;
  readonly infeasible: number;
}

export interface RowSummary {
  readonly name: string;
  readonly kind: Row['kind'];
  /** How many seeds came out each way. */
  readonly counts: Readonly<Record<Outcome, number>>;
  /**
   * Which seeds the means are over: the `ok` ones; failing those, the ones where the guarantee was infeasible and another
   * optimum stands in; failing those, the unsettled ones, by their lower bounds.
   */
  readonly basis: 'ok' | 'infeasible' | 'limit';
  readonly metrics: Readonly<Partial<Record<Metric, Estimate>>>;
  /** Set where those seeds have the optimum with no guarantee, since the hinge was infeasible. */
  readonly off?: true;
  /** In how many of those seeds every client kept each guarantee; absent where the rows do not say. */
  readonly kept?: Readonly<Record<JudgedGuarantee, number>>;
  /** Over the same seeds; absent where the rows do not say. */
  readonly operators?: readonly OperatorSummary[];
  /** Absent unless every seed has one, with the same H. */
  readonly ceiling?: CeilingSummary;
}

/** `policy` less `baseline`, seed by seed. */
export interface PairedDifference {
  readonly policy: string;
  readonly baseline: string;
  readonly metrics: Readonly<Partial<Record<Metric, Estimate>>>;
}

export interface PointSummary {
  readonly scenario: string;
  readonly values: readonly unknown[];
  readonly rows: readonly RowSummary[];
  readonly differences: readonly PairedDifference[];
}

export function outcomeOf(row: Row | Lapse): Outcome {
  if (isLapse(row)) return row.status;
  if (row.kind === 'policy') return row.brokenRules ? 'invalid' : 'ok';
  if (row.status === 'limit') return 'limit';
  // If a row was solved at a higher missRate with no proof that the scenario's is infeasible, the scenario's is unsettled.
  return row.infeasibleGuarantee ? 'infeasible' : row.relaxedMissRate === undefined ? 'ok' : 'limit';
}

function metricOf(row: Row | Lapse, metric: Metric): number | undefined {
  return (row as Partial<Record<Metric, number | null>>)[metric] ?? undefined;
}

function estimates(
  metrics: readonly Metric[],
  valuesOf: (metric: Metric) => (number | undefined)[],
): RowSummary['metrics'] {
  return Object.fromEntries(
    metrics.flatMap((metric) => {
      const values = valuesOf(metric);
      // A mean over only the seeds that happen to have a figure would be biased.
      return values.length > 0 && values.every((value) => value !== undefined) ? [[metric, estimate(values)]] : [];
    }),
  );
}

function basisOf(rows: readonly (Row | Lapse)[]): RowSummary['basis'] {
  const settled = (['ok', 'infeasible'] as const).find((outcome) => rows.some((row) => outcomeOf(row) === outcome));
  if (settled) return settled;
  // Unsettled seeds are averaged only if they all solved the same problem: all the scenario's, or all a stand-in for it.
  const problems = new Set(
    rows
      .filter((row) => outcomeOf(row) === 'limit')
      .map((row) => `${'infeasibleGuarantee' in row} ${'relaxedMissRate' in row}`),
  );
  return problems.size === 1 ? 'limit' : 'ok';
}

function keptIn(rows: readonly Row[]): Pick<RowSummary, 'kept'> {
  if (rows.length === 0 || rows.some(({ keptHinge }) => keptHinge === undefined)) return {};
  const count = (key: 'keptHinge' | 'keptMissRate'): number => rows.filter((row) => row[key]).length;
  return { kept: { hinge: count('keptHinge'), exact: count('keptMissRate') } };
}

/** Each operator's means over the seeds of one row. */
export function operatorsIn(rows: readonly Row[]): Pick<RowSummary, 'operators'> {
  const bySeed = rows.map(({ operators }) => operators);
  if (bySeed.length === 0 || !bySeed.every((each) => each !== undefined)) return {};
  const operators = bySeed[0].map(({ name }, place): OperatorSummary => {
    const gains = bySeed.map((each) => each[place].gain);
    return {
      name,
      qoe: estimate(bySeed.map((each) => each[place].qoe)),
      ...(gains.every((gain) => gain !== undefined) && { gain: estimate(gains) }),
    };
  });
  return { operators };
}

function ceilingIn(rows: readonly Row[]): Pick<RowSummary, 'ceiling'> {
  const ceilings = rows.flatMap((row) =>
    row.kind === 'policy' && row.ceiling ? [{ ...row.ceiling, own: row.qoe as number }] : [],
  );
  if (ceilings.length < rows.length || new Set(ceilings.map(({ hyperperiod }) => hyperperiod)).size !== 1) return {};
  const bounded = ceilings.flatMap(({ own, lower, upper }) =>
    lower === null || upper === null ? [] : [{ own, lower, upper }],
  );
  const means = bounded.length === rows.length && {
    qoe: estimate(bounded.map(({ lower }) => lower)),
    ...(bounded.every(({ lower }) => Math.abs(lower) >= NEAR_ZERO) && {
      distancePercent: estimate(bounded.map(({ own, lower }) => (100 * (lower - own)) / Math.abs(lower))),
    }),
    gap: bounded.reduce((most, { lower, upper }) => Math.max(most, (upper - lower) / Math.max(1, Math.abs(upper))), 0),
  };
  const infeasible = ceilings.filter(({ status }) => status === 'infeasible').length;
  return { ceiling: { hyperperiod: ceilings[0].hyperperiod, ...means, infeasible } };
}

function summarisePoint(runs: readonly Run[], baseline: string | undefined): PointSummary {
  const [{ scenario, values, rows: names }] = runs;
  const outcomes = names.map((_, place) => runs.map((run) => outcomeOf(run.rows[place])));
  const bases = names.map((_, place) => basisOf(runs.map((run) => run.rows[place])));
  const counted = (place: number, run: number): boolean => outcomes[place][run] === bases[place];
  /** A gap counts only for the seeds that the optimum's own mean is over. */
  const referenceOf = (metric: Metric): number => {
    const name = RELATIONS[metric.replace(/Percent$/, '') as Relation];
    return names.findIndex((row) => row.kind === 'optimum' && row.name === name);
  };
  const rows = names.map(({ name, kind }, place): RowSummary => {
    const counts = Object.fromEntries(
      OUTCOMES.map((outcome) => [outcome, outcomes[place].filter((each) => each === outcome).length]),
    );
    const metrics = estimates(METRICS, (metric) => {
      const reference = referenceOf(metric);
      return runs
        .filter((_, run) => counted(place, run) && (reference < 0 || counted(reference, run)))
        .map((run) => metricOf(run.rows[place], metric));
    });
    const own = runs.filter((_, run) => counted(place, run)).map((run) => run.rows[place] as Row);
    const off = own.some((row) => row.kind === 'optimum' && row.guarantee === 'off' && row.infeasibleGuarantee);
    return {
      name,
      kind,
      counts: counts as RowSummary['counts'],
      basis: bases[place],
      metrics,
      ...(off && { off }),
      ...keptIn(own),
      ...operatorsIn(own),
      ...ceilingIn(own),
    };
  });
  const policies = [...names.keys()].filter((place) => names[place].kind === 'policy');
  const base = policies.find((place) => names[place].name === baseline) ?? policies[0];
  const differences = policies
    .filter((place) => place !== base)
    .map((place): PairedDifference => {
      const paired = runs.filter((_, run) => counted(place, run) && counted(base, run));
      const metrics = estimates(PAIRED_METRICS, (metric) =>
        paired.map((run) => {
          const [own, other] = [metricOf(run.rows[place], metric), metricOf(run.rows[base], metric)];
          return own === undefined || other === undefined ? undefined : own - other;
        }),
      );
      return { policy: names[place].name, baseline: names[base].name, metrics };
    });
  return { scenario, values, rows, differences };
}

/** A paired difference in the shape of its policy's row, so that what reports a row can report it too. */
export function differenceRow({ rows }: PointSummary, { policy, metrics }: PairedDifference): RowSummary {
  const { name, kind, counts, basis } = rows.find((row) => row.kind === 'policy' && row.name === policy) as RowSummary;
  return { name, kind, counts, basis, metrics };
}

/** The runs of a study, a point at a time. */
export function* runsByPoint({ runs }: Study): Generator<Run[]> {
  let group: Run[] = [];
  for (const run of runs) {
    if (group.length > 0 && group[0].point !== run.point) {
      yield group;
      group = [];
    }
    group.push(run);
  }
  if (group.length > 0) yield group;
}

/** Means with 95% intervals over seeds, and each policy's paired difference from `baseline` (the first by default). */
export function summarise(study: Study, baseline?: string): PointSummary[] {
  return Array.from(runsByPoint(study), (runs) => summarisePoint(runs, baseline));
}
