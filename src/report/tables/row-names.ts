import type { JudgedGuarantee, OptimumName } from '../../experiments/rows/optima.js';
import { RELATIONS, type Relation } from '../../experiments/rows/relations.js';
import type { OptimumRow, Row } from '../../experiments/rows/rows.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary, RowSummary } from '../../experiments/study/summary.js';
import { percent, rate } from '../number-text.js';

const PAPER_NAMES: Readonly<Record<string, string>> = {
  static: 'OPT-SS*',
  'static-exact': 'OPT-SS',
  'dynamic-exact': 'OPT',
};

const GAPS: Readonly<Record<JudgedGuarantee, readonly Relation[]>> = {
  hinge: ['gapToStatic', 'gapToDynamic'],
  exact: ['gapToStaticExact', 'gapToDynamicExact'],
};

export function sharingOf({ name }: OptimumRow): string {
  return name === 'no-sharing' ? 'no sharing' : name.replace('-exact', '');
}

/** The paper's name for the optimum, unless the row stands in for it. */
export function paperNameOf({ name, guarantee, relaxedMissRate }: OptimumRow): string | undefined {
  return guarantee === 'off' || relaxedMissRate !== undefined ? undefined : PAPER_NAMES[name];
}

/** An optimum as a sentence names it. */
export function optimumPhrase(row: OptimumRow): string {
  if (row.name === 'no-sharing') return 'the no-sharing optimum';
  const terms =
    row.relaxedMissRate === undefined
      ? `${row.guarantee === 'off' ? 'with no guarantee' : 'under the hinge'}`
      : `at ${rate(row.relaxedMissRate)} misses`;
  return paperNameOf(row) ?? `the ${sharingOf(row)} optimum ${terms}`;
}

export function rowLabel({ name, kind }: Pick<Row, 'name' | 'kind'>): string {
  return kind === 'policy' || name.endsWith('-exact') ? name : `${name} opt.`;
}

export function summaryLabel(row: RowSummary): string {
  const { name, basis, metrics } = row;
  const marks = [
    ...(metrics.relaxedMissRate ? [`${percent(metrics.relaxedMissRate.mean)} misses`] : []),
    ...(row.off ? ['off'] : []),
    ...(basis === 'infeasible' && !metrics.qoe ? ['infeasible'] : []),
    ...(basis === 'limit' ? ['limit'] : []),
  ];
  return rowLabel({ name, kind: row.kind }) + (marks.length > 0 ? ` (${marks.join(', ')})` : '');
}

/** The guarantee that a study's tables and charts go by: its own, unless only the other has optima that mean something. */
export function gapsShown(
  { judgedBy = 'hinge' }: StudyHeader,
  points: readonly PointSummary[],
): { guarantee: JudgedGuarantee; gaps: { metric: Relation; optimum: OptimumName }[] } {
  const optima = points.flatMap(({ rows }) => rows.filter(({ kind }) => kind === 'optimum'));
  const hasExact = optima.some(({ name, metrics }) => name.endsWith('-exact') && metrics.qoe);
  const hinge = optima.filter(({ name }) => name === 'static' || name === 'dynamic');
  const guarantee = hasExact && (hinge.length === 0 || hinge.some(({ off }) => off)) ? 'exact' : judgedBy;
  return { guarantee, gaps: GAPS[guarantee].map((metric) => ({ metric, optimum: RELATIONS[metric] })) };
}

/** Results list the exact optima after the policies, among which a reader would take them for two more. */
export function optimaThenPolicies(rows: readonly RowSummary[]): RowSummary[][] {
  return ['optimum', 'policy']
    .map((kind) => rows.filter((row) => row.kind === kind))
    .filter(({ length }) => length > 0);
}
