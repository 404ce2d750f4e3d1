import type { Comparison } from '../../experiments/compare/compare.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import { type OperatorSummary, operatorsIn, type PointSummary } from '../../experiments/study/summary.js';
import { oneLine } from '../../io/input-error.js';
import { type Column, type TableParts, tableOf } from '../columns.js';
import { ABSENT, withInterval } from '../number-text.js';
import { notesOf, type TextTable } from '../text-table.js';
import { OPERATOR_GAIN, worseOffOverSeedsNotes } from './operator-notes.js';
import { pointLabel } from './points.js';
import { summaryOf } from './references.js';
import { oneSeedColumns, overSeedsColumns } from './result-columns.js';
import { comparisonGroups, summaryGroups } from './row-names.js';

/** With more operators than this, a row shows only those that gain least and most. */
const MOST_SIDE_BY_SIDE = 3;

type OperatorsOf<Item> = (item: Item) => readonly OperatorSummary[] | undefined;

function operatorColumns<Item>(names: readonly string[], operatorsOf: OperatorsOf<Item>): Column<Item>[] {
  /** The QoE and the gain of the operator that `find` picks in each row. */
  const pair = (id: string, owner: string, find: (item: Item) => OperatorSummary | undefined): Column<Item>[] => [
    {
      name: 'operator-qoe',
      header: `${owner}\nQoE`,
      beside: [`name ${id}`, `gain ${id}`, 'kept'],
      cell: (item) => withInterval(find(item)?.qoe, 3),
    },
    {
      name: 'operator-gain',
      id: `gain ${id}`,
      header: `${owner}\ngain`,
      beside: [`name ${id}`, 'kept'],
      cell: (item) => withInterval(find(item)?.gain, 3, { sign: true }),
    },
  ];
  if (names.length <= MOST_SIDE_BY_SIDE)
    return names.flatMap((name) =>
      pair(name, `${oneLine(name)}:`, (item) => operatorsOf(item)?.find((each) => each.name === name)),
    );
  const byGain = (a: OperatorSummary, b: OperatorSummary): number => (a.gain?.mean ?? 0) - (b.gain?.mean ?? 0);
  return Object.entries({ least: 0, most: -1 }).flatMap(([word, end]): Column<Item>[] => {
    const find = (item: Item): OperatorSummary | undefined => operatorsOf(item)?.toSorted(byGain).at(end);
    return [
      {
        name: '',
        id: `name ${word}`,
        header: `gains\n${word}`,
        words: true,
        cell: (item) => find(item)?.name ?? ABSENT,
      },
      ...pair(word, 'its', find),
    ];
  });
}

/** One table, with the operators between the rows' names and the other `columns`. None if there is only one operator. */
function tablesOf<Item>(
  { title, columns: [label, ...others], groups, notes }: Omit<TableParts<Item>, 'paper'>,
  operatorsOf: OperatorsOf<Item>,
): TextTable[] {
  const operators = groups.flatMap(({ items }) => items.flatMap((item) => operatorsOf(item) ?? []));
  const names = [...new Set(operators.map(({ name }) => name))];
  if (names.length < 2) return [];
  return [
    tableOf({
      title,
      columns: [label, ...operatorColumns(names, operatorsOf), ...others],
      groups,
      notes: notesOf(
        notes,
        OPERATOR_GAIN,
        names.length > MOST_SIDE_BY_SIDE && 'The JSON and the CSV list every operator.',
      ),
      paper: { name: 'operators', onRequest: true, notes: [OPERATOR_GAIN, ...notes] },
    }),
  ];
}

export function operatorTables(comparison: Comparison): TextTable[] {
  const parts = {
    title: `${comparison.scenario}: what each operator gets`,
    columns: oneSeedColumns(comparison, ['verdict']),
    groups: comparisonGroups(comparison),
    notes: [],
  };
  // The mean over one seed has no interval, and so prints as the figure itself.
  return tablesOf(parts, (row) => operatorsIn([row]).operators);
}

export function operatorSummaryTables(study: StudyHeader, points: readonly PointSummary[]): TextTable[] {
  const parts = {
    title: `${study.name}: what each operator gets, with 95% intervals`,
    columns: overSeedsColumns(summaryOf(study, points), ['verdict']),
    groups: points.flatMap((point) =>
      summaryGroups(points.length > 1 ? pointLabel(study, point) : undefined, point.rows),
    ),
    notes: worseOffOverSeedsNotes(study, points),
  };
  return tablesOf(parts, ({ operators }) => operators);
}
