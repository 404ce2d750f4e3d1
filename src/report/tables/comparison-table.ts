import type { Comparison } from '../../experiments/compare/compare.js';
import type { OptimumRow, PolicyRow, Row } from '../../experiments/rows/rows.js';
import { grouped } from '../../io/limits.js';
import {
  ABSENT,
  brief,
  duration,
  fixed,
  lowerBound,
  percent,
  plural,
  signed,
  timesAllowance,
  upperBound,
} from '../figures.js';
import type { TextTable } from '../text-table.js';
import { whoFails } from './infeasibility-text.js';

const HEADERS = [
  '',
  'QoE',
  'at most',
  'gain',
  'gap to\nstatic',
  'gap to\ndynamic',
  'worst\nmisses',
  'worst\nshortfall',
  'exchanges',
  'time',
];

export function rowLabel({ name, kind }: Pick<Row, 'name' | 'kind'>): string {
  if (kind === 'policy') return name;
  return name === 'no-sharing' ? 'no-sharing opt.' : `${name} opt.`;
}

function marksOf(row: Row): string {
  if (row.kind === 'policy') return row.brokenRules ? ' (invalid)' : '';
  return `${row.infeasibleGuarantee ? ' (off)' : ''}${row.status === 'limit' ? ' (limit)' : ''}`;
}

/** A percentage, or where the optimum is too near 0 for one, the difference itself. */
function relative(difference: number | undefined, share: number | undefined): string {
  return share === undefined ? signed(difference, 3) : `${signed(share, 1)}%`;
}

function cellsOf(row: Row): string[] {
  const optimum = row.kind === 'optimum';
  return [
    rowLabel(row) + marksOf(row),
    optimum ? lowerBound(row.lower, 3) : fixed(row.qoe, 3),
    upperBound(optimum ? row.upper : row.matchedUpper, 3),
    relative(row.gain, row.gainPercent),
    relative(row.gapToStatic, row.gapToStaticPercent),
    relative(row.gapToDynamic, row.gapToDynamicPercent),
    percent(row.worstMissRate),
    timesAllowance(row.worstShortfallRatio),
    row.qoe === null ? ABSENT : grouped(row.exchanges),
    duration(row.seconds),
  ];
}

function optimumNotes({ rows, cells }: Comparison): string[] {
  const optima = rows.filter((row): row is OptimumRow => row.kind === 'optimum');
  const infeasible = optima.filter((row) => row.infeasibility);
  const reason = infeasible.at(-1)?.infeasibility;
  const [none, fixedRow] = optima;
  const noneWins = !fixedRow.infeasibleGuarantee && (none.lower ?? -Infinity) > (fixedRow.upper ?? Infinity);
  return [
    ...(reason
      ? [
          `The hinge guarantee is infeasible under ${infeasible.map(({ name }) => name).join(' and ')} sharing: ${whoFails(reason, cells)}. A row marked (off) is the optimum with the guarantee off.`,
        ]
      : []),
    ...optima
      .filter(({ status }) => status === 'limit')
      .map(
        ({ name, obstacle }) => `The ${name} optimum is not settled, as ${obstacle}; gaps to it use its lower bound.`,
      ),
    ...(noneWins ? ['No sharing scores above the static optimum because it keeps no guarantee.'] : []),
  ];
}

function policyNote(row: PolicyRow, { rows, guarantee }: Comparison): string[] {
  if (row.brokenRules)
    return [
      `${row.name} broke hard rules (${row.brokenRules.join(', ')}), so its figures cannot be compared. Run validate on it.`,
    ];
  const fixedRow = rows.find(({ name, kind }) => kind === 'optimum' && name === 'static') as OptimumRow;
  const above = (row.qoe as number) > (fixedRow.upper ?? Infinity);
  const ratio = row.worstShortfallRatio;
  const shortfall =
    ratio === null
      ? 'a client fell short where no shortfall is allowed'
      : `its worst client ran up ${timesAllowance(ratio)} the allowed shortfall`;
  const misses = row.keptMissRate
    ? ''
    : `, and ${percent(row.worstMissRate)} of one client's packets missed, against ${percent(guarantee.missRate)} allowed`;
  const reference = fixedRow.infeasibleGuarantee ? 'the static optimum' : 'the static optimum (OPT-SS*)';
  if (above && (row.keptHinge || fixedRow.infeasibleGuarantee))
    return [`${row.name} scores above ${reference} because it changes its sharing as it goes.`];
  if (above)
    return [
      `${row.name} scores above ${reference}, but it broke the guarantee that the optimum keeps: ${shortfall}${misses}.`,
    ];
  return row.keptHinge || fixedRow.infeasibleGuarantee
    ? []
    : [`${row.name} broke the guarantee: ${shortfall}${misses}.`];
}

function imbalanceNote({ name, imbalance, brokenRules }: PolicyRow): string[] {
  if (imbalance === 0 || brokenRules) return [];
  return [
    `${name} left a pair's lending ${brief(imbalance)} slots a period beyond ζ, which no optimum may; that can lift it above them.`,
  ];
}

function legend({ rows }: Comparison): string {
  const matched = rows.some((row) => 'matchedUpper' in row)
    ? ' For a policy, "at most" bounds its matched optimum.'
    : '';
  const bare = rows.some(
    (row) =>
      (row.gain !== undefined && row.gainPercent === undefined) ||
      (row.gapToStatic !== undefined && row.gapToStaticPercent === undefined) ||
      (row.gapToDynamic !== undefined && row.gapToDynamicPercent === undefined),
  );
  const units = bare ? ' Figures without % are in QoE, as that optimum is near 0.' : '';
  return `Each optimum lies between its QoE and "at most". Gain is over no sharing. A gap is the optimum less the row. Shortfall is a multiple of the allowance.${matched}${units}`;
}

export function comparisonTable(comparison: Comparison): TextTable {
  const { scenario, seed, periods, scoredPeriods, gap, kernel, rows } = comparison;
  const window = scoredPeriods === periods ? '' : `, the last ${grouped(scoredPeriods)} scored`;
  return {
    title: `${scenario}: seed ${seed}, ${plural(periods, 'period')}${window}; optima to a gap of ${gap.toExponential()}; ${kernel === 'simd' ? 'SIMD' : 'scalar'} kernel`,
    headers: HEADERS,
    sections: [{ rows: rows.map(cellsOf) }],
    notes: [
      ...optimumNotes(comparison),
      ...rows.flatMap((row) => (row.kind === 'policy' ? [...policyNote(row, comparison), ...imbalanceNote(row)] : [])),
      legend(comparison),
    ],
  };
}
