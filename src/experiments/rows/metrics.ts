import type { Scores } from '../../simulation/scorer.js';

interface Field {
  /** The scorer works it out, and a row copies it. */
  readonly score?: true;
  /** It is a metric: a study gives its mean and interval over seeds. */
  readonly mean?: true;
  /** A study also gives each policy's difference from the baseline, seed by seed. */
  readonly paired?: true;
  /** A `late` column comes after the operators', and only in a file whose rows have it. */
  readonly csv?: false | 'late';
}

/**
 * The fields of a row that are reported. Summaries and CSV files have them in this order, and scripts may read them by
 * place, so a new one goes at the end.
 */
const FIELDS = {
  name: {},
  kind: {},
  status: {},
  guarantee: {},
  infeasibleGuarantee: {},
  qoe: { score: true, mean: true, paired: true },
  lower: {},
  upper: { mean: true },
  gain: { mean: true },
  gainPercent: { mean: true },
  gapToStatic: { mean: true },
  gapToStaticPercent: { mean: true },
  gapToDynamic: { mean: true },
  gapToDynamicPercent: { mean: true },
  missRate: { score: true, mean: true },
  worstMissRate: { score: true, mean: true, paired: true },
  worstShortfallRatio: { score: true, mean: true, paired: true },
  p5Quality: { score: true, mean: true },
  jainIndex: { score: true, mean: true },
  slotUse: { score: true, mean: true },
  clientQuality: { score: true, csv: false },
  imbalance: { mean: true },
  exchanges: { mean: true },
  matchedUpper: { mean: true },
  // Without timings, the same sweep always gives the same CSV.
  seconds: { mean: true, csv: false },
  keptHinge: {},
  keptMissRate: {},
  error: {},
  version: {},
  satisfied: { score: true, mean: true, paired: true },
  gapToStaticExact: { mean: true },
  gapToStaticExactPercent: { mean: true },
  gapToDynamicExact: { mean: true },
  gapToDynamicExactPercent: { mean: true },
  relaxedMissRate: { mean: true },
  gap: { mean: true },
  matchedGuarantee: {},
  gapToPeriodic: { mean: true, csv: 'late' },
  gapToPeriodicPercent: { mean: true, csv: 'late' },
  gapToPeriodicExact: { mean: true, csv: 'late' },
  gapToPeriodicExactPercent: { mean: true, csv: 'late' },
} as const satisfies Record<string, Field> & Record<keyof Scores, Field & { score: true }>;

type Key = keyof typeof FIELDS;
export type Metric = keyof {
  [Each in keyof typeof FIELDS as (typeof FIELDS)[Each] extends { mean: true } ? Each : never]: true;
};

function keysWhere(holds: (field: Field) => boolean | undefined): readonly Key[] {
  return (Object.keys(FIELDS) as Key[]).filter((key) => holds(FIELDS[key]));
}

export const SCORE_KEYS = keysWhere(({ score }) => score) as readonly (keyof Scores)[];
export const METRICS = keysWhere(({ mean }) => mean) as readonly Metric[];
export const PAIRED_METRICS = keysWhere(({ paired }) => paired) as readonly Metric[];
export const CSV_FIELDS: readonly string[] = keysWhere(({ csv }) => csv === undefined);
export const LATE_CSV_FIELDS: readonly string[] = keysWhere(({ csv }) => csv === 'late');
