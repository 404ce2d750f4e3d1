import type { Comparison } from '../../experiments/compare/compare.js';
import type { PolicyRow } from '../../experiments/rows/rows.js';
import { grouped } from '../../io/limits.js';
import { ABSENT, duration, fixed, lowerBound, upperBound } from '../figures.js';
import type { TextTable } from '../text-table.js';
import { against, againstHeader, comparisonSections, optimaNamed } from './comparison-table.js';
import { distance, whatIsKnown } from './distance-text.js';

/** What the first table leaves out. */
export function detailsTable(comparison: Comparison): TextTable {
  const { scenario, judgedBy } = comparison;
  const references = optimaNamed(comparison, 'no-sharing', judgedBy === 'exact' ? 'dynamic-exact' : 'dynamic');
  return {
    title: `${scenario}: bounds and costs`,
    headers: [
      '',
      'lower\nbound',
      'upper\nbound',
      'gap\naimed at',
      ...references.map(againstHeader),
      'exchanges',
      'time',
    ],
    sections: comparisonSections(comparison, (row) => [
      ...(row.kind === 'optimum'
        ? [lowerBound(row.lower, 3), upperBound(row.upper, 3), (row.gap ?? comparison.gap).toExponential()]
        : ['', '', '']),
      ...references.map((reference) => against(row, reference)),
      row.qoe === null ? ABSENT : grouped(row.exchanges),
      duration(row.seconds),
    ]),
    notes: ['An exchange is a renegotiation of the sharing between operators, counted over the scored periods.'],
  };
}

/** One table if matched optima were solved, else none. */
export function matchedTables({ scenario, rows, judgedBy }: Comparison): TextTable[] {
  const policies = rows
    .filter((row): row is PolicyRow => 'matchedUpper' in row)
    .map((row) => ({ ...row, lower: row.matchedLower ?? null, upper: row.matchedUpper ?? null }));
  if (policies.length === 0) return [];
  const allowed = judgedBy === 'exact' ? 'as many misses as' : 'as much shortfall as';
  return [
    {
      title: `${scenario}: each policy against its matched optimum`,
      headers: ['', 'QoE', 'matched,\nlower bound', 'matched,\nupper bound', 'against\nmatched'],
      sections: [
        {
          rows: policies.map((row) => [
            row.name,
            fixed(row.qoe, 3),
            lowerBound(row.lower, 3),
            upperBound(row.upper, 3),
            distance(row.qoe, row),
          ]),
        },
      ],
      notes: [
        `A policy's matched optimum is the dynamic one in which each client may have ${allowed} the policy gave it, where that is more than the guarantee allows. No lawful policy can beat it.`,
        ...policies
          .filter(({ matchedLimited }) => matchedLimited)
          .map((row) => `That of ${row.name} is not settled: ${whatIsKnown(row)}.`),
      ],
    },
  ];
}
