import type { Comparison } from '../../experiments/compare/compare.js';
import type { OptimumRow, PolicyRow, Row } from '../../experiments/rows/rows.js';
import type { RowSummary } from '../../experiments/study/summary.js';
import type { Group } from '../columns.js';
import { percent, rate } from '../number-text.js';
import { guaranteeName } from './guarantee-text.js';

const PAPER_NAMES: Readonly<Record<string, string>> = {
  static: 'OPT-SS*',
  'static-exact': 'OPT-SS',
  'dynamic-exact': 'OPT',
};

export function sharingOf({ name }: OptimumRow): string {
  return name === 'no-sharing' ? 'no sharing' : name.replace('-exact', '');
}

/** The paper's name for the optimum. A row that was solved under a weaker guarantee in its place has none. */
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

function withMarks(name: string, marks: readonly (string | false | undefined)[]): string {
  const given = marks.filter(Boolean);
  return given.length > 0 ? `${name} (${given.join(', ')})` : name;
}

export function policyLabel({ name, brokenRules }: Pick<PolicyRow, 'name' | 'brokenRules'>): string {
  return withMarks(name, [brokenRules && 'invalid']);
}

/** A row of one seed. */
export function labelOf(row: Row): string {
  if (row.kind === 'policy') return policyLabel(row);
  return withMarks(sharingOf(row), [
    paperNameOf(row),
    row.relaxedMissRate !== undefined && `${rate(row.relaxedMissRate)} misses`,
    row.guarantee === 'off' && row.infeasibleGuarantee && 'off',
    row.status !== 'optimal' && row.status,
  ]);
}

/** A row of several seeds. */
export function summaryLabel(row: RowSummary): string {
  const { basis, metrics } = row;
  return withMarks(rowLabel(row), [
    metrics.relaxedMissRate && `${percent(metrics.relaxedMissRate.mean)} misses`,
    row.off && 'off',
    basis === 'infeasible' && !metrics.qoe && 'infeasible',
    basis === 'limit' && 'limit',
  ]);
}

/** One seed's rows in groups under headings, with the optima under the miss guarantee first. */
export function comparisonGroups(comparison: Comparison): Group<Row>[] {
  const guarantee = guaranteeName(comparison);
  const headings = {
    exact: `The best possible under the ${guarantee}`,
    relaxed: `The best possible at the lowest missRate shown feasible, in place of the ${guarantee}`,
    hinge: 'The best possible under the hinge, a stricter stand-in for that guarantee',
    off: 'The best possible with no guarantee',
    policy: 'Policies, which do not know the future',
  };
  const groupOf = (row: Row): string =>
    row.kind === 'policy' ? 'policy' : row.relaxedMissRate === undefined ? row.guarantee : 'relaxed';
  return Object.entries(headings)
    .map(([group, heading]) => ({
      heading,
      items: comparison.rows.filter((row) => groupOf(row) === group),
    }))
    .filter(({ items }) => items.length > 0);
}

/** Results list the exact optima after the policies. Shown there, they would be taken for policies. */
export function optimaThenPolicies(rows: readonly RowSummary[]): RowSummary[][] {
  return ['optimum', 'policy']
    .map((kind) => rows.filter((row) => row.kind === kind))
    .filter(({ length }) => length > 0);
}

/** One group under a heading. With no heading, the optima and the policies are a group each. */
export function summaryGroups(heading: string | undefined, rows: readonly RowSummary[]): Group<RowSummary>[] {
  const kinds = optimaThenPolicies(rows);
  return heading === undefined ? kinds.map((items) => ({ items })) : [{ heading, items: kinds.flat() }];
}
