import type { Comparison } from '../../experiments/compare/compare.js';
import type { Row } from '../../experiments/rows/rows.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary, RowSummary } from '../../experiments/study/summary.js';
import { oneLine } from '../../io/input-error.js';
import { type Column, nameColumn, tableOf } from '../columns.js';
import { ABSENT, fixed, inWords, plural, signed, withInterval } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { comparisonGroups, keptColumn, labelOf } from './comparison-table.js';
import { OPERATOR_GAIN, someOf } from './operator-notes.js';
import { summaryLabel } from './row-names.js';
import { keptColumns, pointLabel, summaryGroups } from './summary-tables.js';

/** With more operators than this, a row shows only those that gain least and most. */
const MOST_SIDE_BY_SIDE = 3;

const PAPER = { name: 'operators', onRequest: true };

interface Shown {
  readonly name: string;
  readonly qoe: string;
  readonly gain: string;
  readonly rank: number;
}

/** The columns of the operators that `shownIn` finds in a row, and then `kept`, which stays beside every gain. */
function operatorColumns<Item>(
  names: readonly string[],
  shownIn: (item: Item) => readonly Shown[] | undefined,
  kept: Column<Item>,
): Column<Item>[] {
  type Finder = (operators: readonly Shown[]) => Shown | undefined;
  const cellOf =
    (find: Finder, key: 'name' | 'qoe' | 'gain'): Column<Item>['cell'] =>
    (item) =>
      find(shownIn(item) ?? [])?.[key] ?? ABSENT;
  const pair = (owner: string, find: Finder, who: readonly Column<Item>[]): Column<Item>[] => {
    const gain = {
      name: 'operator-gain',
      header: `${owner}\ngain`,
      beside: [...who, kept],
      cell: cellOf(find, 'gain'),
    };
    const qoe = {
      name: 'operator-qoe',
      header: `${owner}\nQoE`,
      beside: [...who, gain, kept],
      cell: cellOf(find, 'qoe'),
    };
    return [...who, qoe, gain];
  };
  const extreme = (word: string, end: number): Column<Item>[] => {
    const find: Finder = (operators) => operators.toSorted((first, second) => first.rank - second.rank).at(end);
    return pair('its', find, [{ name: '', header: `gains\n${word}`, words: true, cell: cellOf(find, 'name') }]);
  };
  const columns =
    names.length <= MOST_SIDE_BY_SIDE
      ? names.flatMap((name) =>
          pair(`${oneLine(name)}:`, (operators) => operators.find((each) => each.name === name), []),
        )
      : [...extreme('least', 0), ...extreme('most', -1)];
  return [...columns, kept];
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
  const shownIn = ({ operators }: Row): Shown[] | undefined =>
    operators?.map(({ name, qoe, gain }) => ({ name, qoe: fixed(qoe, 3), gain: signed(gain, 3), rank: gain ?? 0 }));
  return [
    tableOf({
      title: `${comparison.scenario}: what each operator gets`,
      columns: [nameColumn(labelOf), ...operatorColumns(names, shownIn, keptColumn(comparison))],
      groups: comparisonGroups(comparison),
      notes: termNotes(names),
      paper: { ...PAPER, notes: [OPERATOR_GAIN] },
    }),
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
  const shownIn = ({ operators }: RowSummary): Shown[] | undefined =>
    operators?.map(({ name, qoe, gain }) => ({
      name,
      qoe: withInterval(qoe, 3),
      gain: withInterval(gain, 3, { sign: true }),
      rank: gain?.mean ?? 0,
    }));
  const kept = { ...keptColumns(study, points).exact, name: '' };
  const worseOff = worseOffNotes(study, points);
  return [
    tableOf({
      title: `${study.name}: what each operator gets, with 95% intervals`,
      columns: [nameColumn(summaryLabel), ...operatorColumns(names, shownIn, kept)],
      groups: points.flatMap((point) =>
        summaryGroups(points.length > 1 ? pointLabel(study, point) : undefined, point.rows),
      ),
      notes: [...worseOff, ...termNotes(names)],
      paper: { ...PAPER, notes: [OPERATOR_GAIN, ...worseOff] },
    }),
  ];
}
