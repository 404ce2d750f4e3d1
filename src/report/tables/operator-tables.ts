import type { Comparison } from '../../experiments/compare/compare.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary } from '../../experiments/study/summary.js';
import { ABSENT, fixed, inWords, plural, signed, withInterval } from '../figures.js';
import type { TextTable } from '../text-table.js';
import { comparisonSections } from './comparison-table.js';
import { OPERATOR_GAIN, someOf } from './operator-notes.js';
import { summaryLabel } from './row-names.js';
import { pointLabel } from './summary-tables.js';

/** With more operators than this, a row shows only those that gain least and most. */
const MOST_SIDE_BY_SIDE = 3;

interface Shown {
  readonly name: string;
  readonly qoe: string;
  readonly gain: string;
  readonly rank: number;
}

interface Layout {
  readonly headers: string[];
  cellsOf(operators?: readonly Shown[]): string[];
}

function layoutFor(names: readonly string[]): Layout {
  if (names.length <= MOST_SIDE_BY_SIDE)
    return {
      headers: names.flatMap((name) => [`${name}:\nQoE`, `${name}:\ngain`]),
      cellsOf: (operators = []) =>
        names.flatMap((name) => {
          const own = operators.find((each) => each.name === name);
          return [own?.qoe ?? ABSENT, own?.gain ?? ABSENT];
        }),
    };
  return {
    headers: ['gains\nleast', 'its\nQoE', 'its\ngain', 'gains\nmost', 'its\nQoE', 'its\ngain'],
    cellsOf(operators = []) {
      const ranked = operators.toSorted((first, second) => first.rank - second.rank);
      return [ranked[0], ranked.at(-1)].flatMap((own) => (own ? [own.name, own.qoe, own.gain] : Array(3).fill(ABSENT)));
    },
  };
}

function termNotes(names: readonly string[]): string[] {
  return [OPERATOR_GAIN, ...(names.length > MOST_SIDE_BY_SIDE ? ['The JSON and the CSV list every operator.'] : [])];
}

function namesIn(rows: readonly { readonly operators?: readonly { readonly name: string }[] }[]): string[] {
  return [...new Set(rows.flatMap(({ operators = [] }) => operators.map(({ name }) => name)))];
}

/** One table, or none where there is only one operator or the rows do not say. */
export function operatorTables(comparison: Comparison): TextTable[] {
  const names = namesIn(comparison.rows);
  if (names.length < 2) return [];
  const { headers, cellsOf } = layoutFor(names);
  return [
    {
      title: `${comparison.scenario}: what each operator gets`,
      headers: ['', ...headers],
      sections: comparisonSections(comparison, ({ operators }) =>
        cellsOf(
          operators?.map(({ name, qoe, gain }) => ({
            name,
            qoe: fixed(qoe, 3),
            gain: signed(gain, 3),
            rank: gain ?? 0,
          })),
        ),
      ),
      notes: termNotes(names),
    },
  ];
}

/** Only where the whole interval of the gain is below 0; a single seed has no interval, and stands for itself. */
function worseOffNotes(study: StudyHeader, points: readonly PointSummary[]): string[] {
  const notes = points.flatMap((point) => {
    const losses = point.rows.flatMap((row) => {
      const losers = (row.operators ?? []).filter(({ gain }) => gain && gain.mean + (gain.halfWidth ?? 0) < -5e-4);
      return losers.length > 0 ? [`${inWords(someOf(losers.map(({ name }) => name)))} under ${summaryLabel(row)}`] : [];
    });
    const place = points.length > 1 ? ` in ${pointLabel(study, point)}` : '';
    return losses.length > 0 ? [`Worse off than alone${place}: ${losses.join('; ')}.`] : [];
  });
  return notes.length > 20
    ? [...notes.slice(0, 20), `The same holds at ${plural(notes.length - 20, 'more point')}.`]
    : notes;
}

/** As `operatorTables`, with means over seeds. */
export function operatorSummaryTables(study: StudyHeader, points: readonly PointSummary[]): TextTable[] {
  const names = namesIn(points.flatMap(({ rows }) => rows));
  if (names.length < 2) return [];
  const { headers, cellsOf } = layoutFor(names);
  return [
    {
      title: `${study.name}: what each operator gets, with 95% intervals`,
      headers: ['', ...headers],
      sections: points.map((point) => ({
        heading: points.length > 1 ? pointLabel(study, point) : undefined,
        rows: point.rows.map((row) => [
          summaryLabel(row),
          ...cellsOf(
            row.operators?.map(({ name, qoe, gain }) => ({
              name,
              qoe: withInterval(qoe, 3),
              gain: withInterval(gain, 3, { sign: true }),
              rank: gain?.mean ?? 0,
            })),
          ),
        ]),
      })),
      notes: [...worseOffNotes(study, points), ...termNotes(names)],
    },
  ];
}
