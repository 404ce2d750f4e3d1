import { stringify } from 'csv-stringify/sync';
import { isLapse, type Study } from '../experiments/study/study.js';
import type { PointSummary } from '../experiments/study/summary.js';
import { valueText } from './number-text.js';

/** One record. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay numbers. */
export function csvLine(cells: readonly unknown[]): string {
  return stringify([cells], {
    cast: { string: (text) => (/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text), boolean: String },
    quoted_match: /[\r\t;]/,
  });
}

function variedCells(values: readonly unknown[]): unknown[] {
  return values.map((value) => (typeof value === 'number' ? value : valueText(value)));
}

const ROW_COLUMNS = [
  'name',
  'kind',
  'status',
  'guarantee',
  'infeasibleGuarantee',
  'qoe',
  'lower',
  'upper',
  'gain',
  'gainPercent',
  'gapToStatic',
  'gapToStaticPercent',
  'gapToDynamic',
  'gapToDynamicPercent',
  'missRate',
  'worstMissRate',
  'worstShortfallRatio',
  'p5Quality',
  'jainIndex',
  'slotUse',
  'imbalance',
  'exchanges',
  'matchedUpper',
  'keptHinge',
  'keptMissRate',
  'error',
  'version',
];

/** They come after the others, which scripts may read by place. The results of 0.1.0 have none of them. */
const LATER_COLUMNS = [
  'satisfied',
  'gapToStaticExact',
  'gapToStaticExactPercent',
  'gapToDynamicExact',
  'gapToDynamicExactPercent',
  'relaxedMissRate',
  'gap',
  'matchedGuarantee',
];

/** A varied path such as `name` must not pass for the column of that name. */
function parameterColumns({ parameters }: Study): string[] {
  return parameters.map((path) => (ROW_COLUMNS.includes(path) ? `scenario.${path}` : path));
}

/** Each operator's figures under names such as `operators.A.gain`. */
function operatorFields<Value>(
  operators: readonly { readonly name: string; readonly qoe: Value; readonly gain?: Value }[] = [],
): Record<string, Value> {
  return Object.fromEntries(
    operators.flatMap(({ name, qoe, gain }) => [
      [`operators.${name}.qoe`, qoe],
      ...(gain === undefined ? [] : [[`operators.${name}.gain`, gain]]),
    ]),
  );
}

/** Of every operator of the study, whose scenarios need not have the same ones. */
function operatorColumns({ runs }: Study): Set<string> {
  const columns = new Set<string>();
  for (const { rows } of runs) {
    for (const row of rows) for (const column in operatorFields(isLapse(row) ? [] : row.operators)) columns.add(column);
  }
  return columns;
}

/** A record for each point, seed and row. It holds no timings, so the same sweep always gives the same bytes. */
export function* resultsCsv(study: Study): Generator<string> {
  const columns = study.judgedBy ? [...ROW_COLUMNS, ...LATER_COLUMNS, ...operatorColumns(study)] : ROW_COLUMNS;
  yield csvLine(['scenario', ...parameterColumns(study), 'seed', ...columns]);
  for (const { scenario, values, seed, rows } of study.runs) {
    for (const row of rows) {
      const broken = 'brokenRules' in row && row.brokenRules;
      const fields: Record<string, unknown> = {
        status: broken ? 'invalid' : 'ok',
        error: broken ? `broke ${broken.join(', ')}` : undefined,
        ...row,
        ...operatorFields(isLapse(row) ? [] : row.operators),
        version: study.version,
      };
      yield csvLine([scenario, ...variedCells(values), seed, ...columns.map((column) => fields[column])]);
    }
  }
}

/** Tidy: a record for each point, row and metric, with the count of every outcome beside it. */
export function* summaryCsv(study: Study, points: readonly PointSummary[]): Generator<string> {
  const outcomes = Object.keys(points[0]?.rows[0].counts ?? {});
  yield csvLine([
    'scenario',
    ...parameterColumns(study),
    'name',
    'kind',
    'baseline',
    'metric',
    'mean',
    'low',
    'high',
    'n',
    'basis',
    ...outcomes,
    'version',
    'seedsKeptHinge',
    'seedsKeptMissRate',
  ]);
  for (const { scenario, values, rows, differences } of points) {
    const paired = differences.map(({ policy, baseline, metrics }) => {
      return {
        ...(rows.find(({ name, kind }) => kind === 'policy' && name === policy) as PointSummary['rows'][number]),
        kind: 'difference',
        baseline,
        metrics,
        kept: undefined,
        operators: undefined,
      };
    });
    for (const row of [...rows, ...paired]) {
      const start = [
        scenario,
        ...variedCells(values),
        row.name,
        row.kind,
        'baseline' in row ? row.baseline : undefined,
      ];
      const end = [row.basis, ...Object.values(row.counts), study.version, row.kept?.hinge, row.kept?.exact];
      // A row with no figures still gets a record, so that its failures are seen.
      if (!row.metrics.qoe) yield csvLine([...start, 'qoe', undefined, undefined, undefined, 0, ...end]);
      for (const [metric, { mean, halfWidth, n }] of Object.entries({
        ...row.metrics,
        ...operatorFields(row.operators),
      })) {
        yield csvLine([
          ...start,
          metric,
          mean,
          ...[-1, 1].map((side) => (halfWidth === null ? undefined : mean + side * halfWidth)),
          n,
          ...end,
        ]);
      }
    }
  }
}
