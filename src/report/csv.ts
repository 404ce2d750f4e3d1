import { stringify } from 'csv-stringify/sync';
import { CSV_FIELDS, LATE_CSV_FIELDS } from '../experiments/rows/metrics.js';
import { isPeriodic } from '../experiments/rows/optima.js';
import type { Row } from '../experiments/rows/rows.js';
import { isLapse, type Lapse, type Study } from '../experiments/study/study.js';
import { differenceRow, type PointSummary } from '../experiments/study/summary.js';
import type { Estimate } from '../statistics/student.js';
import { valueText } from './number-text.js';

/** One record. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay numbers. */
export function csvLine(cells: readonly unknown[]): string {
  return stringify([cells], {
    cast: { string: (text) => (/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text), boolean: String },
    quoted_match: /[\r\t;]/,
  });
}

export const ESTIMATE_COLUMNS = ['mean', 'low', 'high', 'seeds'];

export function estimateCells({ mean: value, halfWidth, n }: Estimate): unknown[] {
  return [value, ...[-1, 1].map((side) => (halfWidth === null ? undefined : value + side * halfWidth)), n];
}

function variedCells(values: readonly unknown[]): unknown[] {
  return values.map((value) => (typeof value === 'number' ? value : valueText(value)));
}

/** The results of 0.1.0 end at `version`. */
const FIRST_COLUMNS = CSV_FIELDS.slice(0, CSV_FIELDS.indexOf('version') + 1);

/** A varied path such as `name` must not pass for the column of that name. */
function parameterColumns({ parameters }: Study): string[] {
  return parameters.map((path) => (FIRST_COLUMNS.includes(path) ? `scenario.${path}` : path));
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

function ceilingFields(row: Row | Lapse): Record<string, unknown> {
  const ceiling = 'ceiling' in row ? row.ceiling : undefined;
  return Object.fromEntries(Object.entries(ceiling ?? {}).map(([key, value]) => [`ceiling.${key}`, value]));
}

/** The columns that not every study has: its operators', and then, if it has a periodic optimum, the rest. */
function ownColumns({ runs }: Study): string[] {
  const [operators, late, ceilings] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { rows } of runs) {
    for (const row of rows) {
      for (const column in operatorFields(isLapse(row) ? [] : row.operators)) operators.add(column);
      for (const column of LATE_CSV_FIELDS) if (column in row) late.add(column);
      if (rows.some(isPeriodic)) for (const column in ceilingFields(row)) ceilings.add(column);
    }
  }
  return [...operators, ...LATE_CSV_FIELDS.filter((column) => late.has(column)), ...ceilings];
}

/** A record for each point, seed and row. */
export function* resultsCsv(study: Study): Generator<string> {
  const columns = study.judgedBy ? [...CSV_FIELDS, ...ownColumns(study)] : FIRST_COLUMNS;
  yield csvLine(['scenario', ...parameterColumns(study), 'seed', ...columns]);
  for (const { scenario, values, seed, rows } of study.runs) {
    for (const row of rows) {
      const broken = 'brokenRules' in row && row.brokenRules;
      const fields: Record<string, unknown> = {
        status: broken ? 'invalid' : 'ok',
        error: broken ? `broke ${broken.join(', ')}` : undefined,
        ...row,
        ...operatorFields(isLapse(row) ? [] : row.operators),
        ...ceilingFields(row),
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
  for (const point of points) {
    const paired = point.differences.map((each) => ({ ...differenceRow(point, each), baseline: each.baseline }));
    for (const row of [...point.rows, ...paired]) {
      const kindAndBaseline = 'baseline' in row ? ['difference', row.baseline] : [row.kind, undefined];
      const start = [point.scenario, ...variedCells(point.values), row.name, ...kindAndBaseline];
      const end = [row.basis, ...Object.values(row.counts), study.version, row.kept?.hinge, row.kept?.exact];
      // A row with no figures still gets a record, so that its failures are seen.
      if (!row.metrics.qoe) yield csvLine([...start, 'qoe', undefined, undefined, undefined, 0, ...end]);
      for (const [metric, value] of Object.entries({ ...row.metrics, ...operatorFields(row.operators) }))
        yield csvLine([...start, metric, ...estimateCells(value), ...end]);
    }
  }
}
