import type { Comparison } from '../../experiments/compare/compare.js';
import { RELATIONS, type Relation } from '../../experiments/rows/relations.js';
import type { OptimumRow } from '../../experiments/rows/rows.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary, RowSummary } from '../../experiments/study/summary.js';

/** The optima of these names that have a schedule. */
export function optimaNamed({ rows }: Comparison, ...names: readonly string[]): OptimumRow[] {
  return names.flatMap((name) =>
    rows.filter((row): row is OptimumRow => row.kind === 'optimum' && row.name === name && row.qoe !== null),
  );
}

/** The two optima that rows are measured against: OPT-SS, and beside it OPT-SS* under a feasible hinge, or else OPT. */
export function referencesOf(comparison: Comparison): OptimumRow[] {
  const [fixedHinge] = optimaNamed(comparison, 'static');
  const byHinge = comparison.judgedBy !== 'exact' && fixedHinge?.guarantee === 'hinge';
  const order = byHinge ? ['static', 'dynamic'] : ['dynamic-exact', 'static', 'dynamic'];
  return optimaNamed(comparison, 'static-exact', ...order).slice(0, 2);
}

/** A study's means, with the optima that its tables and charts measure rows against. */
export interface Summary {
  readonly study: StudyHeader;
  readonly points: readonly PointSummary[];
  /** Of all the points. */
  readonly rows: readonly RowSummary[];
  /** Whether rows are judged by the miss guarantee, and not by the hinge. */
  readonly exact: boolean;
  /** To the static optimum under that guarantee, and to the dynamic. */
  readonly gaps: readonly Relation[];
}

/** Rows are judged by the study's own guarantee, unless only the exact optima were solved or are feasible. */
export function summaryOf(study: StudyHeader, points: readonly PointSummary[]): Summary {
  const rows = points.flatMap((point) => point.rows);
  const optima = rows.filter(({ kind }) => kind === 'optimum');
  const hasExact = optima.some(({ name, metrics }) => name.endsWith('-exact') && metrics.qoe);
  const hinge = optima.filter(({ name }) => ['static', 'periodic', 'dynamic'].includes(name));
  const exact = study.judgedBy === 'exact' || (hasExact && (hinge.length === 0 || hinge.some(({ off }) => off)));
  const gaps: Relation[] = exact ? ['gapToStaticExact', 'gapToDynamicExact'] : ['gapToStatic', 'gapToDynamic'];
  // The periodic optimum takes the place of one that is not listed.
  const isListed = (gap: Relation): boolean => optima.some(({ name }) => name === RELATIONS[gap]);
  const [periodic, free] = [
    exact ? 'gapToPeriodicExact' : 'gapToPeriodic',
    gaps.findIndex((gap) => !isListed(gap)),
  ] as const;
  if (isListed(periodic) && free >= 0) gaps[free] = periodic;
  return { study, points, rows, exact, gaps };
}
